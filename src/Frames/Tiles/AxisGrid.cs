namespace Frames;

/// <summary>The coarsest tiles of a patch along one axis.</summary>
/// <param name="lines">Their ends.</param>
/// <param name="widths">Their widths free of the ends' round-off, so that equal tiles are seen to be equal.</param>
internal sealed class AxisGrid(double[] lines, double[] widths)
{
    public int Count => widths.Length;

    public Interval this[int root] => new(lines[root], lines[root + 1]);

    /// <summary>Cuts each gap between the <paramref name="corners"/> into equal tiles of about the given width.</summary>
    public static AxisGrid Through(IReadOnlyList<double> corners, double width)
    {
        List<double> lines = [], widths = [];
        for (int i = 1; i < corners.Count; i++)
        {
            double length = corners[i] - corners[i - 1];
            int count = (int)TilesIn(length, width);
            for (int k = 0; k < count; k++)
            {
                lines.Add(corners[i - 1] + length * k / count);
                widths.Add(Divides(width, length) ? width : length / count);
            }
        }

        return new AxisGrid([.. lines, corners[^1]], [.. widths]);
    }

    /// <summary>Rounds a little low, so that round-off does not decide between two counts.</summary>
    public static double TilesIn(double length, double width) => Math.Max(1, Math.Floor(length / width + 0.5001));

    public static bool Divides(double width, double length) => Math.Abs(length / TilesIn(length, width) - width) <= 1e-10 * width;

    public double Width(long tile, int depth) => widths[tile >> depth];

    /// <summary>The root that holds a coordinate, or else the nearest.</summary>
    public int Find(double x)
    {
        int found = Array.BinarySearch(lines, x);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Count - 1);
    }

    /// <summary>A coordinate in units of roots, clamped to the patch; a whole number on a line of the grid.</summary>
    public double Locate(double x)
    {
        int root = Find(x);
        return root + Math.Clamp((x - lines[root]) / this[root].Length, 0, 1);
    }
}
