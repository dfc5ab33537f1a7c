using System.Globalization;
using System.Text;

namespace Frames.Problems;

/// <summary>The points of a grid as comma-separated values, with the shortest decimals that read back exactly.</summary>
internal static class CsvFile
{
    /// <summary>Room for the longest double and its separator.</summary>
    private const int BytesPerNumber = 32;

    public static void Write(SampleGrid grid, Stream stream)
    {
        stream.Write(Encoding.UTF8.GetBytes($"{string.Join(',', grid.Headings)},level\n"));

        // In 1D the rows draw the graph; the sort is stable, so the two sides of a jump stay in order.
        IEnumerable<int> points = Enumerable.Range(0, grid.PointCount);
        Span<byte> row = stackalloc byte[BytesPerNumber * (grid.Headings.Length + 1)];
        foreach (int point in grid.Dimension == 1 ? points.OrderBy(point => grid.Column(0)[point]) : points)
        {
            int length = 0;
            for (int column = 0; column <= grid.Headings.Length; column++)
            {
                bool last = column == grid.Headings.Length;

                // Adding zero turns −0 into 0.
                double number = last ? grid.PointLevels[point] : grid.Column(column)[point] + 0.0;
                number.TryFormat(row[length..], out int written, default, CultureInfo.InvariantCulture);
                length += written;
                row[length++] = (byte)(last ? '\n' : ',');
            }

            stream.Write(row[..length]);
        }
    }
}
