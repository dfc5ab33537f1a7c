using Frames.Approximation;

namespace Frames;

/// <summary>
/// An adaptive piecewise polynomial f_h that stands in for a field f, with an estimate of f − f_h in H^-t.
/// On each leaf f_h is the L2 projection of f. This class decides which leaves to work on, and when to stop.
/// </summary>
internal sealed class PiecewisePolynomial
{
    /// <summary>The relative accuracy that the constructor goes for unasked, and the best worth having in the moments.</summary>
    private const double CheapAccuracy = 1e-11, MomentAccuracy = 3e-14;

    /// <summary>The share of a target that is set aside for quadrature error.</summary>
    private const double DoubtShare = 0.04;

    /// <summary>So few rough leaves mark points or straight cuts, which splitting resolves at logarithmic cost.</summary>
    private const int Few = 48;

    private readonly DualNorm norm;
    private readonly CellTree tree;

    /// <summary>The leaves, or in a later call the splits, to spend on accuracy that nobody asked for.</summary>
    private readonly int allowance;

    /// <summary>The smallest target for which all has been done that can be.</summary>
    private double settled = double.PositiveInfinity;

    private CellIndex? index;

    /// <summary>Approximates a field, to near round-off if that is cheap.</summary>
    /// <param name="field">The function f.</param>
    /// <param name="pieces">Disjoint boxes that make up the domain.</param>
    /// <param name="norm">The t of H^-t: 0, 1 or 2.</param>
    /// <param name="name">What to call the field in messages, such as "the source".</param>
    /// <param name="shortest">The narrowest cell, relative to its piece. Near the origin doubles set no limit.</param>
    /// <param name="freeBoundary">Whether the test functions need not vanish on the boundary.</param>
    /// <exception cref="ProblemException">The field is infinite or not a number on a region.</exception>
    public PiecewisePolynomial(
        Field field, IReadOnlyList<Box> pieces, int norm, string name, double shortest = 1e-36, bool freeBoundary = false)
    {
        int dimension = pieces[0].Dimension;
        this.norm = new DualNorm(pieces, norm, freeBoundary);
        tree = new CellTree(new Sampler(field, dimension, name), pieces, this.norm, shortest);
        allowance = dimension < 3 ? 1024 : 256;
        RefineUnasked(pieces.Count + allowance);
        Publish();
    }

    /// <summary>
    /// The tree of cells on each piece. Cells are halved only along the axes that need it, so they may be long and thin.
    /// </summary>
    public IReadOnlyList<PolynomialCell> Roots => tree.Roots;

    /// <summary>
    /// The estimate of |f − f_h| in H^-t, with quadrature error and features that are found but not yet resolved.
    /// </summary>
    public double Error { get; private set; }

    /// <summary>The integral of f_h².</summary>
    public double SquaredNorm { get; private set; }

    /// <summary>The cells that have no children.</summary>
    public IEnumerable<PolynomialCell> Cells => tree.Leaves.Select(leaf => leaf.Cell);

    public int Leaves => tree.Leaves.Count;

    /// <inheritdoc cref="Sampler.Evaluations"/>
    public long Evaluations => tree.Evaluations;

    /// <summary>Changes whenever f_h does.</summary>
    public int Version => tree.Version;

    /// <summary>The roots whose interiors meet a box.</summary>
    public PolynomialCell[] RootsOver(Box box) => (index ??= new CellIndex(tree.Roots)).Over(box);

    /// <summary>
    /// Refines until <see cref="Error"/> is at most the target, or the leaves, the time or double precision run out.
    /// Call it even if the error is small enough already: a smaller target also buys better moments and a harder search.
    /// </summary>
    /// <exception cref="ProblemException">The field is infinite or not a number on a region.</exception>
    public void Refine(double target, int maxLeaves, Func<bool> stop)
    {
        if (target >= settled)
            return;
        bool isStopped = false;
        Func<bool> poll = () => isStopped = isStopped || stop();
        int spare = allowance;
        while (!poll())
        {
            var totals = Totals.Of(tree.Leaves, norm);
            double goal = Math.Max((1 - DoubtShare) * target - totals.KeptDoubt, 0.3 * totals.KeptDoubt);
            if (!tree.Split(Worst(tree.Leaves, totals, goal), maxLeaves, poll)
                && !Search(totals, target, poll)
                && !ImproveMoments(totals, Math.Max(target, totals.Error), maxLeaves, ref spare, poll))
            {
                break;
            }
        }

        Publish();
        if (!isStopped && (Error <= target || Leaves + 8 <= maxLeaves))
            settled = target;
    }

    /// <summary>The leaves with the largest errors, no more than it should take to bring the total down to the goal.</summary>
    private static List<CellEstimate> Worst(List<CellEstimate> leaves, Totals totals, double goal)
    {
        goal = Math.Max(goal, Math.Max(1.05 * totals.FinalError, Boxes.Epsilon * totals.Size));
        if (totals.Error <= goal)
            return [];
        List<CellEstimate> worst =
            [.. leaves.Where(leaf => leaf.Axes != 0 && leaf.Error >= totals.Largest / 4).OrderByDescending(leaf => leaf.Error)];

        // A split removes three quarters of a squared error or more. Ties go together, lest round-off break a symmetry.
        double excess = totals.Error * totals.Error - goal * goal;
        bool IsTied(int i) => i == 0 || worst[i].Error > (1 - 1e-6) * worst[i - 1].Error;
        int count = 0;
        for (; count < worst.Count && (excess > 0 || IsTied(count)); count++)
            excess -= 0.75 * worst[count].Error * worst[count].Error;
        return worst[..count];
    }

    private void RefineUnasked(int maxLeaves)
    {
        static bool Never() => false;

        // Many rough leaves mean a curve, along which each digit multiplies the leaves.
        bool SplitIfItPays(List<CellEstimate> batch) =>
            batch.Count(leaf => leaf.IsRough) <= 2 * Few && tree.Split(batch, maxLeaves, Never);

        while (true)
        {
            List<CellEstimate> leaves = tree.Leaves.FindAll(leaf => !leaf.IsDivergent);
            var totals = Totals.Of(leaves, norm);
            if (!SplitIfItPays(Worst(leaves, totals, CheapAccuracy * totals.Size))
                && !Search(totals, double.PositiveInfinity, Never)
                && !SplitIfItPays(Doubtful(totals, MomentAccuracy * totals.Size, out _)))
            {
                return;
            }
        }
    }

    /// <summary>A smaller target makes fainter features matter, and takes the solver long enough to pay for the search.</summary>
    private bool Search(Totals totals, double target, Func<bool> stop)
    {
        int effort = target > 1e-5 * totals.Size ? 1 : target > 1e-7 * totals.Size ? 4 : 16;
        return tree.Search(effort, slack: 1e-13 * totals.Mass / norm.Volume, stop);
    }

    /// <summary>
    /// One round against quadrature error. It enters the energy 2f(u) − a(u, u) in the first power, where all other errors
    /// enter in the second, so the goal is the square of the target. Returns whether anything was done.
    /// </summary>
    private bool ImproveMoments(Totals totals, double target, int maxLeaves, ref int spare, Func<bool> stop)
    {
        double needed = DoubtShare * target;
        double wanted = Math.Max(0.01 * target * target / totals.Size, MomentAccuracy * totals.Size);
        bool IsCostly() => tree.IsQuadratureCostly || tree.IsFaintlyRough(totals.Mass / norm.Volume);
        bool isCostly = IsCostly();
        List<CellEstimate> doubtful = Doubtful(totals, wanted < needed && !isCostly ? wanted : needed, out double share);
        if (tree.Split(doubtful.FindAll(leaf => leaf is { SplitsWell: true, IntegratedTo: null }), maxLeaves, stop))
            return true;

        // The wide margin saves integrating again for the next few targets.
        double doubt = share / (isCostly ? 4 : 256);
        List<CellEstimate> rough = doubtful.FindAll(leaf => doubt > leaf.IntegrableAbove);
        if (rough.Count <= Few && doubtful.Count <= spare && rough.TrueForAll(leaf => leaf.IntegratedTo is null)
            && tree.Split(doubtful, maxLeaves, stop))
        {
            spare -= doubtful.Count;
            return true;
        }

        foreach (CellEstimate leaf in rough.TakeWhile(_ => IsCostly() == isCostly && !stop()))
            tree.Integrate(leaf, doubt);
        return rough.Count > 0 || tree.Split(Doubtful(totals, needed, out _), maxLeaves, stop);
    }

    /// <summary>The leaves with more than their share of a goal for the sum of the doubts, where something can be done.</summary>
    private List<CellEstimate> Doubtful(Totals totals, double goal, out double share)
    {
        share = goal = Math.Max(goal, 0.1 * totals.FinalDoubt);
        if (totals.Doubt - totals.FinalDoubt <= goal)
            return [];
        List<CellEstimate> doubtful = tree.Leaves.FindAll(leaf => leaf.Axes != 0 && leaf.Doubt > goal / (2 * Leaves));
        double most = share = goal / (2 * doubtful.Count);
        doubtful.RemoveAll(leaf => leaf.Doubt <= most || leaf.IntegratedTo <= most);
        return doubtful;
    }

    private void Publish()
    {
        var totals = Totals.Of(tree.Leaves, norm);
        (Error, SquaredNorm) = (totals.Error + totals.Doubt, totals.SquaredNorm);
        tree.UpdateDetails();
    }
}
