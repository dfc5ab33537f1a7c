using System.Text.RegularExpressions;
using Frames.Recovery;

namespace Frames.Cli.Recover;

/// <summary>Finds the block of numbers in a spreadsheet's text: below titles and headers, and beside labels.</summary>
internal static partial class CsvTable
{
    /// <exception cref="ProblemException">There is no such block, or a cell of it is no finite number.</exception>
    public static MatrixFile Read(string text, VectorHint? vector)
    {
        var dialect = new CsvDialect(text);
        if (vector is not null && dialect is { Separator: ',', IsDeclared: false } && IsColumnWithDecimalCommas(text, vector))
            dialect = new CsvDialect(text, ';');
        List<CsvRow> all = dialect.Rows();
        CsvRow[] numeric = [.. all.Where(row => Enumerable.Range(0, row.Values.Length).Any(row.IsNumber))];
        if (numeric.Length == 0)
            throw new ProblemException(all.Count == 0 ? "the file is empty" : "the file holds no numbers");

        int width = numeric.Reverse().CountBy(row => row.Values.Length).MaxBy(group => (group.Value, group.Key)).Key;
        int top = all.FindIndex(row => numeric.Contains(row) && !IsHeading(row, width, numeric[^1]));
        List<CsvRow> rows = all[top..];
        int left = Enumerable.Range(0, width).First(column => !rows.All(row => row.IsEmpty(column)));

        // pandas and R leave the corner empty, above an index that counts the rows.
        bool Indexed(List<CsvRow> below) => left + 1 < width && (Counts(below, left, 0) || Counts(below, left, 1));
        if (top == 0 && rows.Count > 1 && rows[0].IsEmpty(left) && Counts(rows[0], left + 1) && Indexed(rows[1..]))
            rows = all[++top..];
        List<string> notes = top == 0 ? []
            : top == 1 ? [$"line {all[0].Line} is taken as a header"]
            : [$"the lines up to {all[top - 1].Line} are taken as a header"];
        if (top > 0 && all[top - 1].IsEmpty(left) && Indexed(rows))
            notes.Add($"column {++left} is taken as the rows' numbers");
        (left, width) = WithoutLabels(rows, left, width, top > 0 ? all[top - 1] : null, notes);

        // In a single column, an empty cell cannot be told from a blank line.
        if (width - left == 1
            && rows.Zip(rows.Skip(1)).FirstOrDefault(pair => pair.Second.Line > pair.First.Line + 1) is ({ } gap, _))
            notes.Add($"line {gap.Line + 1} is empty, and is skipped");
        var file = new MatrixFile(Block(rows, left, width))
        {
            Notes = notes,
            IsContinental = dialect.Separator == ';' || dialect.DecimalMark == ',',
            StartsCounting = top == 0 && rows.Count > 1 && Counts(rows[0], left) && rows[0].Integers == width - left,
        };
        if (!file.StartsCounting || rows.Skip(1).Any(row => row.Integers > 0))
            return file;
        notes = [.. notes, $"line {rows[0].Line} is taken as a header that numbers the columns"];
        return file with { WithoutCountingRow = file with { Matrix = Block(rows[1..], left, width), Notes = notes } };
    }

    /// <summary>A line like "Year,2024" above the table. One as wide as the table is rather a row with a typing error.</summary>
    private static bool IsHeading(CsvRow row, int width, CsvRow last) =>
        row != last && row.Texts > last.Texts && (row.Values.Length != width || 2 * row.Texts > width);

    /// <summary>Leaves out the columns of text at either side. An empty column at the end stays if the header names it.</summary>
    private static (int Left, int Width) WithoutLabels(List<CsvRow> rows, int left, int width, CsvRow? header, List<string> notes)
    {
        if (rows.All(row => row.Cells > width && row.IsEmpty(width)))
        {
            if (header?.IsEmpty(width) == false)
                return (left, width + 1);
            notes.Add($"column {width + 1} is empty, and is skipped");
        }

        while (left + 1 < width && rows.All(row => row.IsText(left)))
            notes.Add($"column {++left} is taken as labels");
        while (left + 1 < width && rows.Count > 1 && rows.All(row => row.IsText(width - 1)))
            notes.Add($"column {width--} is taken as labels");
        return (left, width);
    }

    private static bool Counts(CsvRow row, int left) =>
        row.Values.Length > left && row.Values.Skip(left).Index().All(cell => cell.Item == cell.Index);

    private static bool Counts(List<CsvRow> rows, int column, int start) =>
        rows.Index().All(row => row.Item.IsNumber(column) && row.Item.Values[column] == start + row.Index);

    private static DenseMatrix Block(List<CsvRow> rows, int left, int width)
    {
        foreach (CsvRow row in rows)
        {
            for (int column = left; column < Math.Max(width, row.Values.Length); column++)
            {
                if (column < width ? row.IsNumber(column) && double.IsFinite(row.Values[column]) : !row.IsNumber(column))
                    continue;
                string cause = column >= width ? $"this row has {row.Values.Length} cells, and the others end at {width}"
                    : row.IsEmpty(column) ? "the cell is empty"
                    : row.Faults[column].Cause;
                throw new ProblemException($"line {row.Line}, column {column + 1}: {cause}");
            }
        }

        return DenseMatrix.Of(rows.Count, width - left, (i, j) => rows[i].Values[left + j]);
    }

    /// <summary>
    /// A single column has no separators to betray its dialect, so its 1,5 looks like two cells. It is one if the matrix
    /// is written that way, or if something speaks against two columns of integers.
    /// </summary>
    private static bool IsColumnWithDecimalCommas(string text, VectorHint vector)
    {
        List<string> lines = CsvDialect.Sample(text);
        if (!lines.Any(line => line.Contains(',')) || !lines.All(DecimalComma().IsMatch)
            || (lines.Count == 1 && vector.Length == 2))
            return false;
        if (vector.IsContinental || lines.Any(line => !line.Contains(',') || NoPairOfIntegers().IsMatch(line)))
            return true;
        throw new ProblemException($"'{lines[0]}' could be two cells or one with a decimal comma. The data must be one row or "
            + "one column; for decimal commas, put the line 'sep=;' first");
    }

    [GeneratedRegex(@"^[-+−]?([0-9]+|[0-9]{1,3}(\.[0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^[-−]0,|,0[0-9]|,[0-9]{6}")]
    private static partial Regex NoPairOfIntegers();
}
