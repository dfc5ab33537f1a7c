namespace Frames.Problems;

/// <summary>A field written as text, such as <c>sin(pi*x) * y</c>.</summary>
public sealed class Formula : Field
{
    private readonly Node[] nodes;
    private readonly Tape tape;

    /// <summary>If it forgives round-off, the formulas that do so in just one coordinate, by axis.</summary>
    private readonly Formula[]? forgivingOneAxis;

    internal Formula(Node[] nodes, Formula[]? forgivingOneAxis = null)
    {
        this.nodes = nodes;
        this.forgivingOneAxis = forgivingOneAxis;
        tape = new Tape(nodes);
    }

    /// <summary>The number of axes that a domain needs for this formula: 3 if it uses z, 0 if it is a constant.</summary>
    internal int Dimension => nodes.Max(node => node.Dimension);

    /// <summary>The value, if the formula uses no coordinate.</summary>
    internal double? ConstantValue => nodes is [{ Operation: Operation.Constant } only] ? only.Parameter : null;

    /// <summary>Its steps, with the result last.</summary>
    internal ReadOnlySpan<Node> Nodes => nodes;

    /// <summary>The number of operations in one evaluation.</summary>
    internal int Size => nodes.Length;

    /// <summary>Reads a formula in x, y and z.</summary>
    /// <exception cref="ProblemException">The text is not a formula. The message gives the place.</exception>
    public static Formula Parse(string text) => Parse(text, new Dictionary<string, string>());

    /// <summary>Reads a formula that may use named formulas. Those may use each other, in any order.</summary>
    /// <exception cref="ProblemException">A text is not a formula, or a name is built in or defined by itself.</exception>
    public static Formula Parse(string text, IReadOnlyDictionary<string, string> definitions) =>
        Parse(text, definitions, new Dictionary<string, GridField>());

    /// <summary>Reads a formula that may use named formulas and tables. The named formulas may use the tables too.</summary>
    /// <exception cref="ProblemException">A text is not a formula, or a name is built in, taken or defined by itself.</exception>
    public static Formula Parse(
        string text, IReadOnlyDictionary<string, string> definitions, IReadOnlyDictionary<string, GridField> tables)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(definitions);
        ArgumentNullException.ThrowIfNull(tables);
        IEnumerable<Definition> named = definitions.Select(pair => new Definition(
            new Excerpt(pair.Key, _ => "definitions"),
            new Excerpt(pair.Value, offset => $"definition of {pair.Key}, character {offset + 1}")));
        IEnumerable<TableDefinition> grids = tables.Select(pair =>
            new TableDefinition(new Excerpt(pair.Key, _ => "tables"), _ => pair.Value.Called($"table '{pair.Key}'")));
        var scope = new Scope([.. named], [.. grids]);
        return scope.Compile(new Excerpt(text, offset => $"formula, character {offset + 1}"), dimension: 3);
    }

    /// <summary>The partial derivative along an axis, wherever the formula is smooth.</summary>
    internal Formula Derivative(int axis) => new(Differentiator.Differentiate(nodes, axis));

    /// <summary>The same formula, with comparisons that forgive round-off in the coordinates of a domain.</summary>
    /// <param name="extent">The box round the domain.</param>
    internal Formula Forgiving(Box extent)
    {
        Formula[] byAxis =
            [.. Enumerable.Range(0, extent.Dimension).Select(axis => new Formula(Forgiveness.Grant(nodes, extent, axis)))];
        return new Formula(Forgiveness.Grant(nodes, extent), byAxis);
    }

    internal override bool IsContinuous => Array.TrueForAll(nodes, node => node.Operation switch
    {
        // A quotient may jump where it is 0/0, as x/|x| does.
        Operation.Divide => nodes[node.B].Operation == Operation.Constant,
        Operation.Power => nodes[node.B] is { Operation: Operation.Constant, Parameter: > 0 },
        Operation.WholePower => node.Parameter > 0,
        Operation.Constant or Operation.Coordinate or Operation.Negate or Operation.Add or Operation.Subtract => true,
        Operation.Multiply or Operation.Sin or Operation.Cos or Operation.Exp or Operation.Sqrt or Operation.Hypot => true,
        Operation.Sinh or Operation.Cosh or Operation.Tanh or Operation.Atan or Operation.Abs => true,
        _ => false,
    });

    internal override Field OnPlanesAcross(int axis) => forgivingOneAxis?[axis] ?? this;

    /// <summary>The same formula, but zero wherever its terms cancel to round-off.</summary>
    internal Formula WithoutRoundOff() => new(Cancellation.Clean(nodes));

    /// <summary>The sum, which computes what its terms have in common once.</summary>
    internal Formula Plus(Formula other) => Combine(Operation.Add, other);

    internal Formula Times(Formula other) => Combine(Operation.Multiply, other);

    internal Formula Times(double factor)
    {
        var graph = new Graph();
        int product = graph.Add(Operation.Multiply, graph.Import(nodes), graph.Constant(factor));
        return new Formula(graph.Extract(product));
    }

    internal override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values) =>
        tape.Evaluate(x, y, z, values);

    internal override Interval? Enclose(ReadOnlySpan<Interval> box) => tape.Enclose(box);

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes) => Switches.Add(nodes, box, planes);

    /// <summary>Follows a value that is not a number back through the chosen branches, to a table that may explain it.</summary>
    internal override string? WhyUndefined(ReadOnlySpan<double> point)
    {
        var values = new double[nodes.Length];
        var causes = new string?[nodes.Length];
        foreach ((int i, Node node) in nodes.Index())
        {
            int Chosen() => double.IsNaN(values[node.A]) ? node.A : values[node.A] != 0 ? node.B : node.C;
            (values[i], causes[i]) = node.Operation switch
            {
                Operation.Constant => (node.Parameter, null),
                Operation.Coordinate => (node.Parameter < point.Length ? point[(int)node.Parameter] : 0, null),
                Operation.Table => (node.Table!.ValueAt(point), node.Table.WhyUndefined(point)),
                Operation.If => (values[Chosen()], causes[Chosen()]),
                _ => (Arithmetic.Apply(node, values[node.A], values[node.B]), causes[node.A] ?? causes[node[node.Arity - 1]]),
            };
        }

        return causes[^1];
    }

    private Formula Combine(Operation operation, Formula other)
    {
        var graph = new Graph();
        int result = graph.Add(operation, graph.Import(nodes), graph.Import(other.nodes));
        return new Formula(graph.Extract(result));
    }
}

/// <summary>Linear combinations of formulas. They are extensions because a class's own operators must be public.</summary>
internal static class FormulaOperators
{
    extension(Formula)
    {
        public static Formula operator +(Formula left, Formula right) => left.Plus(right);

        public static Formula operator -(Formula formula) => formula.Times(-1);

        public static Formula operator *(double factor, Formula formula) => formula.Times(factor);
    }
}
