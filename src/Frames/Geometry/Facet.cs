namespace Frames;

/// <summary>A closed, flat piece of a plane across an axis, on which the domain ends or some data jump.</summary>
internal readonly struct Facet
{
    /// <summary>Its range along each axis. That along its own is a point, and others may be too.</summary>
    public readonly PerAxis<Interval> Extent;

    /// <summary>The part of a plane that lies straight behind or before a box.</summary>
    public Facet(AxisPlane plane, ReadOnlySpan<Interval> over)
    {
        Axis = plane.Axis;
        over.CopyTo(Extent);
        Extent[Axis] = new Interval(plane.Position, plane.Position);
    }

    public int Axis { get; }

    public AxisPlane Plane => new(Axis, Extent[Axis].Lower);

    /// <summary>Its shadow on a plane across another axis: a line in a face of the boundary.</summary>
    public Facet On(AxisPlane face)
    {
        var flat = new Facet(face, Extent);
        return new Facet(Plane, flat.Extent);
    }
}
