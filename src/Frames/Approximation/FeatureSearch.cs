using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>
/// Looks between the samples of a leaf for a point where the field contradicts the polynomial. Only such a witness counts,
/// so an enclosure that is merely too wide costs bounded time and never holds up convergence.
/// </summary>
internal sealed class FeatureSearch(Sampler sampler, DualNorm norm)
{
    /// <summary>An overestimate halves with the box. An excess that keeps this share is taken for a real feature.</summary>
    private const double Persistence = 0.75;

    /// <summary>The boxes to split over the whole domain, where the enclosures are tight and where they are not.</summary>
    private const int TightSplits = 64, LooseSplits = 512;

    /// <summary>The boxes that a leaf may split on top of those, to follow an excess that persists.</summary>
    private const int DiveSplits = 96;

    /// <summary>
    /// Four points on each half of a side, so that one grid gives the polynomial's range on every part of a box.
    /// </summary>
    private static readonly double[] HalvesGrid = [0, 1 / 6.0, 1 / 3.0, 0.5, 0.5, 2 / 3.0, 5 / 6.0, 1];

    private static readonly double[] ScanGrid = [.. Enumerable.Range(0, 16).Select(i => (i + 0.5) / 16)];

    private readonly int dimension = sampler.Dimension;
    private readonly SumFactorisation transform = new(sampler.Dimension);
    private readonly double[][] halvesBasis = [.. Enumerable.Range(0, sampler.Dimension).Select(_ => new double[8 * 8])];
    private readonly double[][] scanBasis = [.. Enumerable.Range(0, sampler.Dimension).Select(_ => new double[8 * 16])];
    private readonly double[] zero = new double[1 << (3 * sampler.Dimension)];
    private readonly PriorityQueue<Suspect, double> suspects = new();
    private readonly Stack<Suspect> dive = new();

    /// <summary>What is left for infinite enclosures, which persist whether or not there is anything to find.</summary>
    private int unboundedSplits = 1024;

    /// <summary>
    /// Searches a leaf, or searches it harder than before. Differences up to <paramref name="slack"/> do not count.
    /// </summary>
    public HiddenFeature? Search(CellEstimate leaf, int effort, double slack)
    {
        bool isNew = leaf.SearchEffort == 0;
        leaf.SearchEffort = effort;
        double tolerance = leaf.Tolerance + slack, excess = leaf.Excess ?? double.PositiveInfinity;
        if (double.IsInfinity(tolerance))
            return null;

        // Where even the smallest boxes overestimate by more than the field's size, a harder search would see hardly more.
        double share = leaf.Cell.Sides.Volume() / norm.Volume;
        if (excess > Math.Sqrt(leaf.Cell.MeanSquare) * double.RootN(1 + share * LooseSplits, dimension))
        {
            if (!isNew)
                return null;
            effort = 1;
        }

        // A rough leaf with an infinite enclosure has its singularity in plain sight.
        bool isLoose = excess > tolerance;
        int splits = (int)(share * (isLoose ? LooseSplits * effort : TightSplits) + 0.001);
        Sample? found = null;
        if (leaf.Excess is not null && (isLoose || isNew) && (!leaf.IsRough || (isLoose && double.IsFinite(excess))))
            found = BranchAndBound(leaf, excess, tolerance, splits);
        if (isNew)
            found ??= Scan(leaf, tolerance, isLoose ? 1 << 18 : 1 << 14);

        // The witness may lie far down the flank of its feature.
        return found is Sample sample ? leaf.Testify(sample, double.IsFinite(excess) ? excess : 0) : null;
    }

    /// <summary>Searches just inside one side of a leaf, opposite the sentinels of the cell next door.</summary>
    public HiddenFeature? SearchSide(CellEstimate leaf, int across, bool isUpper, ReadOnlySpan<Interval> nextDoor, double slack)
    {
        Span<Interval> face = stackalloc Interval[dimension];
        bool isNew = false;
        for (int axis = 0; axis < dimension; axis++)
        {
            Interval side = leaf.Cell.Sides[axis];
            double end = isUpper ? side.Upper : side.Lower;
            face[axis] = axis == across ? (end, end) : nextDoor[axis].Intersect(side);
            isNew |= axis != across && face[axis] != side;
        }

        if (!isNew)
            return null;
        Span<Point> points = stackalloc Point[1 << (4 * (dimension - 1))];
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
            if (leaf.IsContradictedBy(new Sample(points[i], values[i]), slack))
                return leaf.Testify(new Sample(points[i], values[i]));
        }

        return null;
    }

    /// <summary>Compares on a uniform grid that would have this many points on the whole domain.</summary>
    private Sample? Scan(CellEstimate leaf, double tolerance, int points)
    {
        const double WidestGaussGap = 0.108;
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        double spacing = double.RootN(norm.Volume / (dimension == 1 ? points / 8 : points), dimension);
        if (WidestGaussGap * sides.Longest() <= spacing)
            return null;

        Span<int> tiles = [1, 1, 1];
        for (int axis = 0; axis < dimension; axis++)
        {
            // For a trace, the thickness of its boxes means nothing.
            double most = sampler.FlatAxis is not int flat ? int.MaxValue : axis == flat ? 1 : dimension == 2 ? 256 : 16;
            tiles[axis] = (int)Math.Min(most, Math.Ceiling(0.999 * sides[axis].Length / (ScanGrid.Length * spacing)));
        }

        Span<Interval> tile = stackalloc Interval[dimension];
        for (int index = 0; index < tiles[0] * tiles[1] * tiles[2]; index++)
        {
            for (int axis = 0, rest = index; axis < dimension; rest /= tiles[axis++])
            {
                double length = sides[axis].Length / tiles[axis], start = sides[axis].Lower + rest % tiles[axis] * length;
                tile[axis] = (start, start + length);
            }

            if (Compare(leaf, tile, ScanGrid, scanBasis, tolerance, out _) is Sample sample)
                return sample;
        }

        return null;
    }

    /// <summary>
    /// Splits the boxes whose enclosures reach farthest beyond the polynomial, and dives wherever that persists.
    /// </summary>
    private Sample? BranchAndBound(CellEstimate leaf, double excess, double tolerance, int splits)
    {
        splits += excess > tolerance ? 1 : 0;
        int diveSplits = DiveSplits + splits, unbounded = unboundedSplits;
        dive.Clear();
        suspects.Clear();
        suspects.Enqueue(new Suspect(leaf.Cell.Sides, excess), 0);
        while (true)
        {
            if (diveSplits > 0 && dive.TryPop(out Suspect suspect))
                diveSplits--;
            else if (splits-- <= 0 || !suspects.TryDequeue(out suspect, out _))
                return null;
            if (double.IsInfinity(suspect.Excess))
                unboundedSplits--;
            if (Compare(leaf, suspect.Sides, HalvesGrid, halvesBasis, tolerance, out Span<double> polynomial) is Sample sample)
            {
                unboundedSplits = unbounded;
                return sample;
            }

            Branch(suspect, polynomial, tolerance);
        }
    }

    private void Branch(Suspect suspect, ReadOnlySpan<double> polynomial, double tolerance)
    {
        int axes = 0;
        for (int axis = 0; axis < dimension; axis++)
            axes |= suspect.Sides[axis].CanHalve() ? 1 << axis : 0;

        for (int upper = 0; upper <= axes && axes != 0; upper++)
        {
            if ((upper & ~axes) != 0)
                continue;
            Interval[] sides = suspect.Sides.Part(axes, upper);
            Interval bounds = sampler.Enclose(sides).GetValueOrDefault(), range = RangeOnPart(polynomial, axes, upper);
            var part = new Suspect(sides, Math.Max(bounds.Upper - range.Upper, range.Lower - bounds.Lower));
            bool persists = part.Excess > tolerance && part.Excess >= Persistence * suspect.Excess;
            if (persists && (double.IsFinite(part.Excess) || unboundedSplits > 0))
            {
                // The larger excess goes on top.
                bool isSecond = dive.TryPeek(out Suspect top) && top.Excess > part.Excess
                    && top.Sides[0].Length < 1.5 * sides[0].Length;
                if (isSecond)
                    dive.Pop();
                dive.Push(part);
                if (isSecond)
                    dive.Push(top);
            }
            else if (part.Excess + range.Length / 8 is double suspicion && suspicion > tolerance)
            {
                // The range counts a little, since a feature whose values lie within it shows only on a smaller box.
                suspects.Enqueue(part, -suspicion);
            }
        }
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
                (least, greatest) = (double.MinNative(least, value), double.MaxNative(greatest, value));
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
        Span<double> nodes = stackalloc double[dimension * grid.Length], legendre = stackalloc double[Legendre.Count];
        for (int axis = 0; axis < dimension; axis++)
        {
            Interval side = leaf.Cell.Sides[axis], inside = side.Inside();
            int terms = leaf.Cell.Terms(axis);
            for (int i = 0; i < grid.Length; i++)
            {
                double x = nodes[axis * grid.Length + i] = inside.Clamp(box[axis].Lower + box[axis].Length * grid[i]);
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
    private readonly record struct Suspect(Interval[] Sides, double Excess);
}
