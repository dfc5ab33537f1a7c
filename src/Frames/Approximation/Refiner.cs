namespace Frames.Approximation;

/// <summary>
/// Decides which leaves of a tree to work on, and when to stop. A round takes the first of three steps that has work to do:
/// split for the projection error, search for hidden features, reduce the quadrature error.
/// </summary>
internal sealed class Refiner(CellTree tree, DualNorm norm, int dimension)
{
    /// <summary>Heuristic: the relative accuracy of the initial refinement, which smooth fields reach in few leaves.</summary>
    private const double InitialAccuracy = 1e-11;

    /// <summary>Heuristic: the best relative accuracy worth having in the moments, some 130 units of round-off.</summary>
    private const double MomentAccuracy = 3e-14;

    /// <summary>Heuristic: the share of a target that is set aside for quadrature error.</summary>
    private const double QuadratureShare = 0.04;

    /// <summary>Heuristic: so few rough leaves mark points or straight cuts, which take O(log) splits to resolve.</summary>
    private const int FewRoughLeaves = 48;

    /// <summary>Heuristic: the leaves, or in a later call the splits, to spend on accuracy beyond the target.</summary>
    private readonly int allowance = dimension < 3 ? 1024 : 256;

    /// <summary>Whether more leaves are rough than some singular points would explain.</summary>
    public bool IsRoughAlongCurves => tree.Leaves.Count(leaf => leaf.IsRough) > FewRoughLeaves;

    /// <summary>Refines to near round-off if that is cheap, before any target is known.</summary>
    public void RefineInitially()
    {
        int maxLeaves = tree.Roots.Length + allowance;
        while (true)
        {
            List<CellEstimate> leaves = tree.Leaves.FindAll(leaf => !leaf.IsDivergent);
            var totals = LeafTotals.Of(leaves, norm);
            bool hasChanged = SplitIfCheap(MarkByError(leaves, totals, InitialAccuracy * totals.Size))
                || Search(totals, double.PositiveInfinity)
                || SplitIfCheap(MarkByQuadratureError(totals, MomentAccuracy * totals.Size).Leaves);
            if (!hasChanged)
                return;
        }

        // Many rough leaves mean a curve, along which each digit multiplies the leaves.
        bool SplitIfCheap(List<CellEstimate> marked) =>
            marked.Count(leaf => leaf.IsRough) <= 2 * FewRoughLeaves && tree.Split(marked, maxLeaves);
    }

    /// <summary>
    /// Follows a positive field down into its dips, if that is cheap. They weigh nothing in L², but much in its reciprocal.
    /// </summary>
    public void ResolveDips()
    {
        // Heuristic: across a cell that holds a cusp r^p, the samples differ by 20^p or more. A smooth cell may vary more.
        const double SteepIfRough = 1.25, Steep = 4;

        // Heuristic: a smooth cell is halved along the axes on which it varies by this share of its mean.
        const double Varying = 0.02;

        // A field that still falls on this share of its piece falls to zero.
        const double Narrowest = 1e-20;

        int maxLeaves = tree.Leaves.Count + allowance;
        bool IsSteep(CellEstimate leaf) => leaf.Range.Upper > (leaf.IsRough ? SteepIfRough : Steep) * leaf.Range.Lower;
        List<CellEstimate> marked;
        do
        {
            marked = tree.Leaves.FindAll(IsSteep);
            foreach (CellEstimate leaf in marked.Where(leaf => !leaf.IsRough && leaf.IsFinal))
            {
                PerAxis<int> terms = TileEntry.Extent(leaf.Cell.Coefficients, Varying * leaf.Cell.Mean);
                leaf.PlanSplit(Enumerable.Range(0, dimension).Sum(axis => terms[axis] > 1 ? 1 << axis : 0), Narrowest);
            }

            marked.RemoveAll(leaf => leaf.IsFinal);
        }
        while (marked.Count <= 2 * FewRoughLeaves && tree.Split(marked, maxLeaves));
    }

    /// <summary>Works towards a target until no step is left to take.</summary>
    public void Refine(double target, int maxLeaves)
    {
        // Heuristic: a projection error below this share of the settled quadrature error hardly changes their sum.
        const double LeastShare = 0.3;

        int spareSplits = allowance;
        bool hasChanged = true;
        while (hasChanged && !tree.IsSpent)
        {
            var totals = LeafTotals.Of(tree.Leaves, norm);
            double settled = totals.SettledQuadratureError;
            double goal = Math.Max((1 - QuadratureShare) * target - settled, LeastShare * settled);
            hasChanged = tree.Split(MarkByError(tree.Leaves, totals, goal), maxLeaves)
                || Search(totals, target)
                || ImproveMoments(totals, Math.Max(target, totals.Error), maxLeaves, ref spareSplits);
        }
    }

    /// <summary>The maximum strategy, cut off where the marked leaves should bring the total down to the goal.</summary>
    private static List<CellEstimate> MarkByError(List<CellEstimate> leaves, LeafTotals totals, double goal)
    {
        // Heuristic: the least share of the largest error that is marked.
        const double MarkedShare = 0.25;

        // Heuristic: the final leaves set a floor, and the last 5% above it are not worth their leaves.
        const double FloorMargin = 1.05;

        // Derived: the share of a squared error that a split removes at first order, 1 − (1/2)².
        const double SplitGain = 0.75;

        // Heuristic: errors this close are marked together, so that round-off does not break a symmetry.
        const double Tie = 1e-6;

        double floor = Math.Max(FloorMargin * totals.FinalError, Boxes.Epsilon * totals.Size);
        goal = Math.Max(goal, floor);
        if (totals.Error <= goal)
            return [];
        List<CellEstimate> worst = [.. leaves
            .Where(leaf => !leaf.IsFinal && leaf.Error >= MarkedShare * totals.LargestError)
            .OrderByDescending(leaf => leaf.Error)];

        double excess = totals.Error * totals.Error - goal * goal;
        int count = 0;
        while (count < worst.Count && (excess > 0 || IsTied(count)))
        {
            excess -= SplitGain * worst[count].Error * worst[count].Error;
            count++;
        }

        return worst[..count];

        bool IsTied(int i) => i == 0 || worst[i].Error > (1 - Tie) * worst[i - 1].Error;
    }

    /// <summary>
    /// Equidistribution: the leaves that can be improved and exceed their share of a goal for the quadrature error, and that
    /// share. Half of the goal goes to the leaves with negligible errors, and half to the others.
    /// </summary>
    private (List<CellEstimate> Leaves, double Share) MarkByQuadratureError(LeafTotals totals, double goal)
    {
        // Heuristic: an error below this share of that on the final leaves hardly changes their sum.
        const double LeastShare = 0.1;

        goal = Math.Max(goal, LeastShare * totals.FinalQuadratureError);
        if (totals.QuadratureError - totals.FinalQuadratureError <= goal)
            return ([], goal);
        double negligible = goal / (2 * tree.Leaves.Count);
        List<CellEstimate> marked = tree.Leaves.FindAll(leaf => !leaf.IsFinal && leaf.QuadratureError > negligible);
        double share = goal / (2 * marked.Count);
        marked.RemoveAll(leaf => leaf.QuadratureError <= share || leaf.IntegratedTo <= share);
        return (marked, share);
    }

    /// <summary>A smaller target makes fainter features matter, and takes the solver long enough to pay for the search.</summary>
    private bool Search(LeafTotals totals, double target)
    {
        // Heuristic: the relative targets at which the effort grows fourfold.
        const double FineTarget = 1e-5, FinestTarget = 1e-7;

        // Heuristic: a misfit below this share of the mean of |f| is round-off.
        const double RoundOff = 1e-13;

        int effort = target > FineTarget * totals.Size ? 1
            : target > FinestTarget * totals.Size ? 4
            : 16;
        return tree.Search(effort, slack: RoundOff * totals.Mass / norm.Volume);
    }

    /// <summary>
    /// One round against quadrature error. It enters the energy 2f(u) − a(u, u) in the first power, where all other errors
    /// enter in the second, so the goal is the square of the target. Returns whether anything was done.
    /// </summary>
    private bool ImproveMoments(LeafTotals totals, double target, int maxLeaves, ref int spareSplits)
    {
        // Heuristic: the share of the energy's error that quadrature may cause.
        const double EnergyShare = 0.01;

        // Heuristic: how far below its share a leaf is integrated. A wide margin lasts for the next few targets.
        const double WideMargin = 256, NarrowMargin = 4;

        double forNorm = QuadratureShare * target;
        double forEnergy = Math.Max(EnergyShare * target * target / totals.Size, MomentAccuracy * totals.Size);
        bool isCostly = IsCostly();
        double goal = forEnergy < forNorm && !isCostly ? forEnergy : forNorm;
        (List<CellEstimate> marked, double share) = MarkByQuadratureError(totals, goal);
        if (tree.Split(marked.FindAll(leaf => leaf is { ConvergesFast: true, IntegratedTo: null }), maxLeaves))
            return true;

        double tolerance = share / (isCostly ? NarrowMargin : WideMargin);
        List<CellEstimate> rough = marked.FindAll(leaf => tolerance > leaf.IntegrableAbove);
        bool isSplittingCheap = rough.Count <= FewRoughLeaves
            && marked.Count <= spareSplits
            && rough.TrueForAll(leaf => leaf.IntegratedTo is null);
        if (isSplittingCheap && tree.Split(marked, maxLeaves))
        {
            spareSplits -= marked.Count;
            return true;
        }

        if (rough.Count == 0)
            return tree.Split(MarkByQuadratureError(totals, forNorm).Leaves, maxLeaves);
        foreach (CellEstimate leaf in rough)
        {
            // A change of cost changes the goal, so the next round must mark afresh.
            if (IsCostly() != isCostly || tree.IsSpent)
                break;
            tree.Integrate(leaf, tolerance);
        }

        return true;

        bool IsCostly() => tree.IsQuadratureCostly || tree.IsFaintlyRough(totals.Mass / norm.Volume);
    }
}
