namespace Frames.Problems;

/// <summary>
/// Builds formulas as a list of nodes in which equal subexpressions appear once and constants are folded.
/// Operands precede their users, so every pass over a formula is a loop, and no length can overflow the stack.
/// </summary>
internal sealed class Graph
{
    /// <summary>Derived: repeated multiplication loses about log₂ n bits in xⁿ, so four at this exponent.</summary>
    public const int MaxWholePower = 16;

    private readonly List<Node> nodes = [];
    private readonly Dictionary<Node, int> indices = [];

    public int Count => nodes.Count;

    public Node this[int index] => nodes[index];

    public int Constant(double value) => Add(new Node(Operation.Constant) { Parameter = value });

    public double? ValueOf(int index) => nodes[index].Operation == Operation.Constant ? nodes[index].Parameter : null;

    public int Add(Operation operation, int a, int b = 0, int c = 0) => Add(new Node(operation, a, b, c));

    /// <summary>The index of a node with the same value as this one.</summary>
    public int Add(Node node)
    {
        if (node.IsCommutative && node.A > node.B)
            node = node with { A = node.B, B = node.A };
        if (Simplify(node) is int simpler)
            return simpler;
        if (indices.TryAdd(node, nodes.Count))
            nodes.Add(node);
        return indices[node];
    }

    /// <summary>Copies a formula in, and returns the index of its root.</summary>
    /// <param name="formula">The nodes to copy.</param>
    /// <param name="names">The node that each of its names stands for.</param>
    public int Import(ReadOnlySpan<Node> formula, ReadOnlySpan<int> names = default)
    {
        int[] index = new int[formula.Length];
        for (int i = 0; i < formula.Length; i++)
        {
            Node node = formula[i];
            index[i] = node.Operation == Operation.Name ? names[(int)node.Parameter] : Add(node.Renumbered(old => index[old]));
        }

        return index[^1];
    }

    /// <summary>The nodes that a root needs, with the root last.</summary>
    public Node[] Extract(int root)
    {
        var needed = new HashSet<int> { root };
        var pending = new Stack<int>(needed);
        while (pending.TryPop(out int i))
        {
            for (int operand = 0; operand < nodes[i].Arity; operand++)
            {
                if (needed.Add(nodes[i][operand]))
                    pending.Push(nodes[i][operand]);
            }
        }

        int[] kept = [.. needed.Order()];
        return [.. kept.Select(i => nodes[i].Renumbered(operand => Array.BinarySearch(kept, operand)))];
    }

    // No rule here may hide a NaN: 0 * log(x) is not 0.
    private int? Simplify(Node node)
    {
        if (node.Arity == 0)
            return null;
        double? a = ValueOf(node.A);
        double? b = node.Arity > 1 ? ValueOf(node.B) : 0;
        return node.Operation switch
        {
            Operation.If => a switch { null => null, double.NaN => node.A, 0 => node.C, _ => node.B },
            _ when a is double left && b is double right => Constant(Arithmetic.Apply(node, left, right)),
            Operation.Negate when nodes[node.A].Operation == Operation.Negate => nodes[node.A].A,
            Operation.Multiply when a == 1 => node.B,
            Operation.Multiply or Operation.Divide or Operation.Power when b == 1 => node.A,
            Operation.Multiply or Operation.ChainProduct when node.A == node.B => WholePower(node.A, 2),
            Operation.Power when b is double n && n != 0 && double.IsInteger(n) && Math.Abs(n) <= MaxWholePower =>
                WholePower(node.A, n),
            _ => null,
        };
    }

    private int WholePower(int operand, double exponent) => Add(new Node(Operation.WholePower, operand) { Parameter = exponent });
}
