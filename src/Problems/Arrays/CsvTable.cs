using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Frames.Problems;

/// <summary>Finds the block of numbers in a spreadsheet's text: below titles and headers, and beside labels.</summary>
internal static partial class CsvTable
{
    /// <exception cref="ProblemException">There is no such block, or a cell of it is no finite number.</exception>
    public static MatrixFile Read(string text, VectorHint? vector)
    {
        var dialect = new CsvDialect(text, isContinental: vector?.IsContinental == true);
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

        string? doubt = top > 0 ? DamagedRow(all[top - 1], left, width) : null;
        if (IsHeaderOfNumbers(rows, left, width))
        {
            top++;
            rows = all[top..];
        }

        List<string> notes = top == 0 ? []
            : top == 1 ? [$"line {all[0].Line} is taken as a header"]
            : [$"the lines up to {all[top - 1].Line} are taken as a header"];
        if (dialect.Note is string note)
            notes.Add(note);
        if (top > 0 && left + 1 < width && IsIndex(all[top - 1], rows, left, width, isVector: vector is not null))
        {
            notes.Add($"column {left + 1} is taken as the rows' numbers");
            if (all[top - 1].Values.Length < width - 1 || (all[top - 1].IsEmpty(left) && all[top - 1].IsEmpty(width - 1)))
                doubt ??= $"column {left + 1} could be data or the rows' numbers; delete it, or else the lines above the numbers";
            left++;
        }

        (left, width) = WithoutLabels(rows, left, width, top > 0 ? all[top - 1] : null, notes);

        // In a single column, an empty cell cannot be told from a blank line.
        if (width - left == 1
            && rows.Zip(rows.Skip(1)).FirstOrDefault(pair => pair.Second.Line > pair.First.Line + 1) is ({ } gap, _))
        {
            notes.Add($"line {gap.Line + 1} is empty, and is skipped");
            doubt ??= $"line {gap.Line + 1}, column {left + 1}: the cell is empty";
        }

        var file = new MatrixFile(Block(rows, left, width))
        {
            Notes = notes,
            Doubt = doubt,
            IsContinental = dialect.Separator == ';' || dialect.DecimalMark == ',',
        };
        if (top > 0 || rows.Count == 1 || !rows[0].Counts(left, 0) || rows[0].Integers != width - left)
            return file;

        // 0, 1, 2, … is likely a header above non-integers, or if it is long and the next row does not continue the count.
        bool isLikely = rows.Skip(1).All(row => row.Integers == 0) || (width - left > 4 && !rows[1].Counts(left, width - left));
        notes = [.. notes, $"line {rows[0].Line} is taken as a header that numbers the columns"];
        MatrixFile bare = file with { Matrix = Block(rows[1..], left, width), Notes = notes };
        return file with { WithoutCountingRow = bare, IsHeaderLikely = isLikely };
    }

    /// <summary>A line for each row, with no header.</summary>
    public static byte[] Write(IReadOnlyList<IReadOnlyList<double>> columns)
    {
        string Line(int row) => string.Join(',', columns.Select(column => column[row].ToString(CultureInfo.InvariantCulture)));
        return Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, columns[0].Count).Select(row => Line(row) + '\n')));
    }

    /// <summary>Whether a first row of numbers with an empty corner names the columns, as the first column the rows.</summary>
    private static bool IsHeaderOfNumbers(List<CsvRow> rows, int left, int width)
    {
        if (rows.Count == 1 || left + 1 == width || !rows[0].IsEmpty(left))
            return false;
        List<CsvRow> below = rows[1..];
        return AreLabels(below, left)
            || (rows[0].Counts(left + 1, 0) && (Counts(below, left) || (width - left > 3 && AreKeys(below, left))))
            || (rows[0].Counts(left + 1, 1) && width - left > 3 && below.Count > 2 && Counts(below, left));
    }

    /// <summary>
    /// Whether the first column numbers the rows. Its header is then empty, as from pandas; missing, as from R's
    /// <c>write.table</c>; or a word for that.
    /// </summary>
    private static bool IsIndex(CsvRow header, List<CsvRow> rows, int left, int width, bool isVector)
    {
        bool isFull = header.Values.Length == width;
        return header.IsEmpty(left) ? Counts(rows, left) || (isFull && AreKeys(rows, left))
            : isFull ? header.IsText(left) && IndexName().IsMatch(header.Text(left)) && AreKeys(rows, left)
            : header.Cells == width - 1 && header.Values.Length == width - 1 && (width - left > 2 || isVector)
                && rows.Count > 2 && Counts(rows, left);
    }

    /// <summary>A line like "Year,2024" above the table. One as wide as the table is rather a row with a typing error.</summary>
    private static bool IsHeading(CsvRow row, int width, CsvRow last) =>
        row != last && row.Texts > last.Texts && (row.Values.Length != width || 2 * row.Texts > width);

    /// <summary>The fault in a heading that is as wide as the table and holds numbers, as a damaged first row would.</summary>
    private static string? DamagedRow(CsvRow heading, int left, int width)
    {
        int[] columns = [.. Enumerable.Range(left, width - left)];
        bool hasNumbers = columns.Length == 1 ? NumberText.IsNumberLike(heading.Text(left)) : columns.Any(heading.IsNumber);
        int text = columns.FirstOrDefault(heading.IsText, -1);
        return hasNumbers && text >= 0 && heading.Values.Length >= width
            ? $"line {heading.Line}, column {text + 1}: {NumberText.Fault(heading.Text(text), isText: true)}"
            : null;
    }

    /// <summary>Leaves out the columns of text at either side. An empty column at the end stays if the header names it.</summary>
    private static (int Left, int Width) WithoutLabels(List<CsvRow> rows, int left, int width, CsvRow? header, List<string> notes)
    {
        if (rows.All(row => row.Cells > width && row.IsEmpty(width)))
        {
            if (header?.IsEmpty(width) == false)
                return (left, width + 1);
            notes.Add($"column {width + 1} is empty, and is skipped");
        }

        // In a single row, a first cell such as 1O is a slip of the pen.
        bool isSlip = rows is [CsvRow only] && only.Text(left) is [>= '0' and <= '9', ..];
        while (left + 1 < width && !isSlip && AreLabels(rows, left))
        {
            notes.Add($"column {left + 1} is taken as labels");
            left++;
        }

        while (left + 1 < width && rows.Count > 1 && AreLabels(rows, width - 1))
        {
            notes.Add($"column {width} is taken as labels");
            width--;
        }

        return (left, width);
    }

    /// <summary>A column like 5%, 7% is meant as numbers, and must not vanish.</summary>
    private static bool AreLabels(List<CsvRow> rows, int column) =>
        rows.All(row => row.IsText(column)) && !rows.All(row => NumberText.IsQuantity(row.Text(column)));

    /// <summary>Whether a column holds different whole numbers, as an index does after sorting or filtering.</summary>
    private static bool AreKeys(List<CsvRow> rows, int column) =>
        rows.All(row => row.IsNumber(column) && double.IsInteger(row.Values[column]) && row.Values[column] >= 0)
        && rows.DistinctBy(row => row.Values[column]).Count() == rows.Count;

    /// <summary>Whether a column counts the rows, from 0 or 1.</summary>
    private static bool Counts(List<CsvRow> rows, int column) =>
        rows.Index().All(row => row.Item.IsNumber(column) && row.Item.Values[column] == rows[0].Values[column] + row.Index)
        && rows[0].Values[column] is 0 or 1;

    private static DenseArray Block(List<CsvRow> rows, int left, int width)
    {
        foreach (CsvRow row in rows)
        {
            for (int column = left; column < Math.Max(width, row.Values.Length); column++)
            {
                if (column < width ? row.IsNumber(column) && double.IsFinite(row.Values[column]) : !row.IsNumber(column))
                    continue;
                string cause = column >= width ? $"this row has {row.Values.Length} cells, and the others end at {width}"
                    : row.IsEmpty(column) ? "the cell is empty"
                    : NumberText.Fault(row.Faults[column].Cell, row.IsText(column));
                throw new ProblemException($"line {row.Line}, column {column + 1}: {cause}");
            }
        }

        return DenseArray.Of(rows.Count, width - left, (i, j) => rows[i].Values[left + j]);
    }

    /// <summary>
    /// A single column has no separators that show its dialect, so its 1,5 looks like two cells. It is one cell if the
    /// matrix has decimal commas too, or if some line cannot be a pair of integers.
    /// </summary>
    private static bool IsColumnWithDecimalCommas(string text, VectorHint vector)
    {
        List<string> lines = CsvDialect.Sample(text);
        if (!lines.Any(line => line.Contains(',')) || !lines.All(DecimalComma().IsMatch)
            || (lines.Count == 1 && vector.Length == 2))
            return false;
        if (text.Split('\n', '\r')[0].Split(',') is [string corner, _] && IndexName().IsMatch(corner.Trim('"')))
            return false;
        if (vector.IsContinental || lines.Any(line => !line.Contains(',') || NoPairOfIntegers().IsMatch(line)))
            return true;
        throw new ProblemException($"'{lines[0]}' could be two cells or one with a decimal comma. The data must be one row or "
            + "one column; for decimal commas, put the line 'sep=;' first");
    }

    [GeneratedRegex(@"^[-+−]?([0-9]+|[0-9]{1,3}(\.[0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^(|#|id|idx|index|n[or]\.?|row|row[ ._]?(id|names?)|unnamed: 0)$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexName();

    [GeneratedRegex(@"^[-−]0,|,0[0-9]|,[0-9]{6}")]
    private static partial Regex NoPairOfIntegers();
}
