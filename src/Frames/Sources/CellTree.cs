namespace Frames.Sources;

/// <summary>The cells of a piecewise polynomial, and the three things to do to a leaf: split it, integrate it, search it.</summary>
internal sealed class CellTree
{
    private readonly Sampler sampler;
    private readonly DualNorm norm;
    private readonly Projector projector;

    private long quadratureEvaluations;

    // Made on first use, because a constant needs none of them.
    private IteratedQuadrature? quadrature;
    private FeatureSearch? search;
    private TwoScaleRelation? relation;

    public CellTree(Sampler sampler, IReadOnlyList<Box> pieces, DualNorm norm)
    {
        (this.sampler, this.norm) = (sampler, norm);
        projector = new Projector(sampler, norm);
        Leaves = [.. pieces.Select(piece => projector.Project(new PolynomialCell(piece.Sides.ToArray(), null), piece))];
        Roots = [.. Leaves.Select(leaf => leaf.Cell)];
    }

    public PolynomialCell[] Roots { get; }

    public List<Leaf> Leaves { get; }

    /// <summary>Counts the changes to the polynomials.</summary>
    public int Version { get; private set; }

    /// <summary>Whether iterated quadrature has cost much more than it does on jumps, as it will on a singular curve.</summary>
    public bool IsQuadratureCostly => quadratureEvaluations > 30_000_000 + (sampler.Dimension < 3 ? 5_000L : 200_000L) * Leaves.Count;

    /// <summary>Splits leaves in turn while there is room and time. Returns whether it split any.</summary>
    public bool Split(List<Leaf> batch, int maxLeaves, Func<bool> stop)
    {
        int count = Leaves.Count, before = Version;
        foreach (Leaf leaf in batch)
        {
            int children = 1 << int.PopCount(leaf.Axes);
            if (count + children - 1 > maxLeaves || stop())
                break;
            Split(leaf, children);
            count += children - 1;
        }

        if (Version == before)
            return false;
        Leaves.RemoveAll(leaf => leaf.Axes < 0);
        return true;
    }

    /// <summary>Gives a rough leaf accurate moments, if iterated quadrature can.</summary>
    public void Integrate(Leaf leaf, double doubt)
    {
        long before = sampler.Evaluations;
        (quadrature ??= new IteratedQuadrature(sampler, norm)).Integrate(leaf, doubt);
        quadratureEvaluations += sampler.Evaluations - before;
        Touch(leaf.Cell.Parent);
    }

    /// <summary>Searches the leaves that have not had this effort yet. Returns whether any proved to hide something.</summary>
    public bool Search(int effort, double slack, Func<bool> stop)
    {
        bool hasFound = false;
        foreach (Leaf leaf in Leaves)
        {
            if (leaf.SearchEffort >= effort || leaf.Witness is not null || double.IsInfinity(leaf.Tolerance))
                continue;
            if (stop())
                break;
            if (leaf is { SearchEffort: 0, IsRough: true } && leaf.Excess is null or double.PositiveInfinity)
                hasFound |= FollowIntoNeighbours(leaf, slack);
            if ((search ??= new FeatureSearch(sampler, norm)).Search(leaf, effort, slack) is Witness witness)
            {
                projector.Charge(leaf, witness);
                hasFound = true;
            }
        }

        return hasFound;
    }

    /// <summary>Brings the cells above the leaves up to date.</summary>
    public void UpdateDetails()
    {
        foreach (PolynomialCell root in Roots)
        {
            if (root.IsStale)
                (relation ??= new TwoScaleRelation(sampler.Dimension, norm)).Update(root);
        }
    }

    private void Split(Leaf leaf, int count)
    {
        PolynomialCell cell = leaf.Cell;
        var children = new PolynomialCell[count];
        for (int upper = 0, next = 0; upper <= leaf.Axes; upper++)
        {
            if ((upper & ~leaf.Axes) != 0)
                continue;
            Leaf child = projector.Project(children[next++] = new PolynomialCell(cell.Sides.Part(leaf.Axes, upper), cell), leaf.Piece);
            Leaves.Add(child);

            // The child has other sample points, and may miss what the parent saw.
            if (leaf.Witness is Witness witness && Misses(child, witness.Sample))
                projector.Charge(child, witness);
            else if (leaf is { IsRough: true, Extreme: Sample extreme } && Misses(child, extreme))
                projector.Charge(child, new Witness(extreme, Math.Abs(extreme.Value - child.Cell.Evaluate(extreme.At))));
        }

        (cell.Children, cell.Leaf, leaf.Axes) = (children, null, -1);
        Touch(cell);
    }

    /// <summary>A sample on a side belongs to neither child, for a jump there is no error.</summary>
    private static bool Misses(Leaf child, in Sample sample)
    {
        Interval[] sides = child.Cell.Sides;
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (sample.At[axis] <= sides[axis].Lower || sample.At[axis] >= sides[axis].Upper)
                return false;
        }

        return child.IsContradictedBy(sample);
    }

    /// <summary>
    /// The tip of a shape can poke into a large cell between its sentinels. The small rough leaves next door know where,
    /// so look across the sides at their corners.
    /// </summary>
    private bool FollowIntoNeighbours(Leaf leaf, double slack)
    {
        Interval[] sides = leaf.Cell.Sides;
        bool hasFound = false;
        for (int probe = 0; probe < sides.Length << sides.Length; probe++)
        {
            int corner = probe / sides.Length, across = probe % sides.Length;
            Point point = default;
            for (int axis = 0; axis < sides.Length; axis++)
            {
                double inwards = (axis == across ? -1 : 1) * sides[axis].Length / 128;
                point[axis] = corner.Has(axis) ? sides[axis].Upper - inwards : sides[axis].Lower + inwards;
            }

            if (Locate(leaf.Cell, point)?.Leaf is not { IsRough: false, Witness: null } neighbour
                || neighbour.Cell.Sides.Longest(~(1 << across)) < 1.5 * sides.Longest(~(1 << across)))
            {
                continue;
            }

            Interval inside = neighbour.Cell.Sides[across].Inside();
            point[across] = corner.Has(across) ? inside.Lower : inside.Upper;
            var sample = new Sample(point, sampler.Evaluate([point], neighbour.Piece)[0]);
            if (neighbour.IsContradictedBy(sample, slack))
            {
                projector.Charge(neighbour, new Witness(sample, Math.Abs(sample.Value - neighbour.Cell.Evaluate(point))));
                hasFound = true;
            }
        }

        return hasFound;
    }

    private PolynomialCell? Locate(PolynomialCell near, in Point point)
    {
        PolynomialCell? cell = near.Locate(point);
        for (int i = 0; cell is null && i < Roots.Length; i++)
            cell = Roots[i].Locate(point);
        return cell;
    }

    private void Touch(PolynomialCell? cell)
    {
        Version++;
        for (; cell is { IsStale: false }; cell = cell.Parent)
            cell.IsStale = true;
    }
}
