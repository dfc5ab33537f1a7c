namespace Frames.Problems;

/// <summary>
/// Rewrites a formula so that the sides a and b of each comparison count as equal where round-off in the coordinates can
/// explain their difference: |a − b| ≤ Σ δᵢ |∂ᵢ(a − b)|. That bound does not depend on how a comparison is scaled.
/// </summary>
internal static class Forgiveness
{
    /// <summary>δᵢ over the largest coordinate along axis i. The corners of boxes are merged at the same distance.</summary>
    private const double RoundOff = 4e-15;

    /// <summary>
    /// A comparison whose sides draw apart this much faster across a plane than along it is one with that plane.
    /// </summary>
    private const double Parallel = 1e6;

    /// <param name="formula">The nodes, with the root last.</param>
    /// <param name="extent">The box round the domain.</param>
    /// <param name="normal">
    /// If given, only this coordinate is forgiven, and only where a comparison does not vary along the planes across it. One
    /// that does changes on a line, which must stay where the formula puts it.
    /// </param>
    public static Node[] Grant(ReadOnlySpan<Node> formula, Box extent, int? normal = null)
    {
        var graph = new Graph();
        Differentiator[] partials = [.. Enumerable.Range(0, extent.Dimension).Select(axis => new Differentiator(graph, axis))];
        int[] index = new int[formula.Length];
        for (int i = 0; i < formula.Length; i++)
        {
            Node node = formula[i].Renumbered(old => index[old]);
            index[i] = node.IsComparison ? Forgive(node) : graph.Add(node);
            foreach (Differentiator partial in partials)
                partial.Of(index[i]);
        }

        return graph.Extract(index[^1]);

        int Times(int node, double factor) => graph.Add(Operation.Multiply, node, graph.Constant(factor));

        int Forgive(Node comparison)
        {
            int zero = graph.Constant(0);
            int difference = graph.Add(Operation.Subtract, comparison.A, comparison.B);
            int slack = zero, along = zero;
            foreach ((int axis, Differentiator partial) in partials.Index())
            {
                double delta = RoundOff * Math.Max(Math.Abs(extent[axis].Lower), Math.Abs(extent[axis].Upper));
                int slope = graph.Add(Operation.Abs, partial.Of(difference));
                if (axis == (normal ?? axis))
                    slack = graph.Add(Operation.Add, slack, Times(slope, delta));
                else
                    along = graph.Add(Operation.Add, along, Times(slope, Parallel * delta));
            }

            if (slack != zero && along != zero)
                slack = graph.Add(Operation.If, graph.Add(Operation.LessOrEqual, along, slack), slack, zero);
            return slack == zero
                ? graph.Add(comparison)
                : graph.Add(comparison.Operation, graph.Add(Operation.DeadZone, difference, slack), zero);
        }
    }
}
