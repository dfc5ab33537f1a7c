namespace Frames;

/// <summary>
/// Finds what a plane domain encloses but leaves out: a region, a slit that does not reach the boundary, or a single point.
/// A seam is no boundary, so a hole may lie across it. The two sides of a periodic channel are no holes.
/// </summary>
internal static class Holes
{
    /// <summary>A point of some hole, or null if there is none.</summary>
    public static double[]? Find(Domain domain)
    {
        // The patches' lines cut the plane into corners, open edges and open cells, each wholly inside or outside.
        // Along an axis, odd numbers stand for the lines and even ones for the gaps, so the rim lies outside.
        double[] Lines(int axis) =>
            [.. domain.Patches.SelectMany(p => new[] { p[axis].Lower, p[axis].Upper }).Distinct().Order()];
        double[] xs = Lines(0), ys = Lines(1);
        int width = 2 * xs.Length + 1, height = 2 * ys.Length + 1;
        var known = new bool[width * height];
        foreach (Box patch in domain.Patches.Checked())
        {
            (int left, int right) = Within(xs, patch[0]);
            (int bottom, int top) = Within(ys, patch[1]);
            for (int row = bottom; row < top; row++)
                known.AsSpan(row * width + left, right - left).Fill(true);
        }

        List<(int From, int To)> joints = [];
        foreach (Seam seam in domain.Seams)
        {
            (int step, int length) = seam.Axis == 0 ? (1, width) : (width, height);
            (int across, int count) = seam.Axis == 0 ? (width, height) : (1, width);
            for (int start = 0; start < count * across; start += across)
            {
                // Both end lines are the seam, which is inside where its two sides are. There is no rim beyond it.
                int first = start + step, last = start + (length - 2) * step;
                known[first] = known[last] = known[first + step] && known[last - step];
                known[first - step] = known[last + step] = true;
                joints.AddRange((first, last), (last, first));
            }
        }

        // Flood the outside from the rim. Stepping off the end of a row lands on the rim too.
        ILookup<int, int> beyond = joints.ToLookup(joint => joint.From, joint => joint.To);
        bool IsOnRim(int at) => at < width || at >= known.Length - width || at % width == 0 || at % width == width - 1;
        var pending = new Queue<int>(Enumerable.Range(0, known.Length).Where(at => IsOnRim(at) && !known[at]));
        while (pending.TryDequeue(out int at))
        {
            Deadline.Check();
            foreach (int next in (ReadOnlySpan<int>)[at - 1, at + 1, at - width, at + width, .. beyond[at]])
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
