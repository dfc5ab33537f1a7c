namespace Frames.Problems;

/// <summary>A name and the formula that it stands for.</summary>
internal sealed record Definition(Excerpt Name, Excerpt Body);

/// <summary>A name, and how to read the table that it stands for, whose ranges may use definitions.</summary>
internal sealed record TableDefinition(Excerpt Name, Func<Scope, GridField> Read);

/// <summary>Resolves the names in formulas. All share one graph, so each definition is computed once.</summary>
internal sealed class Scope
{
    /// <summary>A message shows a longer cycle of definitions by its ends only.</summary>
    private const int LongestShownCycle = 8;

    /// <summary>An unknown name of up to this many letters, such as xy, may be a product without its '*'.</summary>
    private const int LongestImplicitProduct = 4;

    private const string NotFixed = "cannot be used where a fixed number is needed";

    private readonly Graph graph = new();
    private readonly ILookup<string, Symbol> symbols;

    public Scope(IReadOnlyList<Definition> definitions, params IReadOnlyList<TableDefinition> tables)
    {
        if (definitions.Count > Limits.Definitions)
            throw definitions[Limits.Definitions].Name.Fault(0, $"this is past the limit of {Limits.Definitions} definitions");
        Symbol[] all =
            [.. definitions.Select(definition => new Symbol(Checked(definition.Name), FormulaReader.Read(definition.Body)))];
        Symbol[] grids = [.. tables.Select(table => new Symbol(Checked(table.Name), null))];
        symbols = all.Concat(grids).ToLookup(symbol => symbol.Name, StringComparer.OrdinalIgnoreCase);
        foreach ((TableDefinition table, Symbol symbol) in tables.Zip(grids))
        {
            Symbol first = symbols[symbol.Name].First(other => other.Name == symbol.Name);
            if (first != symbol)
                throw table.Name.Fault(0, $"the name '{symbol.Name}' is taken by {(first.IsTable ? "a table" : "a definition")}");
            symbol.Linked = new Linked(graph.Add(new Node(Operation.Table) { Table = table.Read(this) }), null);
        }

        foreach (Symbol symbol in all)
            Define(symbol);
    }

    /// <summary>Whether any formula so far has used this definition.</summary>
    public bool IsUsed(string name) => symbols[name].Any(symbol => symbol.IsUsed);

    /// <summary>Reads a formula that may use the first <paramref name="dimension"/> coordinates.</summary>
    public Formula Compile(Excerpt source, int dimension)
    {
        var formula = new Symbol("", FormulaReader.Read(source));
        Define(formula);
        Linked linked = formula.Linked!;
        if (linked.HighestAxis is { } use && use.Axis >= dimension)
        {
            char axis = "xyz"[use.Axis];
            throw use.Source.Fault(use.Offset, (dimension, use.Table) switch
            {
                (0, null) => $"'{axis}' {NotFixed}",
                (0, _) => $"table '{use.Table}' {NotFixed}",
                (_, null) => $"'{axis}' is used, but the domain has no {axis} axis",
                _ => $"table '{use.Table}' has a range of {axis}, but the domain has no {axis} axis",
            });
        }

        return new Formula(graph.Extract(linked.Root));
    }

    private static string Checked(Excerpt name)
    {
        string text = name.Text;
        if (text.Length == 0 || !Grammar.StartsName(text[0]) || !text.All(Grammar.ContinuesName))
            throw name.Fault(0, $"{Spelling.Quote(text)} is not a name: use a letter, then letters, digits and '_'");
        if (BuiltIns.Contains(text))
            throw name.Fault(0, $"'{text}' is built in, in any letter case, and cannot be defined; choose another name");
        return text;
    }

    private static string Cycle(List<Symbol> path, Symbol start)
    {
        string[] names = [.. path.SkipWhile(symbol => symbol != start).Select(symbol => symbol.Name), start.Name];
        return string.Join(" → ", names.Length > LongestShownCycle ? [.. names[..4], "…", .. names[^2..]] : names);
    }

    /// <summary>Links a definition after those that it uses. A loop, since recursion could overflow the stack.</summary>
    private void Define(Symbol start)
    {
        List<Symbol> path = start.Linked is null ? [start] : [];
        while (path is [.., Symbol current])
        {
            if (current.NamesVisited == current.Body.Names.Count)
            {
                current.Linked = Link(current.Body);
                path.RemoveAt(path.Count - 1);
                continue;
            }

            (string name, int offset) = current.Body.Names[current.NamesVisited];
            current.NamesVisited++;
            if (BuiltIns.Values.ContainsKey(name))
                continue;
            Symbol needed = Find(name, current.Body.Source, offset);
            if (needed.Linked is not null)
                continue;

            // Only the range of a table can meet one that is not yet read.
            if (needed.IsTable)
                throw current.Body.Source.Fault(offset, $"table '{needed.Name}' {NotFixed}");

            // A definition that is begun but not yet linked is on the path.
            if (needed.NamesVisited > 0)
                throw current.Body.Source.Fault(offset, $"'{needed.Name}' is defined in terms of itself: {Cycle(path, needed)}");
            path.Add(needed);
        }
    }

    private Linked Link(ParsedFormula formula)
    {
        Linked[] names = [.. formula.Names.Select(use => Resolve(use.Name, formula.Source, use.Offset))];
        int root = graph.Import(formula.Nodes, [.. names.Select(name => name.Root)]);
        if (graph.Count > Limits.Operations)
            throw formula.Source.Fault(0, $"the formulas have more than the limit of {Limits.Operations} operations");
        return new Linked(root, names.Select(name => name.HighestAxis).MaxBy(use => use?.Axis));
    }

    private Linked Resolve(string name, Excerpt source, int offset)
    {
        if (BuiltIns.Values.TryGetValue(name, out Node node))
        {
            AxisUse? use = node.Operation == Operation.Coordinate ? new AxisUse((int)node.Parameter, source, offset) : null;
            return new Linked(graph.Add(node), use);
        }

        Symbol symbol = Find(name, source, offset);
        symbol.IsUsed = true;
        Linked linked = symbol.Linked!;
        return symbol.IsTable
            ? linked with { HighestAxis = new AxisUse(graph[linked.Root].Dimension - 1, source, offset, symbol.Name) }
            : linked;
    }

    /// <summary>Letter case matters only between definitions that differ in nothing else, such as r and R.</summary>
    private Symbol Find(string name, Excerpt source, int offset)
    {
        Symbol[] matches = [.. symbols[name]];
        return matches switch
        {
            [] => throw source.Fault(offset, $"unknown name {Spelling.Quote(name)}; {Advice(name)}"),
            [Symbol only] => only,
            _ => Array.Find(matches, symbol => symbol.Name == name)
                ?? throw source.Fault(offset, $"'{name}' could mean '{matches[0].Name}' or '{matches[1].Name}'"),
        };
    }

    private string Advice(string name)
    {
        if (name.Length <= LongestImplicitProduct && name.All(letter => BuiltIns.Values.ContainsKey(letter.ToString())))
            return $"for a product write {string.Join('*', name.ToCharArray())}";
        IEnumerable<string> known = symbols.Select(group => group.Key).Concat(BuiltIns.Values.Keys);
        return Spelling.Suggest(name, known) ?? "formulas know x, y, z, pi, e and the names that you define";
    }

    private sealed record AxisUse(int Axis, Excerpt Source, int Offset, string? Table = null);

    /// <summary>A formula's node in the graph, and a use of its highest axis, which may be in one of its definitions.</summary>
    private sealed record Linked(int Root, AxisUse? HighestAxis);

    /// <summary>A definition, or without a body a table.</summary>
    private sealed class Symbol(string name, ParsedFormula? body)
    {
        public string Name => name;

        public bool IsTable => body is null;

        public ParsedFormula Body => body!;

        public int NamesVisited { get; set; }

        public Linked? Linked { get; set; }

        public bool IsUsed { get; set; }
    }
}
