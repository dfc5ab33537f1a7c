using System.Runtime.CompilerServices;
using Parlot;
using Parlot.Fluent;

namespace Frames.Problems;

/// <summary>A formula whose names are not yet resolved.</summary>
/// <param name="Source">Its text.</param>
/// <param name="Nodes">Its nodes, with the root last.</param>
/// <param name="Names">Each use of a name, in the order of the text.</param>
internal sealed record ParsedFormula(Excerpt Source, Node[] Nodes, IReadOnlyList<(string Name, int Offset)> Names);

/// <summary>One run of the <see cref="Grammar"/>: it builds the nodes, and explains what is wrong with the text.</summary>
internal sealed class FormulaReader : ParseContext
{
    private readonly Excerpt source;
    private readonly string text;
    private readonly Graph graph = new();
    private readonly List<(string, int)> names = [];
    private int depth;

    private FormulaReader(Excerpt source, string text)
        : base(new Scanner(text))
    {
        this.source = source;
        this.text = text;
    }

    /// <summary>The offset of the next character that is not a space.</summary>
    private int Next => text.Length - text.AsSpan(Scanner.Cursor.Offset).TrimStart().Length;

    public static ParsedFormula Read(Excerpt source)
    {
        if (source.Text.Length > Limits.FormulaLength)
            throw source.Fault(0, $"the formula is longer than the limit of {Limits.FormulaLength} characters");
        var reader = new FormulaReader(source, Spelling.Plain(source.Text));
        var result = default(ParseResult<int>);
        if (!Grammar.Expression.Parse(reader, ref result) || reader.Next < reader.text.Length)
            throw reader.MissingOperator();
        return new ParsedFormula(source, reader.graph.Extract(result.Value), reader.names);
    }

    public void Descend()
    {
        depth++;
        if (depth > Limits.FormulaNesting || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw source.Fault(Next, $"the formula is nested too deeply; the limit is {Limits.FormulaNesting} levels");
    }

    public void Ascend() => depth--;

    public int Number(double value, int offset) =>
        double.IsFinite(value) ? graph.Constant(value) : throw source.Fault(offset, "the number is too large to represent");

    public int Name(TextSpan word)
    {
        string name = word.ToString();
        if (BuiltIns.Functions.ContainsKey(name))
            throw source.Fault(word.Offset, $"the function '{name}' needs brackets right after its name, as in {name}(…)");
        if (BuiltIns.IsKeyword(name))
            throw source.Fault(word.Offset, $"expected a number, a name or '(' before '{name}'");
        names.Add((name, word.Offset));
        return graph.Add(new Node(Operation.Name) { Parameter = names.Count - 1 });
    }

    public int Apply(Operation operation, int a, int b = 0) => graph.Add(operation, a, b);

    // Tests of truth are no comparisons with 0, since those may be told to forgive round-off.
    public int Not(int a) => graph.Add(Operation.If, a, graph.Constant(0), graph.Constant(1));

    // Both are an `if`, so that the left side can guard the right: x > 0 and log(x) < 1.
    public int And(int a, int b) => graph.Add(Operation.If, a, Truth(b), graph.Constant(0));

    public int Or(int a, int b) => graph.Add(Operation.If, a, graph.Constant(1), Truth(b));

    /// <summary>A chain such as 0 &lt; x &lt; 1, which holds when each link does.</summary>
    public int Compare(int left, IReadOnlyList<(string Symbol, int Right)> links)
    {
        int? all = null;
        foreach ((string symbol, int right) in links)
        {
            int holds = symbol switch
            {
                "<" => Apply(Operation.Less, left, right),
                ">" => Apply(Operation.Less, right, left),
                "<=" or "≤" => Apply(Operation.LessOrEqual, left, right),
                ">=" or "≥" => Apply(Operation.LessOrEqual, right, left),
                "==" => Apply(Operation.Equal, left, right),
                _ => Apply(Operation.NotEqual, left, right),
            };
            all = all is int earlier ? And(earlier, holds) : holds;
            left = right;
        }

        return all ?? left;
    }

    public int Call(TextSpan function, int[] arguments, IEnumerable<int> commas)
    {
        string name = function.ToString();
        if (!BuiltIns.Functions.TryGetValue(name, out Operation operation))
        {
            string hint = BuiltIns.Paraphrases.TryGetValue(name, out string? formula)
                ? $"write {formula}"
                : Spelling.Suggest(name, BuiltIns.Functions.Keys) ?? "for a product, put '*' before the bracket";
            throw source.Fault(function.Offset, $"unknown function {Spelling.Quote(name)}; {hint}");
        }

        int arity = new Node(operation).Arity;
        if (arguments.Length == arity)
            return graph.Add(operation, arguments[0], arguments.ElementAtOrDefault(1), arguments.ElementAtOrDefault(2));

        bool takesMore = operation is Operation.Min or Operation.Max or Operation.Hypot;

        // The offset of a surplus comma that may be meant as a decimal point, or 0.
        int decimalComma = arguments.Length > arity ? commas.FirstOrDefault(comma => Spelling.IsDecimalComma(text, comma)) : 0;
        if (takesMore && decimalComma > 0)
            throw source.Fault(decimalComma, $"ambiguous comma; {Spelling.DecimalCommaHint}, or put a space between arguments");
        if (takesMore && arguments.Length > arity)
            return arguments.Aggregate((a, b) => Apply(operation, a, b));

        string count = arity == 1 ? "1 argument" : takesMore ? "2 or more arguments" : $"{arity} arguments";
        string advice = decimalComma > 0 ? $"; {Spelling.DecimalCommaHint}" : "";
        throw source.Fault(function.Offset, $"'{name}' takes {count}, not {arguments.Length}{advice}");
    }

    public void RequireClosed(TextSpan bracket, bool isClosed)
    {
        if (isClosed)
            return;
        if (Next == text.Length)
            throw source.Fault(bracket.Offset, "this '(' is never closed");
        throw MissingOperator();
    }

    public ProblemException MissingOperand()
    {
        if (string.IsNullOrWhiteSpace(text))
            return source.Fault(Next, "the formula is empty");
        if (Next == text.Length)
            return source.Fault(Next, "the formula ends where a number, a name or '(' should follow");
        return source.Fault(Next, $"expected a number, a name or '(', not {Quoted(Next)}{Advice(text[Next])}");
    }

    private static string Advice(char stray) => stray switch
    {
        '=' => "; compare with '==', and give only the right-hand side of an equation",
        '&' => "; write 'and'",
        '|' => "; write 'or', or abs(…)",
        '%' => "; write mod(a, b)",
        '?' => "; write if(condition, a, b)",
        '√' => "; write sqrt(…)",
        ';' => "; separate arguments with commas",
        '[' or ']' or '{' or '}' => "; use round brackets",
        _ => "",
    };

    private ProblemException MissingOperator()
    {
        char next = text[Next];
        if (next == ')')
            return source.Fault(Next, "this ')' has no '(' before it");
        if (Spelling.IsDecimalComma(text, Next))
            return source.Fault(Next, $"unexpected ','; {Spelling.DecimalCommaHint}");
        if (next == '(' || Grammar.ContinuesName(next))
            return source.Fault(Next, $"an operator is missing before {Quoted(Next)}; for a product write '*', as in 2*x");
        return source.Fault(Next, $"unexpected {Quoted(Next)}{Advice(next)}");
    }

    /// <summary>The word or character at an offset.</summary>
    private string Quoted(int offset)
    {
        int wordLength = text.Skip(offset).TakeWhile(Grammar.ContinuesName).Count();
        int characterLength = char.IsSurrogatePair(text, offset) ? 2 : 1;
        return Spelling.Quote(text.Substring(offset, Math.Max(wordLength, characterLength)));
    }

    /// <summary>A node that is 1 where a is not zero, and 0 where it is.</summary>
    private int Truth(int a) => graph[a].IsComparison ? a : graph.Add(Operation.If, a, graph.Constant(1), graph.Constant(0));
}
