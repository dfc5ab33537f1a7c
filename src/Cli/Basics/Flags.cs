using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>Options that read the same in every locale, and say what they expect.</summary>
internal static class Flags
{
    public static Option<double?> Positive(string name, string placeholder, string description) =>
        Number<double>(name, placeholder, description, "a number greater than 0", value => value > 0 && double.IsFinite(value));

    public static Option<double?> NotNegative(string name, string placeholder, string description) =>
        Number<double>(name, placeholder, description, "a number of at least 0", value => value >= 0 && double.IsFinite(value));

    public static Option<T?> Whole<T>(string name, string placeholder, string description, T least)
        where T : struct, IBinaryInteger<T> =>
        Number<T>(name, placeholder, description, $"a whole number of at least {least}", value => value >= least);

    public static Option<T?> Choice<T>(string name, string placeholder, string description)
        where T : struct, Enum
    {
        Dictionary<string, T> choices = Enum.GetValues<T>().ToDictionary(Keyword.Of, StringComparer.OrdinalIgnoreCase);
        string all = string.Join(", ", choices.Keys);
        return Create<T>(
            name,
            placeholder,
            $"{description}: {all}. Default: {Keyword.Of(default(T))}.",
            text => choices.TryGetValue(text, out T choice) ? choice : null,
            text => $"one of {all}, not {Spelling.Quote(text)}");
    }

    private static Option<T?> Number<T>(
        string name, string placeholder, string description, string expected, Func<T, bool> allowed)
        where T : struct, INumber<T> => Create<T>(
            name,
            placeholder,
            description,
            text => T.TryParse(Spelling.Plain(text), NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
                && allowed(value) ? value : null,
            text => $"{expected}, not {Spelling.Quote(text)}"
                + (typeof(T) == typeof(double) && text.Contains(',') ? $"; {Spelling.DecimalCommaHint}" : ""));

    public static Option<T?> Create<T>(
        string name, string placeholder, string description, Func<string, T?> parse, Func<string, string> needs)
        where T : struct => new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                T? value = parse(text);
                if (value is null)
                    result.AddError($"{name} needs {needs(text)}");
                return value;
            },
        };
}
