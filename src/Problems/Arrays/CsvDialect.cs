using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Frames.Problems;

/// <summary>Finds the separator and the decimal mark of a text, and splits it into cells.</summary>
internal sealed partial class CsvDialect
{
    private const int SampleLines = 200, SampleColumns = 2000;

    /// <summary>This many cells that show their decimal mark settle it for the file.</summary>
    private const int EnoughMarks = 1000;

    private readonly string text;

    /// <param name="text">The whole file.</param>
    /// <param name="separator">Overrides what the text suggests.</param>
    /// <param name="isContinental">Whether the text comes with one that has semicolons or decimal commas.</param>
    /// <exception cref="ProblemException">The commas could be decimal marks or thousands separators.</exception>
    public CsvDialect(string text, char? separator = null, bool isContinental = false)
    {
        Match declared = Declaration().Match(text);
        IsDeclared = declared.Success;
        Separator = IsDeclared ? declared.Groups[1].Value[0] : separator ?? FindSeparator(Sample(text));
        this.text = Separator == ' ' ? text.Replace('\t', ' ') : text;
        (DecimalMark, Note) = FindDecimalMark(isContinental || Separator == ';');
    }

    private delegate void CellAction(int line, int column, ReadOnlySpan<char> cell);

    public char Separator { get; }

    public char DecimalMark { get; }

    /// <summary>Names a cell whose decimal mark was a guess.</summary>
    public string? Note { get; }

    /// <summary>Whether the first line is Excel's <c>sep=;</c>.</summary>
    public bool IsDeclared { get; }

    /// <summary>The last lines that hold digits, and of those the ones without words if there are any.</summary>
    public static List<string> Sample(string text)
    {
        var lines = new Queue<string>();
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            if (line.ContainsAnyInRange('0', '9') && !Comment().IsMatch(line))
                lines.Enqueue(line[..Math.Min(line.Length, SampleColumns)].Trim(' ').ToString());
            if (lines.Count > SampleLines)
                lines.Dequeue();
        }

        List<string> plain = [.. lines.Where(line => !Word().IsMatch(line))];
        return plain.Count > 0 ? plain : [.. lines];
    }

    /// <summary>The rows that are neither blank nor comments.</summary>
    public List<CsvRow> Rows()
    {
        List<CsvRow> rows = [];
        List<double> values = [];
        Dictionary<int, (string, bool)> faults = [];
        int current = 0, integers = 0, cells = 0;
        ForEachCell((line, column, cell) =>
        {
            if (line != current)
                Close();
            current = line;
            cells = column + 1;
            double? value = NumberText.Parse(cell, DecimalMark);
            if (value is null && NumberText.IsBlank(cell))
                return;
            while (values.Count < column)
                values.Add(double.NaN);
            values.Add(value ?? double.NaN);
            if (!double.IsFinite(values[^1]))
                faults[column] = (cell.Trim().ToString(), value is null);
            else if (!cell.ContainsAny(".,eE"))
                integers++;
        });
        Close();
        return rows;

        void Close()
        {
            if (values.Count > 0)
                rows.Add(new CsvRow(current, [.. values], faults, integers, cells));
            faults = [];
            integers = 0;
            values.Clear();
        }
    }

    private static char FindSeparator(List<string> sample)
    {
        foreach (char separator in ";\t|")
        {
            // A tab beside another separator is only padding.
            int lines = sample.Count(line => line.Contains(separator) && (separator != '\t' || !PaddedComma().IsMatch(line)));
            if (2 * lines > sample.Count)
                return separator;
        }

        return 2 * sample.Count(line => SpacedNumbers().IsMatch(line) && !PaddedComma().IsMatch(line)) > sample.Count ? ' ' : ',';
    }

    private static string Place(int line, int column) => $"line {line}, column {column + 1}";

    private (char Mark, string? Note) FindDecimalMark(bool isContinental)
    {
        if (!isContinental && (!text.Contains(',') || (Separator == ',' && !text.Contains('"'))))
            return ('.', null);
        int points = 0, commas = 0;
        string? ambiguity = null, note = null;
        ForEachCell((line, column, cell) =>
        {
            char? mark = points + commas < EnoughMarks ? NumberText.DecimalMark(cell) : null;
            if (mark == '.')
                points++;
            else if (mark == ',')
                commas++;
            else if (mark == '?' && cell.Contains(','))
                ambiguity ??= $"{Place(line, column)}: the comma in '{cell.Trim()}' could mark decimals or thousands";
            else if (mark == '?' && isContinental)
                note ??= $"{Place(line, column)}: the point in '{cell.Trim()}' is taken for decimals, not thousands";
        });
        return points + commas > 0 ? (commas > points ? ',' : '.', null)
            : ambiguity is null ? ('.', note)
            : Separator == ';' ? (',', null)
            : throw new ProblemException($"{ambiguity}; save the numbers with decimal points and no grouping");
    }

    private void ForEachCell(CellAction action)
    {
        // A lone quote, as in a title, would swallow the rest of the file.
        bool unbalanced = text.AsSpan().Count('"') % 2 == 1;
        using SepReader reader = Sep.New(Separator).Reader(options => options with
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = unbalanced,
            Unescape = !unbalanced,
        }).FromText(text);
        int next = 1;
        foreach (SepReader.Row row in reader)
        {
            // The library's own line number is one too high for the first row of a text without a header.
            int line = next;
            next += 1 + row.Span.Count('\n');
            if (Comment().IsMatch(row.Span))
                continue;
            for (int i = 0, column = 0; i < row.ColCount; i++)
            {
                if (Separator != ' ' || !row[i].Span.IsEmpty)
                    action(line, column++, row[i].Span);
            }
        }
    }

    [GeneratedRegex("^\"?sep=([;,|\t :])", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    /// <summary>Comments and the declaration, but not a column named #, or error values such as #N/A and #DIV/0!.</summary>
    [GeneratedRegex("^\\s*(%|//|\"?sep=|#(?![,;]|N/A|NV|[A-Z/0]+[!?]))")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\p{L}{2}")]
    private static partial Regex Word();

    [GeneratedRegex(@"[0-9.] +[-+−.0-9]")]
    private static partial Regex SpacedNumbers();

    [GeneratedRegex("\\s,|,\\s|\",|,\"")]
    private static partial Regex PaddedComma();
}
