using Frames.Approximation;

namespace Frames;

/// <summary>A face, with its condition and its place.</summary>
/// <param name="Face">The face.</param>
/// <param name="Choice">The number of its condition.</param>
/// <param name="Boxes">The roots behind it.</param>
internal sealed record BoundaryPart(Face Face, int Choice, Box[] Boxes)
{
    public AxisPlane Plane => new(Face.Side.Axis, Face.Side.Of(Boxes[0]));

    public double Area(Measure measure) => Boxes.Sum(box => measure.Of(Face.Side.Flat(box)));

    /// <summary>A field's values on it, repeated across the roots.</summary>
    public Field Trace(Field? field) => new Trace(field ?? 0, Plane.Axis, Plane.Position);

    /// <summary>Some of its data, under the name that messages give them.</summary>
    public Coefficient Approximate(Field? field, string name, AxisPlane[]? kinks = null)
    {
        IEnumerable<Box> pieces = Boxes;
        foreach (AxisPlane kink in (kinks ?? []).Where(kink => kink.Axis != Plane.Axis))
            pieces = [.. pieces.SelectMany(box => CutAt(box, kink))];
        return new Coefficient(Trace(field), [.. pieces], $"the {name} on {"xyz"[Plane.Axis]} = {Words.Number(Plane.Position)}");
    }

    private static Box[] CutAt(Box box, AxisPlane plane)
    {
        (int axis, double at) = plane;
        return box[axis].Inside().Inside().Surrounds(at)
            ? [box.With(axis, (box[axis].Lower, at)), box.With(axis, (at, box[axis].Upper))]
            : [box];
    }
}
