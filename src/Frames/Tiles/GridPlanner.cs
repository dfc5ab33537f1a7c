namespace Frames;

/// <summary>
/// Chooses each patch's coarsest grid of nearly square tiles. Overlapping patches get matching grids, with a line
/// through every corner, unless close corners would make those too fine; then each gets a uniform grid of its own.
/// </summary>
internal static class GridPlanner
{
    /// <summary>The most roots in all: a domain beyond this is too slender for isotropic elements.</summary>
    private const int MaxRoots = 100_000;

    /// <summary>The most that matching tiles may differ in width.</summary>
    private const double MaxStretch = 1.55;

    /// <param name="boxes">The patches.</param>
    /// <param name="across">The fewest tiles across a patch.</param>
    /// <param name="uniform">Whether the basis needs equal cells along each axis of a patch.</param>
    /// <param name="match">Whether to try for matching grids at all.</param>
    public static (Patch[] Patches, bool Matching) Plan(IReadOnlyList<Box> boxes, int across, bool uniform, bool match)
    {
        int dimension = boxes[0].Dimension;
        int[][] neighbours = [.. boxes.Select((box, i) => Enumerable.Range(0, boxes.Count).Where(j => j != i && box.Overlaps(boxes[j])).ToArray())];
        double[][][] corners = [.. boxes.Select(box => box.Sides.ToArray().Select(side => new[] { side.Lower, side.Upper }).ToArray())];
        double[] widths = [.. boxes.Select(box => box.ShortestSide / across)];
        double ownRoots = corners.Select((patch, i) => CountRoots(patch, widths[i])).Sum();
        if (ownRoots > MaxRoots)
        {
            throw new ProblemException(
                $"the domain is too slender: square cells need {ownRoots:G3} coarsest tiles, and the limit is {MaxRoots}");
        }

        double[][][] shared = ShareCorners(boxes, neighbours);
        double affordable = Math.Max(dimension == 3 ? 150 : 400, Math.Min(4 * ownRoots, MaxRoots));
        double common = match ? CommonWidth(shared, widths.Min(), uniform) : 0;
        bool matching = common > 0 && shared.Sum(patch => CountRoots(patch, common)) <= affordable;

        Patch[] patches = [.. boxes.Select((box, i) => new Patch(i, box,
            [.. (matching ? shared : corners)[i].Select(lines => AxisGrid.Through(lines, matching ? common : widths[i]))]))];
        for (int i = 0; i < patches.Length; i++)
            patches[i].Neighbours.AddRange(neighbours[i].Select(j => patches[j]));
        return (patches, matching);
    }

    private static double CountRoots(double[][] corners, double width) =>
        corners.Aggregate(1.0, (count, lines) => count * Gaps(lines).Sum(gap => AxisGrid.TilesIn(gap, width)));

    private static IEnumerable<double> Gaps(double[] lines) => lines.Zip(lines.Skip(1), (lower, upper) => upper - lower);

    /// <summary>For each patch and axis, its ends and every line that runs into it from an overlapping patch.</summary>
    private static double[][][] ShareCorners(IReadOnlyList<Box> boxes, int[][] neighbours)
    {
        SortedSet<double>[][] lines = [.. boxes.Select(box => Enumerable.Range(0, box.Dimension).Select(_ => new SortedSet<double>()).ToArray())];
        for (int axis = 0; axis < boxes[0].Dimension; axis++)
        {
            var pending = new Stack<(int Patch, double Line)>(boxes.SelectMany((box, i) => new[] { (i, box[axis].Lower), (i, box[axis].Upper) }));
            while (pending.TryPop(out (int Patch, double Line) next))
            {
                Interval side = boxes[next.Patch][axis];
                if (next.Line < side.Lower || next.Line > side.Upper || !lines[next.Patch][axis].Add(next.Line))
                    continue;
                foreach (int other in neighbours[next.Patch])
                    pending.Push((other, next.Line));
            }
        }

        return [.. lines.Select(patch => patch.Select(set => set.ToArray()).ToArray())];
    }

    /// <summary>The widest tile that fits all gaps well enough, or 0 if there is none.</summary>
    private static double CommonWidth(double[][][] corners, double widest, bool uniform)
    {
        double[] gaps = [.. corners.SelectMany(patch => patch.SelectMany(Gaps)).Distinct()];
        if (uniform)
            return new[] { widest, widest / 2, widest / 4 }.FirstOrDefault(width => gaps.All(gap => AxisGrid.Divides(width, gap)));

        for (double width = Math.Min(widest, 1.5 * gaps.Min()); ; width *= 0.9)
        {
            double[] fitted = [.. gaps.Select(gap => gap / AxisGrid.TilesIn(gap, width))];
            if (fitted.Max() <= MaxStretch * fitted.Min())
                return width;
        }
    }
}
