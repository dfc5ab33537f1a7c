namespace Frames;

/// <summary>What a family of functions asks of its grid.</summary>
internal enum GridNeed
{
    /// <summary>Equal cells along each axis of a patch.</summary>
    Uniform,

    /// <summary>Cells of similar widths, all halved from level to level.</summary>
    Dyadic,

    /// <summary>Any nested knots.</summary>
    Nested,
}

/// <summary>
/// Chooses the patches' coarsest grids. If it can, it cuts them all from one grid with a line through every corner.
/// Otherwise each patch gets a uniform grid of its own, which costs several times the elements where they overlap.
/// </summary>
internal sealed class GridPlanner(IReadOnlyList<Box> boxes, int across, int cellsPerTile)
{
    /// <summary>The most roots in all: a domain beyond this is too slender for isotropic elements.</summary>
    private const int MaxRoots = 100_000;

    private readonly int dimension = boxes[0].Dimension;

    /// <param name="need">What the functions ask.</param>
    /// <param name="narrowest">The narrowest tile, relative to the others, in which round-off leaves the energy intact.</param>
    /// <param name="match">Whether to try for one grid at all.</param>
    public (Patch[] Patches, bool Matching) Plan(GridNeed need, double narrowest, bool match)
    {
        double ownRoots = boxes.Sum(box => CountRoots(box, Corners([box]), box.ShortestSide / across));
        if (ownRoots > MaxRoots)
            throw new ProblemException($"the domain is too slender: square cells need {ownRoots:G3} coarsest tiles, and the limit is {MaxRoots}");

        double[][] corners = Corners(boxes);
        double[] gaps = [.. corners.SelectMany((lines, axis) => Gaps(lines).Where(gap => boxes.Any(box => box[axis].Contains(gap)))).Select(gap => gap.Length)];
        double width = CommonWidth(gaps, need);
        double affordable = need == GridNeed.Nested ? 10 * MaxRoots : Math.Max(dimension == 3 ? 150 : 400, Math.Min(4 * ownRoots, MaxRoots));
        bool matching = match && width > 0 && gaps.Min() >= narrowest * width && boxes.Sum(box => CountRoots(box, corners, width)) <= affordable;

        Patch[] patches = matching ? OnOneGrid(corners, width) : [.. boxes.Select(OnOwnGrid)];
        foreach (Patch patch in patches)
            patch.Neighbours.AddRange(patches.Where(other => other != patch && other.Box.Overlaps(patch.Box)));
        return (patches, matching);
    }

    private static IEnumerable<Interval> Gaps(double[] lines) => lines.Zip(lines.Skip(1), (lower, upper) => new Interval(lower, upper));

    private static double CountRoots(Box box, double[][] corners, double width) => corners
        .Select((lines, axis) => Gaps(lines).Where(box[axis].Contains).Sum(gap => AxisPlanner.Fit(gap.Length, width).Count))
        .Aggregate((a, b) => a * b);

    /// <summary>The ratio of the widest to the narrowest tile, once all are being halved.</summary>
    private static double Stretch(double[] gaps, double width)
    {
        double[] widths = [.. from gap in gaps let fit = AxisPlanner.Fit(gap, width) select Math.ScaleB(gap / fit.Count, fit.Delay)];
        return widths.Max() / widths.Min();
    }

    private double[][] Corners(IReadOnlyList<Box> of) =>
        [.. Enumerable.Range(0, dimension).Select(axis => of.SelectMany(box => new[] { box[axis].Lower, box[axis].Upper }).Distinct().Order().ToArray())];

    /// <summary>The width of tiles that suits all gaps, or 0 if there is none.</summary>
    private double CommonWidth(double[] gaps, GridNeed need)
    {
        double widest = boxes.Min(box => box.ShortestSide) / across;
        if (need == GridNeed.Uniform)
            return new[] { widest, widest / 2, widest / 4 }.FirstOrDefault(width => gaps.All(gap => AxisPlanner.Divides(width, gap)));

        // Stretched cells spoil the condition number, so look through an octave for the squarest.
        widest = need == GridNeed.Nested ? boxes.Max(box => box.ShortestSide) / across : Math.Min(widest, 1.4 * gaps.Min());
        return Enumerable.Range(0, 8).Select(k => widest * Math.Pow(2, -k / 8.0)).MinBy(width => Stretch(gaps, width) * Math.Pow(widest / width, 0.25));
    }

    private Patch OnOwnGrid(Box box, int id) =>
        new(id, box, [.. Corners([box]).Select(ends => AxisPlanner.Through(ends, box.ShortestSide / across, cellsPerTile))], 0);

    private Patch[] OnOneGrid(double[][] corners, double width)
    {
        // Empty space between far-apart boxes gets no tiles.
        var grids = new Dictionary<(int Axis, Interval Side), AxisGrid>();
        for (int axis = 0; axis < dimension; axis++)
        {
            var sides = new Queue<Interval>(boxes.Select(box => box[axis]).Distinct().OrderBy(side => side.Lower));
            while (sides.Count > 0)
            {
                List<Interval> run = [sides.Dequeue()];
                Interval span = run[0];
                for (; sides.TryPeek(out Interval next) && next.Lower <= span.Upper; span = span.Hull(next))
                    run.Add(sides.Dequeue());
                AxisGrid whole = AxisPlanner.Through([.. corners[axis].Where(x => span.Lower <= x && x <= span.Upper)], width, cellsPerTile);
                run.ForEach(side => grids.Add((axis, side), whole.Slice(side)));
            }
        }

        return [.. boxes.Select((box, id) => new Patch(
            id, box, [.. Enumerable.Range(0, dimension).Select(axis => grids[(axis, box[axis])])], AxisPlanner.Fit(box.ShortestSide / across, width).Delay))];
    }
}
