namespace Frames;

/// <summary>
/// Covers the seams of a periodic domain by further patches, whose grids are made of the roots at both ends. Such a patch lies
/// in the unrolled domain, and runs on past the upper end. So a seam is an inner line like any other, and patches choose their
/// elements there by the usual rules, given the images of their neighbours.
/// </summary>
internal static class SeamPatches
{
    /// <summary>Adds the patches that join some from a position on. Those that cross one seam may cross the next too.</summary>
    public static void Add(List<Patch> patches, int first, IEnumerable<Seam> seams)
    {
        foreach (Seam seam in seams)
        {
            List<(Patch From, Patch To, AxisGrid[] Grids, Box Box)> joints = [..
                from before in patches[first..]
                from behind in patches[first..]
                where before.SeamAxes == behind.SeamAxes && seam.Leads(before.Box, behind.Box)
                let grids = JoinedGrids(before, behind, seam)
                select (before, behind, grids, new Box([.. grids.Select(grid => grid.Range)]))];
            foreach ((int i, (Patch from, Patch to, AxisGrid[] grids, Box box)) in joints.Index())
            {
                // Of equal boxes the first stays.
                bool isCovered = joints.Index().Any(other => other.Item.From.SeamAxes == from.SeamAxes
                    && other.Item.Box.Contains(box) && (other.Index < i || !box.Contains(other.Item.Box)));
                if (isCovered)
                    continue;
                patches.Add(new Patch(patches.Count, box, grids, Math.Max(from.ResolvedLevel, to.ResolvedLevel))
                {
                    SeamAxes = from.SeamAxes | 1 << seam.Axis,
                    IsHull = from.IsHull,
                    Component = from.Component,
                });
            }
        }
    }

    /// <summary>A patch's own box, and its copies one period back and on.</summary>
    public static IEnumerable<Box> Images(Patch patch, IEnumerable<Seam> seams)
    {
        IEnumerable<Box> images = [patch.Box];
        foreach (Seam seam in seams)
        {
            AxisGrid grid = patch.Grids[seam.Axis];
            int crossings = patch.Crosses(seam.Axis) ? 1 : 0;
            Interval Side(int laps) =>
                (seam.Unroll(grid[0].Origin.Lower, laps), seam.Unroll(grid[grid.Count - 1].Origin.Upper, laps + crossings));
            images = images.SelectMany(box => new[] { box, box.With(seam.Axis, Side(-1)), box.With(seam.Axis, Side(1)) });
        }

        return images;
    }

    private static AxisGrid[] JoinedGrids(Patch from, Patch to, Seam seam) => [.. from.Grids.Select((grid, axis) =>
        axis == seam.Axis ? Across(seam, grid, to.Grids[axis]) : grid.Slice(from.Box[axis].Intersect(to.Box[axis])))];

    /// <summary>
    /// The seam's knot is repeated, so a function that crosses it has at most two cells on either side. The first root of full
    /// width has more, and ends the grid.
    /// </summary>
    private static AxisGrid Across(Seam seam, AxisGrid before, AxisGrid behind)
    {
        int first = before.Count - 1, last = 0;
        while (first > 0 && before[first].Delay > 0)
            first--;
        while (last < behind.Count - 1 && behind[last].Delay > 0)
            last++;

        AxisRoot Unrolled(AxisRoot root) =>
            root with { Side = (seam.Unroll(root.Side.Lower, 1), seam.Unroll(root.Side.Upper, 1)) };
        IEnumerable<AxisRoot> lower = Enumerable.Range(first, before.Count - first).Select(root => before[root]);
        IEnumerable<AxisRoot> upper = Enumerable.Range(0, last + 1).Select(root => Unrolled(behind[root]));
        return new AxisGrid([.. lower, .. upper], before.CellsPerTile);
    }
}
