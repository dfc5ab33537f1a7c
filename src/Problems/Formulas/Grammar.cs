using System.Globalization;
using Parlot;
using Parlot.Fluent;

namespace Frames.Problems;

/// <summary>The syntax of formulas. Each rule yields the index of a node in its <see cref="FormulaReader"/>'s graph.</summary>
internal static class Grammar
{
    /// <summary>Stands for the node of an exponent that is not there.</summary>
    private const int Absent = -1;

    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    public static Parser<int> Expression { get; } = Build();

    public static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    public static bool ContinuesName(char c) => StartsName(c) || char.IsAsciiDigit(c);

    // From the tightest binding to the loosest.
    private static Deferred<int> Build()
    {
        Deferred<int> expression = Deferred<int>(), signed = Deferred<int>(), negation = Deferred<int>();

        Parser<int> atom = Atom(new Nested(expression));
        Parser<int> raised = atom.And(Superscript().Else(Absent)).Then(Raise);
        Parser<int> power = raised.And(Symbol("^", "**").SkipAnd(new Nested(signed)).Else(Absent)).Then(Raise);
        signed.Parser = OneOf(
            Symbol("-").SkipAnd(new Nested(signed)).Then((context, a) => Reader(context).Apply(Operation.Negate, a)),
            Symbol("+").SkipAnd(new Nested(signed)),
            power);

        Parser<int> product = signed.LeftAssociative(Infix("*", Operation.Multiply), Infix("/", Operation.Divide));
        Parser<int> sum = product.LeftAssociative(Infix("+", Operation.Add), Infix("-", Operation.Subtract));
        Parser<int> comparison = sum.And(ZeroOrMany(Symbol("<=", ">=", "==", "!=", "<", ">", "≤", "≥", "≠").And(sum)))
            .Then((context, chain) => Reader(context).Compare(chain.Item1, chain.Item2));

        negation.Parser = OneOf(
            Keyword("not", "!").SkipAnd(new Nested(negation)).Then((context, a) => Reader(context).Not(a)),
            comparison);
        Parser<int> conjunction = negation.LeftAssociative((Keyword("and", "&&"), (context, a, b) => Reader(context).And(a, b)));
        expression.Parser = conjunction.LeftAssociative((Keyword("or", "||"), (context, a, b) => Reader(context).Or(a, b)));
        return expression;
    }

    private static Parser<int> Atom(Parser<int> inner)
    {
        Parser<TextSpan> name = Terms.Pattern(ContinuesName).When((_, word) => StartsName(word.Span[0]));
        Parser<TextSpan> open = Terms.Pattern(c => c == '(', maxSize: 1);
        Parser<TextSpan> comma = Terms.Pattern(c => c == ',', maxSize: 1);
        Parser<bool> closed = Terms.Char(')').Then(true).Else(false);

        Parser<int> call = name.And(open).And(inner).And(ZeroOrMany(comma.And(inner))).And(closed).Then((context, parts) =>
        {
            var (function, bracket, first, rest, isClosed) = parts;
            Reader(context).RequireClosed(bracket, isClosed);
            int[] arguments = [first, .. rest.Select(next => next.Item2)];
            return Reader(context).Call(function, arguments, commas: rest.Select(next => next.Item1.Offset));
        });
        Parser<int> group = open.And(inner).And(closed).Then((context, parts) =>
        {
            var (bracket, content, isClosed) = parts;
            Reader(context).RequireClosed(bracket, isClosed);
            return content;
        });

        return OneOf(
            Number(),
            call,
            name.Then((context, word) => Reader(context).Name(word)),
            group,
            Always<int>().Then<int>((context, _) => throw Reader(context).MissingOperand()));
    }

    private static Parser<int> Number()
    {
        Parser<TextSpan> digits = Literals.Pattern(char.IsAsciiDigit);
        Parser<char> point = Literals.Char('.');
        Parser<TextSpan> mantissa =
            OneOf(Capture(digits.And(point.And(digits.Optional()).Optional())), Capture(point.And(digits)));
        Parser<TextSpan> exponent =
            Capture(Literals.AnyOf("eE", maxSize: 1).And(Literals.AnyOf("+-", maxSize: 1).Optional()).And(digits));
        return SkipWhiteSpace(Capture(mantissa.And(exponent.Optional())))
            .Then((context, text) => Reader(context).Number(double.Parse(text.Span, CultureInfo.InvariantCulture), text.Offset));
    }

    private static Parser<int> Superscript() =>
        SkipWhiteSpace(Capture(Literals.Char('⁻').Optional().And(Literals.AnyOf(Superscripts)))).Then((context, text) =>
        {
            double size = text.ToString().TrimStart('⁻')
                .Aggregate(0.0, (value, digit) => 10 * value + Superscripts.IndexOf(digit));
            return Reader(context).Number(text.Span[0] == '⁻' ? -size : size, text.Offset);
        });

    private static int Raise(ParseContext context, (int Base, int Exponent) power) =>
        power.Exponent == Absent ? power.Base : Reader(context).Apply(Operation.Power, power.Base, power.Exponent);

    private static Parser<string> Symbol(params string[] spellings) =>
        OneOf(spellings.Select(symbol => Terms.Text(symbol)).ToArray());

    private static Parser<string> Keyword(string word, string symbol) => OneOf(
        Terms.Pattern(ContinuesName).When((_, text) => text.Span.Equals(word, StringComparison.OrdinalIgnoreCase)).Then(word),
        Terms.Text(symbol));

    private static (Parser<string>, Func<ParseContext, int, int, int>) Infix(string symbol, Operation operation) =>
        (Symbol(symbol), (context, a, b) => Reader(context).Apply(operation, a, b));

    private static FormulaReader Reader(ParseContext context) => (FormulaReader)context;

    /// <summary>Wraps every recursive use of a rule, to bound the depth of the stack.</summary>
    private sealed class Nested(Parser<int> rule) : Parser<int>
    {
        public override bool Parse(ParseContext context, ref ParseResult<int> result)
        {
            Reader(context).Descend();
            bool matched = rule.Parse(context, ref result);
            Reader(context).Ascend();
            return matched;
        }
    }
}
