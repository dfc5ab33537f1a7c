namespace Frames.Problems;

/// <summary>
/// Makes a formula zero wherever its terms cancel to round-off. Those of a harmonic function's Laplacian do, and beside a pole
/// they are so large that what is left of them would pass for a source without an integral.
/// </summary>
internal static class Cancellation
{
    /// <summary>The round-off of a sum, relative to the sizes of its terms, which each come from some dozens of steps.</summary>
    private const double RoundOff = 1e-14;

    /// <param name="formula">The nodes, with the root last.</param>
    public static Node[] Clean(ReadOnlySpan<Node> formula)
    {
        var graph = new Graph();
        int[] values = new int[formula.Length], sizes = new int[formula.Length];
        for (int i = 0; i < formula.Length; i++)
        {
            Node node = formula[i];
            values[i] = graph.Add(node.Renumbered(old => values[old]));
            bool hasConstant = node.Arity == 2 && (graph.ValueOf(values[node.A]) ?? graph.ValueOf(values[node.B])) is not null;
            sizes[i] = node.Operation switch
            {
                // The round-off in x − 0.3 moves the point for all terms alike.
                Operation.Add or Operation.Subtract when !hasConstant => graph.Add(Operation.Add, sizes[node.A], sizes[node.B]),
                Operation.Multiply or Operation.ChainProduct => graph.Add(Operation.Multiply, sizes[node.A], sizes[node.B]),
                Operation.Divide => graph.Add(Operation.Divide, sizes[node.A], graph.Add(Operation.Abs, values[node.B])),
                Operation.Negate => sizes[node.A],
                Operation.If => graph.Add(Operation.If, values[node.A], sizes[node.B], sizes[node.C]),
                _ => graph.Add(Operation.Abs, values[i]),
            };
        }

        int noise = graph.Add(Operation.Multiply, sizes[^1], graph.Constant(RoundOff));
        return graph.Extract(graph.Add(Operation.DeadZone, values[^1], noise));
    }
}
