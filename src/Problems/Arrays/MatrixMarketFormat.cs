using System.Globalization;
using System.Text;

namespace Frames.Problems;

/// <summary>Matrix Market files: array or coordinate; real, integer or pattern; general, symmetric or skew-symmetric.</summary>
internal static class MatrixMarketFormat
{
    private const string Banner = "%%MatrixMarket";

    public static bool Recognises(string text) =>
        text.AsSpan().TrimStart() is ['%', .. var rest]
            && rest.TrimStart("% ").StartsWith(Banner.AsSpan(2), StringComparison.OrdinalIgnoreCase);

    /// <exception cref="ProblemException">The file is malformed; the message names the line.</exception>
    public static SparseArray Read(string text)
    {
        using IEnumerator<Line> lines = Lines(text).GetEnumerator();
        lines.MoveNext();

        // The factor from an entry to its mirror image: 1 if symmetric, −1 if skew-symmetric, and else 0.
        (bool coordinate, bool pattern, int mirror) = Kind(lines.Current);
        Line size = lines.MoveNext() ? lines.Current : throw new ProblemException("the line with the size is missing");
        size.Expect(coordinate ? 3 : 2, coordinate ? "rows, columns and entries" : "rows and columns");
        (int rows, int columns) = NumberArray.CheckedSize(size.Whole(0), size.Whole(1));
        if (mirror != 0 && rows != columns)
            throw size.Fault($"a symmetric matrix must be square, not {rows} × {columns}");
        long count = coordinate ? size.Whole(2) : mirror == 0 ? (long)rows * columns : rows * (rows + (long)mirror) / 2;

        List<(int Row, int Column, double Value)> entries = [];
        (int words, string layout) = pattern ? (2, "row and column")
            : coordinate ? (3, "row, column and value")
            : (1, "one value");
        HashSet<(int, int)> listed = [];

        // An array lists its columns from the top, or else only their part in the lower triangle.
        int FirstRow(int j) => mirror switch { 0 => 0, > 0 => j, < 0 => j + 1 };
        int row = FirstRow(0);
        int column = 0;
        long found = 0;
        while (lines.MoveNext())
        {
            Line line = lines.Current;
            found++;
            if (found > count)
                throw line.Fault($"there are more than the {count} entries that line {size.Number} announces");
            line.Expect(words, layout);
            if (coordinate)
                (row, column) = (line.Index(0, rows, "row"), line.Index(1, columns, "column"));
            double value = pattern ? 1 : line.Value(line.Words.Length - 1);
            bool isMirrored = mirror != 0 && row != column;
            if (coordinate && isMirrored)
            {
                if (listed.Contains((column, row)))
                    throw line.Fault("the mirror image of this entry is listed too; a symmetric file holds one triangle");
                listed.Add((row, column));
            }

            if (mirror < 0 && row == column && value != 0)
                throw line.Fault("a skew-symmetric matrix has zeros on its diagonal");
            if (value != 0)
                entries.Add((row, column, value));
            if (value != 0 && isMirrored)
                entries.Add((column, row, mirror * value));
            if (coordinate)
                continue;

            row++;
            if (row == rows)
            {
                column++;
                row = FirstRow(column);
            }
        }

        return found == count
            ? new SparseArray(rows, columns, entries)
            : throw size.Fault($"{count} entries are announced, but the file ends after {found}");
    }

    public static byte[] Write(IReadOnlyList<IReadOnlyList<double>> columns) => Encoding.ASCII.GetBytes(
        $"{Banner} matrix array real general\n{columns[0].Count} {columns.Count}\n"
        + string.Concat(
            columns.SelectMany(column => column).Select(value => value.ToString(CultureInfo.InvariantCulture) + '\n')));

    private static (bool Coordinate, bool Pattern, int Mirror) Kind(Line banner)
    {
        string[] words = [.. banner.Words.Select(word => word.ToLowerInvariant()).SkipWhile(word => word != "matrix")];
        if (words.Contains("complex"))
            throw banner.Fault("complex matrices are not supported");
        if (words is not [_, "coordinate" or "array", "real" or "double" or "integer" or "unsigned-integer" or "pattern", ..]
            or [_, "array", "pattern", ..])
        {
            throw banner.Fault($"expected '{Banner} matrix', then coordinate or array, then real, integer or pattern");
        }

        return (words[1] == "coordinate", words[2] == "pattern", words.ElementAtOrDefault(3) switch
        {
            null or "general" => 0,
            "symmetric" or "hermitian" => 1,
            "skew-symmetric" => -1,
            string other => throw banner.Fault($"expected general, symmetric or skew-symmetric, not {Spelling.Quote(other)}"),
        });
    }

    /// <summary>The banner, and then the lines that are neither blank nor comments.</summary>
    private static IEnumerable<Line> Lines(string text)
    {
        using var reader = new StringReader(text);
        bool first = true;
        for (int number = 1; reader.ReadLine() is string line; number++)
        {
            string[] words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0 || (!first && words[0][0] == '%'))
                continue;
            first = false;
            yield return new Line(number, words);
        }
    }

    private sealed record Line(int Number, string[] Words)
    {
        public ProblemException Fault(string cause) => new($"line {Number}: {cause}");

        public void Expect(int count, string what)
        {
            if (Words.Length != count)
                throw Fault($"expected {what}, not {Spelling.Quote(string.Join(' ', Words))}");
        }

        public long Whole(int word) =>
            long.TryParse(Words[word], NumberStyles.Float, CultureInfo.InvariantCulture, out long value) && value >= 0
                ? value
                : throw Fault($"{Spelling.Quote(Words[word])} is not a whole number of at least 0");

        public int Index(int word, int count, string noun) => Whole(word) is long index && index >= 1 && index <= count
            ? (int)index - 1
            : throw Fault($"{noun} {Words[word]} lies outside 1 to {count}");

        public double Value(int word)
        {
            double? value = Words[word].Contains(',') ? null : NumberText.Parse(Words[word]);
            return value is double number && double.IsFinite(number)
                ? number
                : throw Fault(NumberText.Fault(Words[word], isText: value is null));
        }
    }
}
