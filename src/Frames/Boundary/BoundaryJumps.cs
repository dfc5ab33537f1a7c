namespace Frames;

/// <summary>Finds the lines in the boundary where one condition gives way to another, or the data of a flux jump.</summary>
internal static class BoundaryJumps
{
    public static IEnumerable<Facet> Of(Domain domain, BoundaryConditions conditions)
    {
        Field[] fields = [.. conditions.All
            .SelectMany(condition => new[] { condition.Where, condition.Neumann, condition.Robin, condition.Ambient }
                .Concat(condition.Velocity))
            .OfType<Field>()];
        return
            from patch in fields.Length == 0 || domain.Dimension == 1 ? [] : domain.Patches
            from side in Side.All(domain.Dimension)
            let boxes = Cover.BehindBoundary(patch, side, domain.Patches)
            from field in boxes.Count > 0 ? fields : []
            from jump in On(new AxisPlane(side.Axis, side.Of(patch)), boxes, field)
            select jump;
    }

    /// <summary>The lines on which a field jumps, in a plane of the boundary and in front of some boxes.</summary>
    public static IEnumerable<Facet> On(AxisPlane face, IReadOnlyList<Box> behind, Field field)
    {
        // Data need be numbers only where their condition holds, which is not known yet.
        var trace = new Trace(new FinitePart(field.OnPlanesAcross(face.Axis)), face.Axis, face.Position);
        if (field.IsContinuous || trace.Enclose(Box.Around(behind).Sides) is { Length: 0 })
            return [];
        var patchwork = new Patchwork(trace, behind, pieces => new(trace, pieces, norm: 0, "a boundary condition"), scan: false);
        return patchwork.Jumps.Select(jump => jump.On(face));
    }

    private sealed class FinitePart(Field field) : Field
    {
        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            field.Evaluate(x, y, z, values);
            foreach (ref double value in values)
                value = double.IsFinite(value) ? value : 0;
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => field.Enclose(box);

        internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes) => field.AddSwitches(box, planes);
    }
}
