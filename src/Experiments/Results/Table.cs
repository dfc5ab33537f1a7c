using System.Globalization;

namespace Frames.Experiments;

/// <summary>Rows of texts and numbers under headings; null is an empty cell.</summary>
internal sealed record Table(IReadOnlyList<string> Headings, IEnumerable<object?[]> Rows)
{
    public string ToCsv() => string.Concat(Rows.Prepend([.. Headings]).Select(row => string.Join(',', row.Select(Cell)) + '\n'));

    private static string Cell(object? value)
    {
        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        return text.AsSpan().ContainsAny(",\"\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
