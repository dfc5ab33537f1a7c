namespace Frames;

/// <summary>A field's values on a plane across an axis, repeated along that axis.</summary>
internal sealed class Trace(Field field, int axis, double position) : Field
{
    internal override int? FlatAxis => axis;

    internal override bool IsContinuous => @field.IsContinuous;

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        Span<double> plane = values.Length <= 512 ? stackalloc double[values.Length] : new double[values.Length];
        plane.Fill(position);
        field.Evaluate(axis == 0 ? plane : x, axis == 1 ? plane : y, axis == 2 ? plane : z, values);
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box) => field.Enclose(Flat(box));

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes) =>
        field.AddSwitches(Flat(box), planes);

    internal override string? WhyUndefined(ReadOnlySpan<double> point) =>
        field.WhyUndefined([.. point[..axis], position, .. point[(axis + 1)..]]);

    private Interval[] Flat(ReadOnlySpan<Interval> box)
    {
        Interval[] flat = [.. box];
        flat[axis] = new Interval(position, position);
        return flat;
    }
}

/// <summary>max(field, 0).</summary>
internal sealed class PositivePart(Field source) : Field
{
    internal override int? FlatAxis => source.FlatAxis;

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        source.Evaluate(x, y, z, values);
        foreach (ref double value in values)
            value = Math.Max(value, 0);
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box) =>
        source.Enclose(box) is Interval range ? new Interval(Math.Max(range.Lower, 0), Math.Max(range.Upper, 0)) : null;
}

/// <summary>A field's limit from within the domain, which tells the two banks of a slit or of a branch cut apart.</summary>
internal sealed class OneSidedLimit(Field field, Side side) : Field
{
    /// <summary>The step from zero. The next double would underflow when it is squared.</summary>
    private const double Tiny = 1e-150;

    internal override bool IsContinuous => @field.IsContinuous;

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        double[] moved = Array.ConvertAll((side.Axis == 0 ? x : side.Axis == 1 ? y : z).ToArray(), Inwards);
        field.Evaluate(side.Axis == 0 ? moved : x, side.Axis == 1 ? moved : y, side.Axis == 2 ? moved : z, values);
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        Span<Interval> moved = [.. box];
        moved[side.Axis] = new Interval(Inwards(box[side.Axis].Lower), Inwards(box[side.Axis].Upper));
        return field.Enclose(moved);
    }

    internal override string? WhyUndefined(ReadOnlySpan<double> point) => field.WhyUndefined(point);

    private double Inwards(double x) => x == 0 ? -side.Sign * Tiny : side.Upper ? Math.BitDecrement(x) : Math.BitIncrement(x);
}
