using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>
/// Looks between the samples of a leaf for a point where the field contradicts the polynomial. Only such a sample counts,
/// so an enclosure that is merely too wide costs bounded time and never holds up convergence.
/// </summary>
internal sealed class FeatureSearch(Sampler sampler, DualNorm norm)
{
    /// <summary>Heuristic: an overestimate halves with the box, so an excess that keeps this share is taken for real.</summary>
    private const double Persistence = 0.75;

    /// <summary>Heuristic: the boxes to split over the whole domain, where the enclosures are tight and where not.</summary>
    private const int TightSplits = 64, LooseSplits = 512;

    /// <summary>Heuristic: the boxes that a leaf may split on top of those, to follow an excess that persists.</summary>
    private const int DiveSplits = 96;

    /// <summary>Heuristic: the boxes with infinite enclosures that may be split in vain, over all searches.</summary>
    private const int UnboundedSplits = 1024;

    /// <summary>Heuristic: the points of a scan of the whole domain, where the enclosures are tight and where not.</summary>
    private const int TightScan = 1 << 14, LooseScan = 1 << 18;

    /// <summary>Keeps round-off from moving a count that should be whole to the next integer.</summary>
    private const double RoundingGuard = 0.001;

    /// <summary>
    /// Four points on each half of a side, so that one grid gives the polynomial's range on every part of a box.
    /// </summary>
    private static readonly double[] HalvesGrid = [0, 1 / 6.0, 1 / 3.0, 0.5, 0.5, 2 / 3.0, 5 / 6.0, 1];

    private static readonly double[] ScanGrid = [.. Enumerable.Range(0, 16).Select(i => (i + 0.5) / 16)];

    private readonly int dimension = sampler.Dimension;
    private readonly SumFactorisation transform = new(sampler.Dimension);
    private readonly double[][] halvesBasis = NewBasis(sampler.Dimension, HalvesGrid);
    private readonly double[][] scanBasis = NewBasis(sampler.Dimension, ScanGrid);
    private readonly double[] zero = new double[Legendre.TensorCount(sampler.Dimension)];
    private readonly PriorityQueue<Candidate, double> candidates = new();
    private readonly Stack<Candidate> dive = new();

    /// <summary>What is left for infinite enclosures, which persist whether or not there is anything to find.</summary>
    private int unboundedSplits = UnboundedSplits;

    /// <summary>
    /// Searches a leaf, or searches it harder than before. Differences up to <paramref name="slack"/> do not count.
    /// </summary>
    public HiddenFeature? Search(CellEstimate leaf, int effort, double slack)
    {
        bool isNew = leaf.SearchEffort == 0;
        leaf.SearchEffort = effort;
        double tolerance = leaf.PointwiseBound + slack;
        double excess = leaf.EnclosureExcess ?? double.PositiveInfinity;
        if (double.IsInfinity(tolerance))
            return null;

        // Where even the smallest boxes overestimate by more than the field's size, a harder search would see hardly more.
        double share = leaf.Cell.Sides.Volume() / norm.Volume;
        double boxesPerAxis = double.RootN(1 + share * LooseSplits, dimension);
        if (excess > Math.Sqrt(leaf.Cell.MeanSquare) * boxesPerAxis)
        {
            if (!isNew)
                return null;
            effort = 1;
        }

        // A rough leaf with an infinite enclosure holds a singularity that its samples show already.
        bool isLoose = excess > tolerance;
        bool isWorthBounding = leaf.IsRough ? isLoose && double.IsFinite(excess) : isLoose || isNew;
        int splits = (int)(share * (isLoose ? LooseSplits * effort : TightSplits) + RoundingGuard);
        Sample? found = null;
        if (leaf.EnclosureExcess is not null && isWorthBounding)
            found = BranchAndBound(leaf, excess, tolerance, splits);
        if (isNew)
            found ??= Scan(leaf, tolerance, isLoose ? LooseScan : TightScan);

        // The sample may lie far down the flank of its feature, whose height the enclosure bounds.
        return found is Sample sample ? leaf.FeatureAt(sample, double.IsFinite(excess) ? excess : 0) : null;
    }

    /// <summary>Searches just inside one side of a leaf, opposite the sentinels of the cell next door.</summary>
    public HiddenFeature? SearchSide(CellEstimate leaf, int across, bool isUpper, ReadOnlySpan<Interval> nextDoor, double slack)
    {
        Span<Interval> face = stackalloc Interval[dimension];
        bool hasNewPoints = false;
        for (int axis = 0; axis < dimension; axis++)
        {
            Interval side = leaf.Cell.Sides[axis];
            double end = isUpper ? side.Upper : side.Lower;
            face[axis] = axis == across ? (end, end) : nextDoor[axis].Intersect(side);
            hasNewPoints |= axis != across && face[axis] != side;
        }

        if (!hasNewPoints)
            return null;
        Span<Point> points = stackalloc Point[PanelRule.GridSize(dimension - 1)];
        for (int i = 0; i < points.Length; i++)
        {
            for (int axis = 0, rest = i; axis < dimension; axis++)
            {
                double x = face[axis].Lower + face[axis].Length * PanelRule.Nodes[rest % PanelRule.Size];
                points[i][axis] = leaf.Cell.Sides[axis].Inside().Clamp(x);
                rest /= axis == across ? 1 : PanelRule.Size;
            }
        }

        Span<double> values = sampler.Evaluate(points, leaf.Piece);
        for (int i = 0; i < points.Length; i++)
        {
            var sample = new Sample(points[i], values[i]);
            if (leaf.IsContradictedBy(sample, slack))
                return leaf.FeatureAt(sample);
        }

        return null;
    }

    /// <summary>Room for the Legendre polynomials at the points of a grid, along each axis.</summary>
    private static double[][] NewBasis(int dimension, double[] grid) =>
        [.. Enumerable.Range(0, dimension).Select(_ => new double[Legendre.Count * grid.Length])];

    /// <summary>Compares on a uniform grid that would have this many points on the whole domain.</summary>
    private Sample? Scan(CellEstimate leaf, double tolerance, int points)
    {
        // Derived: the distance between the middle two of the fourteen Gauss points on [0, 1].
        const double WidestGaussGap = 0.108;

        // Heuristic: a line is scanned densely enough with fewer points.
        const int ThinningOnLine = 8;

        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        double spacing = double.RootN(norm.Volume / (dimension == 1 ? points / ThinningOnLine : points), dimension);
        if (WidestGaussGap * sides.Longest() <= spacing)
            return null;

        Span<int> tiles = [1, 1, 1];
        for (int axis = 0; axis < dimension; axis++)
        {
            double wanted = (1 - RoundingGuard) * sides[axis].Length / (ScanGrid.Length * spacing);
            tiles[axis] = (int)Math.Min(MostScanTiles(axis), Math.Ceiling(wanted));
        }

        Span<Interval> tile = stackalloc Interval[dimension];
        for (int index = 0; index < tiles[0] * tiles[1] * tiles[2]; index++)
        {
            for (int axis = 0, rest = index; axis < dimension; axis++)
            {
                double length = sides[axis].Length / tiles[axis];
                double start = sides[axis].Lower + rest % tiles[axis] * length;
                tile[axis] = (start, start + length);
                rest /= tiles[axis];
            }

            if (Compare(leaf, tile, ScanGrid, scanBasis, tolerance, out _) is Sample sample)
                return sample;
        }

        return null;
    }

    /// <summary>A trace is constant across its boxes, so their volume says nothing about the spacing that it needs.</summary>
    private int MostScanTiles(int axis)
    {
        // Heuristic: 256 tiles for a side, whether it is a line or a face.
        const int AlongLine = 256, AlongFace = 16;

        if (sampler.FlatAxis is not int flat)
            return int.MaxValue;
        if (axis == flat)
            return 1;
        return dimension == 2 ? AlongLine : AlongFace;
    }

    /// <summary>
    /// Splits the boxes whose enclosures reach farthest beyond the polynomial, and goes depth first wherever that persists.
    /// </summary>
    private Sample? BranchAndBound(CellEstimate leaf, double excess, double tolerance, int splits)
    {
        splits += excess > tolerance ? 1 : 0;
        int diveSplits = DiveSplits + splits;
        int unboundedBefore = unboundedSplits;
        dive.Clear();
        candidates.Clear();
        candidates.Enqueue(new Candidate(leaf.Cell.Sides, excess), 0);
        while (true)
        {
            if (diveSplits > 0 && dive.TryPop(out Candidate candidate))
                diveSplits--;
            else if (splits > 0 && candidates.TryDequeue(out candidate, out _))
                splits--;
            else
                return null;
            if (double.IsInfinity(candidate.Excess))
                unboundedSplits--;
            if (Compare(leaf, candidate.Sides, HalvesGrid, halvesBasis, tolerance, out Span<double> polynomial) is Sample sample)
            {
                // Only fruitless splits count against the budget.
                unboundedSplits = unboundedBefore;
                return sample;
            }

            Branch(candidate, polynomial, tolerance);
        }
    }

    private void Branch(Candidate candidate, ReadOnlySpan<double> polynomial, double tolerance)
    {
        // Heuristic: the polynomial's range counts a little, since a feature within it shows only on a smaller box.
        const double RangeWeight = 0.125;

        int axes = 0;
        for (int axis = 0; axis < dimension; axis++)
            axes |= candidate.Sides[axis].CanHalve() ? 1 << axis : 0;

        for (int upper = 0; upper <= axes && axes != 0; upper++)
        {
            if ((upper & ~axes) != 0)
                continue;
            Interval[] sides = candidate.Sides.Part(axes, upper);
            Interval bounds = sampler.Enclose(sides).GetValueOrDefault();
            Interval range = RangeOnPart(polynomial, axes, upper);
            var part = new Candidate(sides, Math.Max(bounds.Upper - range.Upper, range.Lower - bounds.Lower));
            bool persists = part.Excess > tolerance && part.Excess >= Persistence * candidate.Excess;
            double priority = part.Excess + RangeWeight * range.Length;
            if (persists && (double.IsFinite(part.Excess) || unboundedSplits > 0))
                PushDive(part);
            else if (priority > tolerance)
                candidates.Enqueue(part, -priority);
        }
    }

    /// <summary>Pushes a box on the depth-first stack, under the top one if that is as small and has a larger excess.</summary>
    private void PushDive(Candidate part)
    {
        // Derived: lengths differ by powers of two, so a ratio below this means that the top is no larger.
        const double SameLevel = 1.5;

        bool isSecond = dive.TryPeek(out Candidate top)
            && top.Excess > part.Excess
            && top.Sides[0].Length < SameLevel * part.Sides[0].Length;
        if (isSecond)
            dive.Pop();
        dive.Push(part);
        if (isSecond)
            dive.Push(top);
    }

    private static Interval RangeOnPart(ReadOnlySpan<double> polynomial, int axes, int upper)
    {
        // In the index of a grid point, bits 2, 5 and 8 tell which half of x, y and z it lies in.
        static int IndexBits(int set) => 4 * (set & 1) + 16 * (set & 2) + 64 * (set & 4);
        int halves = IndexBits(axes), wanted = IndexBits(upper);
        double least = double.PositiveInfinity, greatest = double.NegativeInfinity;
        for (int start = 0; start < polynomial.Length; start += 4)
        {
            if ((start & halves) != wanted)
                continue;
            foreach (double value in polynomial.Slice(start, 4))
            {
                least = double.MinNative(least, value);
                greatest = double.MaxNative(greatest, value);
            }
        }

        return (least, greatest);
    }

    /// <summary>
    /// Evaluates field and polynomial on a grid in a box, and returns their worst difference if it is beyond the tolerance.
    /// </summary>
    private Sample? Compare(
        CellEstimate leaf, scoped ReadOnlySpan<Interval> box, double[] grid, double[][] basis, double tolerance,
        out Span<double> polynomial)
    {
        Span<double> nodes = stackalloc double[dimension * grid.Length];
        Span<double> legendre = stackalloc double[Legendre.Count];
        for (int axis = 0; axis < dimension; axis++)
        {
            Interval side = leaf.Cell.Sides[axis], inside = side.Inside();
            int terms = leaf.Cell.Terms(axis);
            for (int i = 0; i < grid.Length; i++)
            {
                double x = inside.Clamp(box[axis].Lower + box[axis].Length * grid[i]);
                nodes[axis * grid.Length + i] = x;
                Legendre.Evaluate((x - side.Lower) / side.Length, legendre[..terms]);
                for (int k = 0; k < terms; k++)
                    basis[axis][k * grid.Length + i] = legendre[k];
            }
        }

        polynomial = transform.Apply(leaf.Cell.Coefficients.Length == 0 ? zero : leaf.Cell.Coefficients, Legendre.Count, basis);
        Span<double> differences = sampler.EvaluateGrid(nodes, leaf.Piece);
        TensorPrimitives.Subtract(differences, polynomial, differences);
        if (Math.Abs(TensorPrimitives.MaxMagnitude<double>(differences)) <= tolerance)
            return null;
        int worst = TensorPrimitives.IndexOfMaxMagnitude<double>(differences);
        return new Sample(sampler.PointAt(worst), polynomial[worst] + differences[worst]);
    }

    /// <summary>A box, and how far its enclosure reaches beyond the range of the polynomial.</summary>
    private readonly record struct Candidate(Interval[] Sides, double Excess);
}
