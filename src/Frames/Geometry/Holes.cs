namespace Frames;

/// <summary>
/// Finds what a plane domain encloses but leaves out: a region, a slit that does not reach the boundary, or a single point.
/// </summary>
internal static class Holes
{
    /// <summary>A point of some hole, or null if every part of the domain is simply connected.</summary>
    public static double[]? Find(Domain domain)
    {
        // The patches' lines cut the plane into corners, open edges and open cells, each wholly inside or outside.
        // Along an axis, odd numbers stand for the lines and even ones for the gaps, so the rim lies outside.
        double[] Lines(int axis) =>
            [.. domain.Patches.SelectMany(p => new[] { p[axis].Lower, p[axis].Upper }).Distinct().Order()];
        double[] xs = Lines(0), ys = Lines(1);
        int width = 2 * xs.Length + 1, height = 2 * ys.Length + 1;
        var known = new bool[width * height];
        foreach (Box patch in domain.Patches)
        {
            (int left, int right) = Within(xs, patch[0]);
            (int bottom, int top) = Within(ys, patch[1]);
            for (int row = bottom; row < top; row++)
                known.AsSpan(row * width + left, right - left).Fill(true);
        }

        // Flood the outside from a corner of the rim. Stepping off the end of a row lands on the rim too.
        for (var pending = new Queue<int>([0]); pending.TryDequeue(out int at);)
        {
            foreach (int next in (ReadOnlySpan<int>)[at - 1, at + 1, at - width, at + width])
            {
                if (next < 0 || next >= known.Length || known[next])
                    continue;
                known[next] = true;
                pending.Enqueue(next);
            }
        }

        int hole = Array.IndexOf(known, false);
        return hole < 0 ? null : [xs[hole % width / 2], ys[hole / width / 2]];
    }

    private static (int Start, int End) Within(double[] lines, Interval side) =>
        (2 * Array.BinarySearch(lines, side.Lower) + 2, 2 * Array.BinarySearch(lines, side.Upper) + 1);
}
