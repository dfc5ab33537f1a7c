namespace Frames.Problems;

/// <summary>Subtracts a number from a formula's own constant term, so that 101325 + sin(x) less 101325 loses no digit.</summary>
internal sealed class ConstantTerm
{
    /// <summary>A term that lies deeper than this is not looked for.</summary>
    private const int Deepest = 64;

    private readonly Graph graph = new();
    private readonly Dictionary<(int, double), int> lowered = [];
    private readonly int root;

    /// <summary>By node, the size of the largest constant that it adds.</summary>
    private readonly double[] sizes;

    private ConstantTerm(Formula formula)
    {
        root = graph.Import(formula.Nodes);
        sizes = new double[root + 1];
        for (int i = 0; i <= root; i++)
        {
            Node node = graph[i];
            sizes[i] = node.Operation switch
            {
                Operation.Constant => Math.Abs(node.Parameter),
                Operation.Add or Operation.Subtract => Math.Max(sizes[node.A], sizes[node.B]),
                Operation.If => Math.Max(sizes[node.B], sizes[node.C]),
                Operation.Multiply when (graph.ValueOf(node.A) ?? graph.ValueOf(node.B)) is not null =>
                    sizes[node.A] * sizes[node.B],
                _ => 0,
            };
        }
    }

    /// <summary>The size of the largest constant that a formula adds.</summary>
    public static double SizeIn(Formula formula) => new ConstantTerm(formula).sizes[^1];

    public static Formula Lower(Formula formula, double by)
    {
        if (by == 0)
            return formula;
        var term = new ConstantTerm(formula);
        return new Formula(term.graph.Extract(term.Lower(term.root, by, depth: 0)));
    }

    private int Lower(int index, double by, int depth)
    {
        if (lowered.TryGetValue((index, by), out int known))
            return known;
        Node node = graph[index];
        int Inner(int operand, double amount) => Lower(operand, amount, depth + 1);
        return lowered[(index, by)] = node.Operation switch
        {
            Operation.Constant => graph.Constant(FieldAlgebra.Difference(node.Parameter, by)),
            _ when !(sizes[index] > 0) || depth == Deepest => graph.Add(Operation.Subtract, index, graph.Constant(by)),
            Operation.If => graph.Add(Operation.If, node.A, Inner(node.B, by), Inner(node.C, by)),
            Operation.Multiply when graph.ValueOf(node.A) is double factor =>
                graph.Add(node with { B = Inner(node.B, by / factor) }),
            Operation.Multiply => graph.Add(node with { A = Inner(node.A, by / graph[node.B].Parameter) }),
            _ when sizes[node.A] >= sizes[node.B] => graph.Add(node with { A = Inner(node.A, by) }),
            _ => graph.Add(node with { B = Inner(node.B, node.Operation == Operation.Add ? by : -by) }),
        };
    }
}
