using System.Globalization;

namespace Frames.Problems;

/// <summary>Sums and products of any fields. They keep the bounds and the switches of their operands.</summary>
internal static class FieldAlgebra
{
    /// <summary>A difference below this share of its operands is their round-off.</summary>
    private const double RoundOff = 1e-14;

    private static readonly Interval[] Everywhere = [.. Enumerable.Repeat(new Interval(double.MinValue, double.MaxValue), 3)];

    /// <summary>The value of a field that provably has just one.</summary>
    public static double? ConstantOf(Field field) =>
        field is Formula formula ? formula.ConstantValue : field.Enclose(Everywhere) is { Length: 0 } range ? range.Lower : null;

    public static Field Sum(Field a, Field b) =>
        ConstantOf(a) == 0 ? b : ConstantOf(b) == 0 ? a : new Combination(Operation.Add, a, b);

    public static Field Product(Field a, Field b) =>
        ConstantOf(a) == 0 || ConstantOf(b) == 0 ? 0 : new Combination(Operation.Multiply, a, b);

    /// <summary>a − b, free of the round-off that a large common part would leave, as far as that can be done.</summary>
    public static Field Difference(Field a, Field b) => (ConstantOf(a), ConstantOf(b)) switch
    {
        (_, 0) => a,
        (double left, double right) => Difference(left, right),
        (_, double right) when a is Formula formula && ConstantTerm.SizeIn(formula) > Math.Abs(right) / 2 =>
            ConstantTerm.Lower(formula, right),
        _ => new Combination(Operation.Subtract, a, b),
    };

    /// <summary>a − b to the digits that both have, so that 293.15 − 273.15 is 20.</summary>
    public static double Difference(double a, double b)
    {
        double difference = a - b, noise = RoundOff * Math.Min(Math.Abs(a), Math.Abs(b));
        if (Math.Abs(difference) <= noise)
            return 0;
        double round = double.Parse(difference.ToString("G9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Abs(round - difference) <= noise ? round : difference;
    }

    private sealed class Combination(Operation operation, Field left, Field right) : Field
    {
        private readonly Node node = new(operation);

        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            Span<double> others = values.Length <= TileEntry.Most ? stackalloc double[values.Length] : new double[values.Length];
            left.Evaluate(x, y, z, values);
            right.Evaluate(x, y, z, others);
            for (int i = 0; i < values.Length; i++)
                values[i] = Apply(values[i], others[i]);
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => (left.Enclose(box), right.Enclose(box)) switch
        {
            ({ Length: 0 } a, { Length: 0 } b) => IntervalArithmetic.Point(Apply(a.Lower, b.Lower)),
            (Interval a, Interval b) => IntervalArithmetic.Apply(node, a, b, default),
            _ => null,
        };

        internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes)
        {
            left.AddSwitches(box, planes);
            right.AddSwitches(box, planes);
        }

        internal override Field OnPlanesAcross(int axis) =>
            new Combination(operation, left.OnPlanesAcross(axis), right.OnPlanesAcross(axis));

        internal override string? WhyUndefined(ReadOnlySpan<double> point) =>
            left.WhyUndefined(point) ?? right.WhyUndefined(point);

        private double Apply(double a, double b) =>
            operation == Operation.Subtract && Math.Abs(a - b) <= RoundOff * Math.Abs(b) ? 0 : Arithmetic.Apply(node, a, b);
    }
}
