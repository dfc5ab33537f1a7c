namespace Frames.Problems;

/// <summary>
/// Rewrites a formula so that the sides a and b of each comparison count as equal where round-off in the coordinates can
/// explain their difference: |a − b| ≤ Σ δᵢ |∂ᵢ(a − b)|. That bound does not depend on how a comparison is scaled.
/// </summary>
internal static class Forgiveness
{
    /// <summary>δᵢ over the largest coordinate along axis i. The corners of boxes are merged at the same distance.</summary>
    private const double RoundOff = 4e-15;

    /// <param name="formula">The nodes, with the root last.</param>
    /// <param name="extent">The box round the domain.</param>
    /// <param name="axes">The coordinates whose round-off is forgiven.</param>
    public static Node[] Grant(ReadOnlySpan<Node> formula, Box extent, int[] axes)
    {
        var graph = new Graph();
        Differentiator[] partials = Array.ConvertAll(axes, axis => new Differentiator(graph, axis));
        int[] index = new int[formula.Length];
        for (int i = 0; i < formula.Length; i++)
        {
            Node node = formula[i].Renumbered(old => index[old]);
            index[i] = node.IsComparison ? Forgive(node) : graph.Add(node);
            foreach (Differentiator partial in partials)
                partial.Of(index[i]);
        }

        return graph.Extract(index[^1]);

        int Forgive(Node comparison)
        {
            int zero = graph.Constant(0);
            int difference = graph.Add(Operation.Subtract, comparison.A, comparison.B);
            int slack = zero;
            foreach ((int axis, Differentiator partial) in axes.Zip(partials))
            {
                double delta = RoundOff * Math.Max(Math.Abs(extent[axis].Lower), Math.Abs(extent[axis].Upper));
                int slope = graph.Add(Operation.Abs, partial.Of(difference));
                slack = graph.Add(Operation.Add, slack, graph.Add(Operation.Multiply, slope, graph.Constant(delta)));
            }

            return slack == zero
                ? graph.Add(comparison)
                : graph.Add(comparison.Operation, graph.Add(Operation.DeadZone, difference, slack), zero);
        }
    }
}
