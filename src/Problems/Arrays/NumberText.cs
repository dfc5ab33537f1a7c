using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Frames.Problems;

/// <summary>Numbers as spreadsheets and other programs write them.</summary>
internal static partial class NumberText
{
    /// <summary>
    /// The value, or null for text. Infinities and the markers of missing values are numbers that are not finite.
    /// </summary>
    public static double? Parse(ReadOnlySpan<char> cell, char decimalMark = '.')
    {
        if (decimalMark == '.' && Plain(cell) is double plain)
            return plain;
        string text = Tidy(cell);
        char group = decimalMark == '.' ? ',' : '.';
        if (Grouped().Match(text) is { Success: true } match && match.Groups["mark"].Value[0] is char mark && mark != decimalMark)
            text = text.Replace(mark.ToString(), "");
        if (text.Contains(group))
            return null;
        return Plain(text.Replace(',', '.').Replace('D', 'e').Replace('d', 'e'))
            ?? (NotFinite().IsMatch(text) ? double.NaN : null);
    }

    /// <summary>The decimal mark that a cell proves. A cell like 1,234 proves nothing, and yields '?'.</summary>
    public static char? DecimalMark(ReadOnlySpan<char> cell)
    {
        int last = cell.LastIndexOfAny('.', ',');
        if (last < 0)
            return null;
        char mark = cell[last];
        char other = mark == '.' ? ',' : '.';
        return (Parse(cell, mark), cell.Length - last < 4 ? null : Parse(cell, other)) switch
        {
            (null, null) => null,
            (_, null) => mark,
            (null, _) => other,
            _ => '?',
        };
    }

    /// <summary>Whether a cell holds nothing but white space and invisible characters.</summary>
    public static bool IsBlank(ReadOnlySpan<char> cell) => Tidy(cell).Length == 0;

    /// <summary>Why a text, or a number that is not finite, cannot be used.</summary>
    public static string Fault(string cell, bool isText) => $"{Spelling.Quote(cell)} is not a {(isText ? "" : "finite ")}number";

    /// <summary>Whether a text is a number with a unit, a bracket or a remark, such as 5%, $3 or 1.5 kg.</summary>
    public static bool IsQuantity(string text) => Quantity().IsMatch(text);

    /// <summary>Whether a text is more likely a damaged number than a name: a quantity, or one that holds a decimal.</summary>
    public static bool IsNumberLike(string text) => IsQuantity(text) || DecimalInText().IsMatch(text);

    private static double? Plain(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static string Tidy(ReadOnlySpan<char> cell) =>
        (Ascii.IsValid(cell) ? cell.ToString() : Spelling.Plain(cell.ToString())).Trim().Trim('"').TrimStart('\'');

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<mark>[., '’])[0-9]{3}(\k<mark>[0-9]{3})*([.,][0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^(?!\d+\p{L})[-+−<>(\[{\s\p{Sc}]*\d+([.,]\d{3})*([.,]\d+)?([eE][-+]?\d+)?(\D*|\s*#.*)$")]
    private static partial Regex Quantity();

    [GeneratedRegex(@"\d[.,．]\d")]
    private static partial Regex DecimalInText();

    [GeneratedRegex(@"^([+-]?(inf|infinity|∞|nan)|n/?a|null|none|#n/a|#nv|#[a-z/0]+[!?])$", RegexOptions.IgnoreCase)]
    private static partial Regex NotFinite();
}
