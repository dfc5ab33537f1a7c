using System.Diagnostics;

namespace Frames.Problems;

/// <summary>
/// <see cref="Arithmetic"/> on intervals, without outward rounding. The bounds hold wherever the value is a number;
/// if it is nowhere one, they are infinite.
/// </summary>
internal static class IntervalArithmetic
{
    private static readonly Interval Unknown = new(double.NegativeInfinity, double.PositiveInfinity);
    private static readonly Interval NonNegative = new(0, double.PositiveInfinity);

    public static Interval Point(double value) => double.IsNaN(value) ? Unknown : new Interval(value, value);

    /// <summary>The range of any node over a box, given those that its operands index.</summary>
    public static Interval Of(in Node node, ReadOnlySpan<Interval> box, Interval[] ranges) => node.Operation switch
    {
        Operation.Constant => Point(node.Parameter),
        Operation.Coordinate => node.Parameter < box.Length ? box[(int)node.Parameter] : default,
        Operation.Table => node.Table!.Enclose(box)!.Value,
        _ => Apply(node, ranges[node.A], ranges[node.B], ranges[node.C]),
    };

    public static Interval Apply(in Node node, Interval a, Interval b, Interval c)
    {
        Interval bounds = node.Operation switch
        {
            Operation.Negate => (-a.Upper, -a.Lower),
            Operation.WholePower => WholePower(a, (int)node.Parameter),
            Operation.Sin => Wave(node, a, crest: Math.PI / 2),
            Operation.Cos => Wave(node, a, crest: 0),
            Operation.Tan => Meets(a, Math.PI / 2, period: Math.PI) ? Unknown : Monotone(node, a),
            Operation.Asin or Operation.Acos => Monotone(node, Restrict(a, (-1, 1))),
            Operation.Log or Operation.Sqrt => Monotone(node, Restrict(a, NonNegative)),
            Operation.Atan or Operation.Sinh or Operation.Tanh or Operation.Exp or Operation.Sign or Operation.Floor =>
                Monotone(node, a),
            Operation.Cosh => Monotone(node, Abs(a)),
            Operation.Abs => Abs(a),
            Operation.Add => (a.Lower + b.Lower, a.Upper + b.Upper),
            Operation.Subtract => (a.Lower - b.Upper, a.Upper - b.Lower),
            Operation.Multiply or Operation.ChainProduct => Multiply(a, b),
            Operation.Divide => Divide(a, b),
            Operation.Power => Power(node, a, b),
            Operation.Atan2 => b.Lower <= 0 && HoldsZero(a) ? (-Math.PI, Math.PI) : Corners(node, a, b),
            Operation.Hypot => Increasing(node, Abs(a), Abs(b)),
            Operation.Mod => Mod(node, a, b),
            Operation.Min or Operation.Max => Increasing(node, a, b),
            Operation.DeadZone => DeadZone(a, b),
            Operation.Less => Truth(always: a.Upper < b.Lower, never: a.Lower >= b.Upper),
            Operation.LessOrEqual => Truth(always: a.Upper <= b.Lower, never: a.Lower > b.Upper),
            Operation.Equal => Truth(always: a.Hull(b).Length == 0, never: a.Intersect(b).Length < 0),
            Operation.NotEqual => Truth(always: a.Intersect(b).Length < 0, never: a.Hull(b).Length == 0),
            Operation.If => Choose(a, b, c),
            _ => throw new UnreachableException(),
        };
        return bounds.Lower <= bounds.Upper ? bounds : Unknown;
    }

    private static bool HoldsZero(Interval a) => a.Lower <= 0 && a.Upper >= 0;

    private static Interval Between(double p, double q) => (Math.Min(p, q), Math.Max(p, q));

    private static Interval Truth(bool always, bool never) => (always ? 1 : 0, never ? 0 : 1);

    private static Interval Choose(Interval condition, Interval then, Interval otherwise)
    {
        if (!HoldsZero(condition))
            return then;
        return condition.Length == 0 ? otherwise : then.Hull(otherwise);
    }

    private static Interval DeadZone(Interval a, Interval width)
    {
        if (width.Upper < Abs(a).Lower)
            return a;

        // A width without a bound may be infinite, and then does not count.
        double least = double.IsFinite(width.Upper) ? width.Lower : 0;
        return (a.Lower < -least ? a.Lower : 0, a.Upper > least ? a.Upper : 0);
    }

    private static Interval Abs(Interval a) =>
        HoldsZero(a) ? (0, Math.Max(-a.Lower, a.Upper)) : Between(Math.Abs(a.Lower), Math.Abs(a.Upper));

    /// <summary>The part inside a function's domain. An interval that only touches it must not pass for a constant.</summary>
    private static Interval Restrict(Interval a, Interval domain) =>
        a.Overlaps(domain) || domain.Contains(a) ? a.Intersect(domain) : (double.NaN, double.NaN);

    private static Interval Monotone(in Node node, Interval a) =>
        Between(Arithmetic.Apply(node, a.Lower), Arithmetic.Apply(node, a.Upper));

    private static Interval Increasing(in Node node, Interval a, Interval b) =>
        (Arithmetic.Apply(node, a.Lower, b.Lower), Arithmetic.Apply(node, a.Upper, b.Upper));

    /// <summary>The range of a function that is monotone in each operand while the other is fixed.</summary>
    private static Interval Corners(in Node node, Interval a, Interval b) =>
        Between(Arithmetic.Apply(node, a.Lower, b.Lower), Arithmetic.Apply(node, a.Lower, b.Upper))
            .Hull(Between(Arithmetic.Apply(node, a.Upper, b.Lower), Arithmetic.Apply(node, a.Upper, b.Upper)));

    /// <summary>Whether the interval holds phase + k · period for a whole k.</summary>
    private static bool Meets(Interval a, double phase, double period) =>
        Math.Ceiling((a.Lower - phase) / period) <= (a.Upper - phase) / period;

    /// <summary>The range of sine or cosine, which has a maximum at <paramref name="crest"/>.</summary>
    private static Interval Wave(in Node node, Interval a, double crest)
    {
        Interval ends = Monotone(node, a);
        if (a.Length == 0)
            return ends;
        double lower = Meets(a, crest + Math.PI, Math.Tau) ? -1 : ends.Lower;
        double upper = Meets(a, crest, Math.Tau) ? 1 : ends.Upper;
        return (lower, upper);
    }

    private static Interval Multiply(Interval a, Interval b)
    {
        return Between(Times(a.Lower, b.Lower), Times(a.Lower, b.Upper))
            .Hull(Between(Times(a.Upper, b.Lower), Times(a.Upper, b.Upper)));

        // An infinite bound stands for large numbers, and zero times those is zero.
        static double Times(double p, double q) => p == 0 || q == 0 ? 0 : p * q;
    }

    private static Interval Divide(Interval a, Interval b) =>
        b.Length == 0 ? Between(a.Lower / b.Lower, a.Upper / b.Lower) : Multiply(a, Reciprocal(b));

    private static Interval Reciprocal(Interval a) => a switch
    {
        _ when !HoldsZero(a) => (1 / a.Upper, 1 / a.Lower),
        { Lower: 0, Upper: > 0 } => (1 / a.Upper, double.PositiveInfinity),
        { Lower: < 0, Upper: 0 } => (double.NegativeInfinity, 1 / a.Lower),
        _ => Unknown,
    };

    private static Interval WholePower(Interval a, double exponent)
    {
        Interval bases = double.IsEvenInteger(exponent) ? Abs(a) : a;
        Interval power = Between(Raise(bases.Lower), Raise(bases.Upper));
        return exponent < 0 ? Reciprocal(power) : power;

        double Raise(double value) => exponent == 2 ? value * value : Math.Pow(value, Math.Abs(exponent));
    }

    private static Interval Power(in Node node, Interval a, Interval b)
    {
        if (b.Length == 0 && double.IsInteger(b.Lower))
            return WholePower(a, b.Lower);

        // A negative base has a power of either sign wherever a varying exponent is whole.
        if (a.Lower < 0 && b.Length != 0)
            return Unknown;
        return Corners(node, Restrict(a, NonNegative), b);
    }

    private static Interval Mod(in Node node, Interval a, Interval b)
    {
        Interval allRemainders = b.Hull((0, 0));
        bool isWithinPeriod = b.Length == 0 && a.Length < Math.Abs(b.Lower);
        if (!isWithinPeriod)
            return allRemainders;

        // Within one period the remainder grows with a, unless it wraps round.
        Interval ends = Increasing(node, a, b);
        return ends.Length > 0 || a.Length == 0 ? ends : allRemainders;
    }
}
