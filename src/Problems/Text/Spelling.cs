using System.Globalization;

namespace Frames.Problems;

/// <summary>Makes sense of what people type and paste.</summary>
internal static class Spelling
{
    public const string DecimalCommaHint = "write decimals with a point, not a comma";

    private const int MaxQuoted = 40;

    /// <summary>The keyboard's character for a typeset one. It is one for one, so places in the text stay as they are.</summary>
    public static char Plain(char c) => c switch
    {
        '−' or '–' or '‐' or '‑' or '‒' => '-',
        '×' or '·' or '⋅' or '∙' or '∗' => '*',
        '÷' or '∕' or '⁄' => '/',
        _ when char.IsWhiteSpace(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format => ' ',
        _ => c,
    };

    public static string Plain(string text) => string.Concat(text.Select(Plain));

    /// <summary>A user's word for a message: in quotes, short, and on one line.</summary>
    public static string Quote(string word) => $"'{OneLine(word, MaxQuoted)}'";

    /// <summary>The text with its control characters spelt out, so that a terminal does not act on them.</summary>
    public static string OneLine(string text, int maxLength) =>
        string.Concat(text.Take(maxLength).Select(c => char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))
        + (text.Length > maxLength ? "…" : "");

    /// <summary>Whether the character at an offset is a comma between two digits.</summary>
    public static bool IsDecimalComma(string text, int offset) =>
        offset > 0 && offset + 1 < text.Length && text[offset] == ','
            && char.IsAsciiDigit(text[offset - 1]) && char.IsAsciiDigit(text[offset + 1]);

    /// <summary>"did you mean …?" with the nearest of the known words, or null if none is near.</summary>
    public static string? Suggest(string word, IEnumerable<string> known)
    {
        int reach = word.Length <= MaxQuoted ? (word.Length + 1) / 3 : 0;
        return known
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= reach)
            .Select(candidate => (Word: candidate, Distance: Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(candidate => candidate.Distance <= reach)
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => $"did you mean '{candidate.Word}'?")
            .FirstOrDefault();
    }

    /// <summary>The fewest insertions, deletions, replacements and swaps of neighbours between two words.</summary>
    private static int Distance(string a, string b)
    {
        if (a.Length > MaxQuoted)
            return int.MaxValue;
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
