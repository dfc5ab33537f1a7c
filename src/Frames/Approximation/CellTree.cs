using System.Runtime.InteropServices;

namespace Frames.Approximation;

/// <summary>
/// The cells of a piecewise polynomial, and the three things to do to a leaf: split it, integrate it, search it.
/// </summary>
internal sealed class CellTree
{
    /// <summary>Heuristic: the evaluations that iterated quadrature may take beyond those that jumps need.</summary>
    private const long QuadratureAllowance = 30_000_000;

    /// <summary>Heuristic: a roughness above this share of the field's size is a jump.</summary>
    private const double LeastJump = 1e-2;

    private readonly Sampler sampler;
    private readonly DualNorm norm;
    private readonly Projector projector;
    private readonly bool hasEnclosures;

    private long quadratureEvaluations;

    // Made on first use, because a constant needs none of them.
    private IteratedQuadrature? quadrature;
    private FeatureSearch? search;
    private TwoScaleRelation? relation;

    public CellTree(Sampler sampler, IReadOnlyList<Box> pieces, DualNorm norm, double shortest)
    {
        this.sampler = sampler;
        this.norm = norm;
        hasEnclosures = sampler.Enclose(pieces[0].Sides) is not null;
        projector = new Projector(sampler, norm, shortest);
        Leaves = [.. pieces.Select(piece => projector.Project(new PolynomialCell(piece.Sides.ToArray(), null), piece))];
        Roots = [.. Leaves.Select(leaf => leaf.Cell)];
    }

    public PolynomialCell[] Roots { get; }

    public BoxTree RootIndex => field ??= new BoxTree(Array.ConvertAll(Roots, root => root.Sides));

    public List<CellEstimate> Leaves { get; }

    public long Evaluations => sampler.Evaluations;

    /// <summary>Counts the changes to the polynomials.</summary>
    public int Version { get; private set; }

    /// <summary>Whether iterated quadrature has cost much more than it does on jumps, as it will on a singular curve.</summary>
    public bool IsQuadratureCostly => quadratureEvaluations > QuadratureAllowance + EvaluationsPerJump * Leaves.Count;

    /// <summary>Heuristic: the evaluations that iterated quadrature may take for each leaf.</summary>
    private long EvaluationsPerJump => sampler.Dimension < 3 ? 5_000 : 200_000;

    /// <summary>The evaluations after which no further leaf is worked on.</summary>
    public long MostEvaluations { get; set; } = long.MaxValue;

    public bool IsSpent => sampler.Evaluations > MostEvaluations;

    /// <summary>Heuristic: the evaluations after which a jump should have shown itself.</summary>
    private long EvaluationsToFindJump => sampler.Dimension < 3 ? 400_000 : 4_000_000;

    /// <summary>
    /// Whether a field without enclosures has had many samples, yet shows no jump relative to its typical value. It is then
    /// slightly rough everywhere, like a table or an earlier solution, and the cost of exact moments has no bound.
    /// </summary>
    public bool IsFaintlyRough(double typicalValue)
    {
        return !hasEnclosures && sampler.Evaluations > EvaluationsToFindJump && !Leaves.Exists(HasJump);

        bool HasJump(CellEstimate leaf) =>
            leaf.IsRough && leaf.Roughness[0] + leaf.Roughness[1] + leaf.Roughness[2] > LeastJump * typicalValue;
    }

    /// <summary>Splits leaves in turn while there is room. Returns whether it split any.</summary>
    public bool Split(List<CellEstimate> batch, int maxLeaves)
    {
        int count = Leaves.Count;
        int versionBefore = Version;
        foreach (CellEstimate leaf in batch)
        {
            int children = 1 << int.PopCount(leaf.SplitAxes);
            if (count + children - 1 > maxLeaves || IsSpent)
                break;
            Split(leaf, children);
            count += children - 1;
        }

        if (Version == versionBefore)
            return false;
        Leaves.RemoveAll(leaf => leaf.Cell.Children is not null);
        return true;
    }

    /// <summary>Gives a rough leaf accurate moments, if iterated quadrature can.</summary>
    public void Integrate(CellEstimate leaf, double tolerance)
    {
        long before = sampler.Evaluations;
        quadrature ??= new IteratedQuadrature(sampler, norm);
        quadrature.Integrate(leaf, tolerance);
        quadratureEvaluations += sampler.Evaluations - before;
        MarkStale(leaf.Cell.Parent);
    }

    /// <summary>Searches the leaves that have not had this effort yet. Returns whether any proved to hide something.</summary>
    public bool Search(int effort, double slack)
    {
        bool hasFound = false;
        foreach (CellEstimate leaf in Leaves)
        {
            if (leaf.SearchEffort >= effort || leaf.HiddenFeature is not null || double.IsInfinity(leaf.PointwiseBound))
                continue;
            if (IsSpent)
                break;
            search ??= new FeatureSearch(sampler, norm);
            if (leaf is { SearchEffort: 0, IsRough: true } && leaf.EnclosureExcess is null or double.PositiveInfinity)
                hasFound |= FollowIntoNeighbours(leaf, search, slack);
            if (search.Search(leaf, effort, slack) is HiddenFeature feature)
            {
                projector.AddHiddenFeature(leaf, feature);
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
            if (!root.IsStale)
                continue;
            relation ??= new TwoScaleRelation(sampler.Dimension, norm);
            relation.Update(root);
        }
    }

    private void Split(CellEstimate leaf, int count)
    {
        PolynomialCell cell = leaf.Cell;
        var children = new PolynomialCell[count];
        for (int upper = 0, next = 0; upper <= leaf.SplitAxes; upper++)
        {
            if ((upper & ~leaf.SplitAxes) != 0)
                continue;
            var part = new PolynomialCell(cell.Sides.Part(leaf.SplitAxes, upper), cell);
            CellEstimate child = projector.Project(part, leaf.Piece);
            children[next++] = part;
            Leaves.Add(child);

            // The child has other sample points, and may miss what the parent saw.
            if (leaf.HiddenFeature is HiddenFeature feature && Misses(child, feature.Sample))
                projector.AddHiddenFeature(child, feature);
            else if (leaf is { IsRough: true, Extreme: Sample extreme } && Misses(child, extreme))
                projector.AddHiddenFeature(child, child.FeatureAt(extreme));
        }

        Span<CellEstimate> estimates = CollectionsMarshal.AsSpan(Leaves)[^count..];
        NoteConvergence(leaf, estimates);
        KeepErrorOfLostJump(leaf, estimates);
        cell.Children = children;
        cell.Estimate = null;
        MarkStale(cell);
    }

    private static void NoteConvergence(CellEstimate parent, Span<CellEstimate> children)
    {
        // Heuristic: a split divides the quadrature error by about 2 at a jump and 4 at a kink, and this is well beyond both.
        const double FastReduction = 16;

        double quadratureError = 0;
        foreach (CellEstimate child in children)
            quadratureError += child.QuadratureError;
        foreach (CellEstimate child in children)
            child.ConvergesFast = quadratureError < parent.QuadratureError / FastReduction;
    }

    /// <summary>
    /// A jump that no child sees lies on the cut, or in the gap between the two sentinels there. In a cell of few doubles
    /// that gap matters, so the first child keeps the error of a jump in it.
    /// </summary>
    private static void KeepErrorOfLostJump(CellEstimate parent, Span<CellEstimate> children)
    {
        // Heuristic: a child with less than this share of its parent's error does not see the jump.
        const double LostShare = 1e-4;

        // Heuristic: the share of a side up to which the gap is ignored.
        const double NegligibleGap = 1e-6;

        // Heuristic: safety factors. The projection error scales with the root of the gap, the quadrature error with the gap.
        const double ErrorSafety = 8, QuadratureSafety = 16;

        bool isJumpLost = parent is { IsRough: true, HiddenFeature: null } && double.IsFinite(parent.PointwiseBound);
        foreach (CellEstimate child in children)
            isJumpLost &= child.Error < LostShare * parent.Error;

        Interval[] sides = parent.Cell.Sides;
        double gap = 0;
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (parent.SplitAxes.Has(axis))
                gap = Math.Max(gap, 4 * sides[axis].Resolution() / sides[axis].Length);
        }

        if (isJumpLost && gap > NegligibleGap)
        {
            CellEstimate first = children[0];
            first.Error += ErrorSafety * Math.Sqrt(gap) * parent.Error;
            first.QuadratureError += QuadratureSafety * gap * parent.QuadratureError;
            first.SplitAxes = 0;
        }
    }

    /// <summary>Whether a sample inside a child contradicts it. One on a side does not, since a jump there is no error.</summary>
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
        // From the centre to just beyond a side, in lengths of the cell.
        const double Step = 0.51;

        Interval[] sides = leaf.Cell.Sides;
        bool hasFound = false;
        for (int side = 0; side < 2 * sides.Length; side++)
        {
            int across = side / 2;
            bool isUpper = side % 2 == 1;
            Point beyond = sides.Centre();
            beyond[across] += (isUpper ? Step : -Step) * sides[across].Length;
            CellEstimate? neighbour = Locate(leaf.Cell, beyond)?.Estimate;
            if (neighbour is not { IsRough: false, HiddenFeature: null } || !double.IsFinite(neighbour.PointwiseBound))
                continue;
            if (features.SearchSide(neighbour, across, !isUpper, sides, slack) is HiddenFeature feature)
            {
                projector.AddHiddenFeature(neighbour, feature);
                hasFound = true;
            }
        }

        return hasFound;
    }

    private PolynomialCell? Locate(PolynomialCell near, in Point point)
    {
        if (near.Locate(point) is PolynomialCell cell)
            return cell;
        Span<Interval> around = stackalloc Interval[sampler.Dimension];
        for (int axis = 0; axis < around.Length; axis++)
            around[axis] = new Interval(point[axis], point[axis]).Widened;
        return RootIndex.Over(around) is [int first, ..] ? Roots[first].Locate(point) : null;
    }

    /// <summary>Notes a change of f_h below a cell.</summary>
    private void MarkStale(PolynomialCell? cell)
    {
        Version++;
        for (; cell is { IsStale: false }; cell = cell.Parent)
            cell.IsStale = true;
    }
}
