using System.Diagnostics;

namespace Frames.Problems;

/// <summary>
/// Symbolic partial derivatives; piecewise functions are taken branch by branch. The rules reuse the function's own value
/// where they can, so higher derivatives add products and sums, but hardly any transcendental calls.
/// </summary>
internal sealed class Differentiator
{
    private readonly Graph graph;
    private readonly int axis;
    private readonly Dictionary<int, int> derivatives = [];

    /// <summary>The nodes of the constants 0 and 1.</summary>
    private readonly int zero, one;

    public Differentiator(Graph graph, int axis)
    {
        this.graph = graph;
        this.axis = axis;
        zero = graph.Constant(0);
        one = graph.Constant(1);
    }

    public static Node[] Differentiate(ReadOnlySpan<Node> formula, int axis)
    {
        var graph = new Graph();
        var differentiator = new Differentiator(graph, axis);
        int root = graph.Import(formula);
        for (int i = 0; i < root; i++)
            differentiator.Of(i);
        return graph.Extract(differentiator.Of(root));
    }

    /// <summary>Adds the derivative of a node to the graph. Those of its operands must have been asked for.</summary>
    public int Of(int index)
    {
        Node node = graph[index];
        return derivatives[index] = node.Operation switch
        {
            Operation.Constant => double.IsNaN(node.Parameter) ? index : zero,
            Operation.Coordinate => node.Parameter == axis ? one : zero,
            Operation.Table => node.Table!.Slope(axis) is GridField slope ? graph.Add(node with { Table = slope }) : zero,
            Operation.If => Choose(node.A, derivatives[node.B], derivatives[node.C]),
            Operation.DeadZone => derivatives[node.A],
            _ when node.IsComparison => zero,
            _ when node.Arity == 1 => Product(Outer(node, index), derivatives[node.A]),
            _ => Binary(node.Operation, index, node.A, node.B, derivatives[node.A], derivatives[node.B]),
        };
    }

    /// <summary>The derivative of a function f of one operand, at that operand.</summary>
    private int Outer(Node node, int f)
    {
        int a = node.A;
        return node.Operation switch
        {
            Operation.Negate => Negative(one),
            Operation.WholePower => Product(graph.Constant(node.Parameter), Power(a, node.Parameter - 1)),
            Operation.Sin => graph.Add(Operation.Cos, a),
            Operation.Cos => Negative(graph.Add(Operation.Sin, a)),
            Operation.Tan => Sum(one, Power(f, 2)),
            Operation.Asin => Power(graph.Add(Operation.Sqrt, Difference(one, Power(a, 2))), -1),
            Operation.Acos => Negative(Outer(node with { Operation = Operation.Asin }, f)),
            Operation.Atan => Power(Sum(one, Power(a, 2)), -1),
            Operation.Sinh => graph.Add(Operation.Cosh, a),
            Operation.Cosh => graph.Add(Operation.Sinh, a),
            Operation.Tanh => Difference(one, Power(f, 2)),
            Operation.Exp => f,
            Operation.Log => Power(a, -1),
            Operation.Sqrt => Quotient(graph.Constant(0.5), f),
            Operation.Abs => Choose(graph.Add(Operation.Less, a, zero), Negative(one), one),
            Operation.Sign or Operation.Floor => zero,
            _ => throw new UnreachableException(),
        };
    }

    /// <summary>The derivative of f = operation(a, b), given those of a and b.</summary>
    private int Binary(Operation operation, int f, int a, int b, int da, int db) => operation switch
    {
        Operation.Add => Sum(da, db),
        Operation.Subtract => Difference(da, db),
        Operation.Multiply or Operation.ChainProduct => Sum(Product(da, b), Product(a, db)),
        Operation.Divide => Quotient(Difference(da, Product(f, db)), b),
        Operation.Power => Product(f, Sum(Product(b, Quotient(da, a)), Product(db, graph.Add(Operation.Log, a)))),
        Operation.Atan2 => Quotient(Difference(Product(b, da), Product(a, db)), Sum(Power(a, 2), Power(b, 2))),
        Operation.Hypot => Quotient(Sum(Product(a, da), Product(b, db)), f),
        Operation.Mod => Difference(da, Product(graph.Add(Operation.Floor, graph.Add(Operation.Divide, a, b)), db)),
        Operation.Min => Choose(graph.Add(Operation.LessOrEqual, a, b), da, db),
        Operation.Max => Choose(graph.Add(Operation.LessOrEqual, a, b), db, da),
        _ => throw new UnreachableException(),
    };

    private int Negative(int a) => graph.ValueOf(a) == 0 ? zero : graph.Add(Operation.Negate, a);

    private int Sum(int a, int b) => (graph.ValueOf(a), graph.ValueOf(b)) switch
    {
        (0, _) => b,
        (_, 0) => a,
        _ => graph.Add(Operation.Add, a, b),
    };

    private int Difference(int a, int b) => (graph.ValueOf(a), graph.ValueOf(b)) switch
    {
        (0, _) => Negative(b),
        (_, 0) => a,
        _ => graph.Add(Operation.Subtract, a, b),
    };

    private int Product(int a, int b) => (graph.ValueOf(a), graph.ValueOf(b)) switch
    {
        (0, _) or (_, 0) => zero,
        (-1, _) => Negative(b),
        (_, -1) => Negative(a),
        (null, null) => graph.Add(Operation.ChainProduct, a, b),
        _ => graph.Add(Operation.Multiply, a, b),
    };

    private int Quotient(int a, int b) => Product(a, Power(b, -1));

    private int Power(int a, double exponent) => graph.Add(Operation.Power, a, graph.Constant(exponent));

    private int Choose(int condition, int then, int otherwise) =>
        then == otherwise ? then : graph.Add(Operation.If, condition, then, otherwise);
}
