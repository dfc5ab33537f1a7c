namespace Frames.Problems;

/// <summary>
/// One field below a plane, and another from there on. It tells the solver its planes, so none is searched for.
/// </summary>
internal sealed class Painting(AxisPlane cut, Field lower, Field upper) : Field
{
    /// <summary>The field that is another on each leaf of a layering.</summary>
    /// <param name="layering">The leaves.</param>
    /// <param name="paint">The field for the box on top, or null where any will do.</param>
    public static Field? Of(Layering layering, Func<int, Field?> paint)
    {
        if (layering.Halves is not (AxisPlane plane, Layering below, Layering above))
            return paint(layering.Top);
        return (Of(below, paint), Of(above, paint)) switch
        {
            (Field first, Field second) when first != second => new Painting(plane, first, second),
            (var first, var second) => first ?? second,
        };
    }

    /// <summary>A field as a formula, which can be differentiated; or null if some of it is neither that nor a number.</summary>
    public static Formula? ToFormula(Field field)
    {
        var graph = new Graph();
        int? Import(Field part) => part switch
        {
            Formula formula => graph.Import(formula.Nodes),
            Painting painting => painting.Import(graph, Import),
            _ => FieldAlgebra.ConstantOf(part) is double value ? graph.Constant(value) : null,
        };

        return field as Formula ?? (Import(field) is int root ? new Formula(graph.Extract(root)) : null);
    }

    /// <summary>Points come in runs that lie on one side, and mostly in just one.</summary>
    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        ReadOnlySpan<double> across = cut.Axis switch { 0 => x, 1 => y, _ => z };
        for (int start = 0, end = 0; start < values.Length; start = end)
        {
            bool isBelow = across[start] < cut.Position;
            while (end < values.Length && across[end] < cut.Position == isBelow)
                end++;
            (isBelow ? lower : upper).Evaluate(x[start..end], y[start..end], z[start..end], values[start..end]);
        }
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        if (SideOf(box) is Field only)
            return only.Enclose(box);
        Span<Interval> part = [.. box];
        part[cut.Axis] = box[cut.Axis] with { Upper = cut.Position };
        Interval? below = lower.Enclose(part);
        part[cut.Axis] = box[cut.Axis] with { Lower = cut.Position };
        return upper.Enclose(part) is Interval above ? below?.Hull(above) : null;
    }

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes)
    {
        if (SideOf(box) is Field only)
            only.AddSwitches(box, planes);
        else
            planes.Add(cut);
    }

    internal override string? WhyUndefined(ReadOnlySpan<double> point) =>
        (point[cut.Axis] < cut.Position ? lower : upper).WhyUndefined(point);

    private Field? SideOf(ReadOnlySpan<Interval> box) =>
        box[cut.Axis].Lower >= cut.Position ? upper : box[cut.Axis].Upper <= cut.Position ? lower : null;

    private int? Import(Graph graph, Func<Field, int?> import)
    {
        int coordinate = graph.Add(new Node(Operation.Coordinate) { Parameter = cut.Axis });
        int isBelow = graph.Add(Operation.Less, coordinate, graph.Constant(cut.Position));
        return import(lower) is int below && import(upper) is int above ? graph.Add(Operation.If, isBelow, below, above) : null;
    }
}
