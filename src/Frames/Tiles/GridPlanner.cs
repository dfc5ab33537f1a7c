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

    /// <summary>The most roots in one grid for nested knots, which have no good alternative.</summary>
    private const int MaxNestedRoots = 10 * MaxRoots;

    /// <summary>For other functions one grid may have so many roots, or so many times those of separate grids.</summary>
    private const int CheapRoots = 400, CheapRootsIn3D = 150, RootsPerOwnRoot = 4;

    /// <summary>Lines within this share of the first box's shortest side are the same.</summary>
    public const double SameLine = 1e-9;

    /// <summary>A gap gets no delay while tiles are less than √2 times as wide.</summary>
    private const double WidestPerGap = 1.4;

    /// <summary>The widths tried within an octave, and the power by which a smaller one is penalised.</summary>
    private const int WidthsPerOctave = 8;
    private const double CostOfNarrowing = 0.25;

    private readonly int dimension = boxes[0].Dimension;

    /// <summary>Further lines for the one grid, on which knots are repeated.</summary>
    public IReadOnlyList<AxisPlane> RepeatedKnots { get; init; } = [];

    /// <summary>The seams of the one grid. Any data may jump there, so their knots are repeated too.</summary>
    public IReadOnlyList<Seam> Seams { get; init; } = [];

    /// <summary>The multiplicity of those knots.</summary>
    public int Multiplicity { get; init; } = 1;

    /// <summary>Whether to add a hull for each connected part of the domain that is not one patch.</summary>
    public bool WithHulls { get; init; }

    /// <summary>Whether separate grids are no way out, so that uniform cells may have any width that fits.</summary>
    public bool NeedsOneGrid { get; init; }

    /// <param name="need">What the functions ask.</param>
    /// <param name="narrowest">The narrowest tile, relative to the others, in which round-off leaves the energy intact.</param>
    /// <param name="match">Whether to try for one grid at all.</param>
    public (Patch[] Patches, bool Matching) Plan(GridNeed need, double narrowest, bool match)
    {
        double ownRoots = boxes.Sum(box => CountRoots(box, Corners([box]), box.ShortestSide / across));
        if (ownRoots > MaxRoots)
        {
            throw new ProblemException(
                $"the domain is too slender: square cells need {ownRoots:G3} coarsest tiles, and the limit is {MaxRoots}");
        }

        double[][] corners = [.. Corners(boxes).Select(WithLines)];
        double[] gaps = [.. corners
            .SelectMany((lines, axis) => Gaps(lines).Checked().Where(gap => boxes.Any(box => box[axis].Contains(gap))))
            .Select(gap => gap.Length)];
        double width = CommonWidth(gaps, need);
        double affordable = need == GridNeed.Nested
            ? MaxNestedRoots
            : Math.Max(dimension == 3 ? CheapRootsIn3D : CheapRoots, Math.Min(RootsPerOwnRoot * ownRoots, MaxRoots));
        bool matching = match && width > 0 && gaps.Min() >= narrowest * width
            && boxes.Checked().Sum(box => CountRoots(box, corners, width)) <= affordable;

        Func<int, Interval, AxisGrid>? slice = matching ? OneGrid(corners, width) : null;
        AxisGrid[] Slices(Box box) => [.. Enumerable.Range(0, dimension).Select(axis => slice!(axis, box[axis]))];
        List<Patch> patches = [.. boxes.Checked().Select((box, id) => matching
            ? new Patch(id, box, Slices(box), AxisPlanner.Fit(box.ShortestSide / across, width).Delay)
            : OnOwnGrid(box, id))];
        SeamPatches.Add(patches, first: 0, matching ? Seams : []);
        Connect(patches);
        IEnumerable<IGrouping<int, Patch>> components = patches[..boxes.Count].GroupBy(patch => patch.Component);
        foreach (IGrouping<int, Patch> part in components.Where(part => matching && WithHulls && part.Count() > 1).ToList())
        {
            var hull = Box.Around(part.Select(patch => patch.Box));
            int id = patches.Count;
            patches.Add(new Patch(id, hull, Slices(hull), 0) { IsHull = true, Component = part.Key });
            SeamPatches.Add(patches, first: id, Seams);
            Connect(patches[id..]);
        }

        if (matching && RepeatedKnots.Count > 0)
            AddTwins(patches);
        return ([.. patches], matching);
    }

    /// <summary>
    /// Adds a twin for each patch in which a repeated knot is too near another line to be a knot from the start.
    /// </summary>
    private void AddTwins(List<Patch> patches)
    {
        foreach (Patch patch in patches.ToArray())
        {
            Deadline.Check();
            AxisGrid[] grids = [.. patch.Grids.Select((grid, axis) =>
                grid.WithEarlyKnots(position => RepeatedKnots.Any(line => line.Axis == axis && IsOn(line, position))))];
            if (grids.SequenceEqual(patch.Grids))
                continue;
            patches.Add(new Patch(patches.Count, patch.Box, grids, patch.ResolvedLevel)
            {
                Original = patch,
                IsHull = patch.IsHull,
                SeamAxes = patch.SeamAxes,
                Component = patch.Component,
            });
        }
    }

    private void Connect(List<Patch> patches)
    {
        (Patch Patch, Box Box)[] images =
            [.. from patch in patches from box in SeamPatches.Images(patch, Seams) select (patch, box)];
        foreach (Patch patch in patches)
        {
            Deadline.Check();
            patch.Neighbours.AddRange(images.Where(other => other != (patch, patch.Box) && other.Box.Overlaps(patch.Box)));
        }

        for (var pending = new Queue<Patch>(patches); pending.TryDequeue(out Patch? patch);)
        {
            foreach ((Patch other, _) in patch.Neighbours.Where(other => other.Patch.Component > patch.Component))
            {
                other.Component = patch.Component;
                pending.Enqueue(other);
            }
        }
    }

    private static IEnumerable<Interval> Gaps(double[] lines) =>
        lines.Zip(lines.Skip(1), (lower, upper) => new Interval(lower, upper));

    private static double CountRoots(Box box, double[][] corners, double width) => corners
        .Select((lines, axis) => Gaps(lines).Where(box[axis].Contains).Sum(gap => AxisPlanner.Fit(gap.Length, width).Count))
        .Aggregate((a, b) => a * b);

    /// <summary>The ratio of the widest to the narrowest tile, once all are being halved.</summary>
    private static double Stretch(double[] gaps, double width)
    {
        double[] widths =
            [.. from gap in gaps let fit = AxisPlanner.Fit(gap, width) select Math.ScaleB(gap / fit.Count, fit.Delay)];
        return widths.Max() / widths.Min();
    }

    private double[][] Corners(IReadOnlyList<Box> of) =>
        [.. Enumerable.Range(0, dimension)
            .Select(axis => of.SelectMany(box => new[] { box[axis].Lower, box[axis].Upper }).Distinct().Order().ToArray())];

    /// <summary>The corners along an axis and the further lines, less those that are in effect on a line already.</summary>
    private double[] WithLines(double[] corners, int axis)
    {
        List<double> all = [.. corners];
        foreach (AxisPlane line in RepeatedKnots.Where(line => line.Axis == axis))
        {
            Deadline.Check();
            if (!all.Exists(other => IsOn(line, other)))
                all.Add(line.Position);
        }

        return [.. all.Order()];
    }

    private bool IsOn(AxisPlane line, double position) => Math.Abs(line.Position - position) <= SameLine * boxes[0].ShortestSide;

    /// <summary>The width of tiles that suits all gaps, or 0 if there is none.</summary>
    private double CommonWidth(double[] gaps, GridNeed need)
    {
        double widest = boxes.Min(box => box.ShortestSide) / across;
        if (need == GridNeed.Uniform)
        {
            IEnumerable<int> counts = NeedsOneGrid ? Enumerable.Range(across, 8 * across) : [across, 2 * across, 4 * across];
            return counts.Select(count => widest * across / count)
                .FirstOrDefault(width => gaps.All(gap => AxisPlanner.Divides(width, gap)));
        }

        // Stretched cells spoil the condition number, so look through an octave for the squarest.
        widest = need == GridNeed.Nested
            ? boxes.Max(box => box.ShortestSide) / across
            : Math.Min(widest, WidestPerGap * gaps.Min());
        return Enumerable.Range(0, WidthsPerOctave)
            .Select(k => widest * Math.Pow(2, -k / (double)WidthsPerOctave))
            .MinBy(width => Stretch(gaps, width) * Math.Pow(widest / width, CostOfNarrowing));
    }

    private Patch OnOwnGrid(Box box, int id) =>
        new(id, box, [.. Corners([box]).Select(ends => AxisPlanner.Through(ends, box.ShortestSide / across, cellsPerTile))], 0);

    /// <summary>The one grid, as the function that cuts a range of an axis from it.</summary>
    private Func<int, Interval, AxisGrid> OneGrid(double[][] corners, double width)
    {
        // Empty space between far-apart boxes gets no tiles, unless they may be joined through a seam, and share a hull.
        var runs = new List<(int Axis, Interval Span, AxisGrid Grid)>();
        foreach (int axis in Enumerable.Range(0, dimension))
        {
            bool isPeriodic = Seams.Any(seam => seam.Axis == axis);
            bool IsSeam(double position) => isPeriodic && (position == corners[axis][0] || position == corners[axis][^1]);
            int Knots(double position) =>
                IsSeam(position) || RepeatedKnots.Any(line => line.Axis == axis && IsOn(line, position)) ? Multiplicity : 1;
            var sides = new Queue<Interval>(boxes.Select(box => box[axis]).OrderBy(side => side.Lower));
            while (sides.TryDequeue(out Interval span))
            {
                while (sides.TryPeek(out Interval next) && (isPeriodic || next.Lower <= span.Upper))
                    span = span.Hull(sides.Dequeue());
                double[] within = [.. corners[axis].Where(x => span.Lower <= x && x <= span.Upper)];
                runs.Add((axis, span, AxisPlanner.Through(within, width, cellsPerTile, Knots)));
            }
        }

        // Patches with a side in common share its grid, and with it their functions of one variable.
        var slices = new Dictionary<(int, Interval), AxisGrid>();
        return (axis, side) =>
        {
            if (!slices.ContainsKey((axis, side)))
                slices[(axis, side)] = runs.Find(run => run.Axis == axis && run.Span.Contains(side)).Grid.Slice(side);
            return slices[(axis, side)];
        };
    }
}
