using System.Runtime.InteropServices;

namespace Frames.Approximation;

/// <summary>
/// The cells of a piecewise polynomial, and the three things to do to a leaf: split it, integrate it, search it.
/// </summary>
internal sealed class CellTree
{
    private readonly Sampler sampler;
    private readonly DualNorm norm;
    private readonly Projector projector;
    private readonly bool isOpaque;

    private long quadratureEvaluations;

    // Made on first use, because a constant needs none of them.
    private IteratedQuadrature? quadrature;
    private FeatureSearch? search;
    private TwoScaleRelation? relation;

    public CellTree(Sampler sampler, IReadOnlyList<Box> pieces, DualNorm norm, double shortest)
    {
        (this.sampler, this.norm, isOpaque) = (sampler, norm, sampler.Enclose(pieces[0].Sides) is null);
        projector = new Projector(sampler, norm, shortest);
        Leaves = [.. pieces.Select(piece => projector.Project(new PolynomialCell(piece.Sides.ToArray(), null), piece))];
        Roots = [.. Leaves.Select(leaf => leaf.Cell)];
    }

    public PolynomialCell[] Roots { get; }

    public List<CellEstimate> Leaves { get; }

    public long Evaluations => sampler.Evaluations;

    /// <summary>Counts the changes to the polynomials.</summary>
    public int Version { get; private set; }

    /// <summary>Whether iterated quadrature has cost much more than it does on jumps, as it will on a singular curve.</summary>
    public bool IsQuadratureCostly =>
        quadratureEvaluations > 30_000_000 + (sampler.Dimension < 3 ? 5_000L : 200_000L) * Leaves.Count;

    /// <summary>
    /// Whether a field without enclosures has been sampled long, yet shows no jump beside a size. It is then faintly rough
    /// everywhere, like a table or an earlier solution, and exact moments would cost without end.
    /// </summary>
    public bool IsFaintlyRough(double size) => isOpaque && sampler.Evaluations > (sampler.Dimension < 3 ? 400_000 : 4_000_000)
        && !Leaves.Exists(leaf => leaf.IsRough && leaf.Roughness[0] + leaf.Roughness[1] + leaf.Roughness[2] > 1e-2 * size);

    /// <summary>Splits leaves in turn while there is room and time. Returns whether it split any.</summary>
    public bool Split(List<CellEstimate> batch, int maxLeaves, Func<bool> stop)
    {
        int count = Leaves.Count, before = Version;
        foreach (CellEstimate leaf in batch)
        {
            int children = 1 << int.PopCount(leaf.Axes);
            if (count + children - 1 > maxLeaves || stop())
                break;
            Split(leaf, children);
            count += children - 1;
        }

        if (Version == before)
            return false;
        Leaves.RemoveAll(leaf => leaf.Cell.Children is not null);
        return true;
    }

    /// <summary>Gives a rough leaf accurate moments, if iterated quadrature can.</summary>
    public void Integrate(CellEstimate leaf, double doubt)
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
        foreach (CellEstimate leaf in Leaves)
        {
            if (leaf.SearchEffort >= effort || leaf.HiddenFeature is not null || double.IsInfinity(leaf.Tolerance))
                continue;
            if (stop())
                break;
            search ??= new FeatureSearch(sampler, norm);
            if (leaf is { SearchEffort: 0, IsRough: true } && leaf.Excess is null or double.PositiveInfinity)
                hasFound |= FollowIntoNeighbours(leaf, search, slack);
            if (search.Search(leaf, effort, slack) is HiddenFeature witness)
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

    private void Split(CellEstimate leaf, int count)
    {
        PolynomialCell cell = leaf.Cell;
        var children = new PolynomialCell[count];
        for (int upper = 0, next = 0; upper <= leaf.Axes; upper++)
        {
            if ((upper & ~leaf.Axes) != 0)
                continue;
            CellEstimate child = projector.Project(new PolynomialCell(cell.Sides.Part(leaf.Axes, upper), cell), leaf.Piece);
            children[next++] = child.Cell;
            Leaves.Add(child);

            // The child has other sample points, and may miss what the parent saw.
            if (leaf.HiddenFeature is HiddenFeature witness && Misses(child, witness.Sample))
                projector.Charge(child, witness);
            else if (leaf is { IsRough: true, Extreme: Sample extreme } && Misses(child, extreme))
                projector.Charge(child, child.Testify(extreme));
        }

        Span<CellEstimate> born = CollectionsMarshal.AsSpan(Leaves)[^count..];
        CompareGenerations(leaf, born);
        (cell.Children, cell.Estimate) = (children, null);
        Touch(cell);
    }

    private static void CompareGenerations(CellEstimate parent, Span<CellEstimate> children)
    {
        double doubt = 0, blind = 0;
        bool isJumpGone = parent is { IsRough: true, HiddenFeature: null } && double.IsFinite(parent.Tolerance);
        foreach (CellEstimate child in children)
            (doubt, isJumpGone) = (doubt + child.Doubt, isJumpGone && child.Error < 1e-4 * parent.Error);
        foreach (CellEstimate child in children)
            child.SplitsWell = doubt < parent.Doubt / 16;

        // A jump that vanishes lies on the cut. In a cell of few doubles it may as well lie between the two sentinels there.
        Interval[] sides = parent.Cell.Sides;
        for (int axis = 0; axis < sides.Length; axis++)
            blind = Math.Max(blind, parent.Axes.Has(axis) ? 4 * sides[axis].Resolution() / sides[axis].Length : 0);
        if (isJumpGone && blind > 1e-6)
        {
            CellEstimate heir = children[0];
            heir.Error += 8 * Math.Sqrt(blind) * parent.Error;
            heir.Doubt += 16 * blind * parent.Doubt;
            heir.Axes = 0;
        }
    }

    /// <summary>A sample on a side belongs to neither child, for a jump there is no error.</summary>
    private static bool Misses(CellEstimate child, in Sample sample)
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
    /// The tip of a shape can poke into a large cell between its sentinels. The smaller rough leaves next door have
    /// denser ones, so carry those across the sides.
    /// </summary>
    private bool FollowIntoNeighbours(CellEstimate leaf, FeatureSearch features, double slack)
    {
        Interval[] sides = leaf.Cell.Sides;
        bool hasFound = false;
        for (int side = 0; side < 2 * sides.Length; side++)
        {
            (int across, bool isUpper) = (side / 2, side % 2 == 1);
            Point beyond = default;
            for (int axis = 0; axis < sides.Length; axis++)
                beyond[axis] = sides[axis].Middle();
            beyond[across] += (isUpper ? 0.51 : -0.51) * sides[across].Length;
            if (Locate(leaf.Cell, beyond)?.Estimate is { IsRough: false, HiddenFeature: null } neighbour
                && double.IsFinite(neighbour.Tolerance)
                && features.SearchSide(neighbour, across, !isUpper, sides, slack) is HiddenFeature witness)
            {
                projector.Charge(neighbour, witness);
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
