namespace Frames;

/// <summary>A field's values on a plane across an axis, repeated along that axis.</summary>
internal sealed class Trace(Field field, int axis, double position) : Field
{
    internal override int? FlatAxis => axis;

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        Span<double> plane = values.Length <= 512 ? stackalloc double[values.Length] : new double[values.Length];
        plane.Fill(position);
        field.Evaluate(axis == 0 ? plane : x, axis == 1 ? plane : y, axis == 2 ? plane : z, values);
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        Span<Interval> flat = [.. box];
        flat[axis] = new Interval(position, position);
        return field.Enclose(flat);
    }
}

/// <summary>max(field, 0).</summary>
internal sealed class PositivePart(Field field) : Field
{
    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        field.Evaluate(x, y, z, values);
        foreach (ref double value in values)
            value = Math.Max(value, 0);
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box) =>
        field.Enclose(box) is Interval range ? new Interval(Math.Max(range.Lower, 0), Math.Max(range.Upper, 0)) : null;
}
