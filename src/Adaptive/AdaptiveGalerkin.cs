namespace Frames.Adaptive;

/// <summary>
/// The default solver: solve on the active elements, take the residual one level finer, and activate the elements that
/// hold most of it. Every element that fits on the same tiles is activated with them: it costs next to nothing there,
/// and without its coarser neighbours a fine element would have to do their work. The spaces are nested, so the energy
/// only rises.
/// </summary>
internal sealed class AdaptiveGalerkin
{
    /// <summary>The share of the inactive residual's norm that a step activates.</summary>
    private const double Bulk = 0.7;

    private readonly FrameSystem system;
    private readonly SolveControl control;
    private readonly Frame frame;
    private readonly bool uniform;
    private readonly Referee referee;
    private readonly MeshBuilder tiles;
    private readonly IInnerSolver solver;
    private readonly BoundaryFit? boundary;
    private readonly FrameVector r;
    private readonly WarmStart? start;

    public AdaptiveGalerkin(FrameSystem system, SolveControl control, bool uniform = false, WarmStart? start = null)
    {
        (this.system, this.control, this.uniform, frame) = (system, control, uniform, system.Frame);
        var preconditioner = new Preconditioner(system, control);
        solver = system.Nonlinear is not null ? new Newton(system, preconditioner, control)
            : frame.IsNorm ? new ConjugateGradients(system, preconditioner, control)
            : new Gmres(system, preconditioner, control);
        if (frame.MayResonate && solver is Gmres gmres)
            solver = new Resonance(system, preconditioner, gmres);
        referee = new Referee(system, control, preconditioner, solver as Resonance);
        (this.start, tiles, r) = (start, start?.Tiles ?? new MeshBuilder(frame.Forest), new FrameVector(frame.Coarsest));
        boundary = system.Misfit is BoundaryMisfit misfit ? new BoundaryFit(frame, misfit) : null;
    }

    /// <summary>
    /// How far each solve lowers the residual. What it leaves would pass for a need to refine, and the more so the higher
    /// the order, whose neighbouring B-splines are nearly dependent.
    /// Without definiteness, a small residual can hide a large error.
    /// </summary>
    private double Reduction =>
        (frame.IsNorm ? 1 : 0.3) * frame.Family.Order switch { <= 3 => 0.2, 4 => 0.12, 5 => 0.06, _ => 0.03 };

    public (FrameVector Solution, SolverStatus Status) Solve()
    {
        Mesh mesh = tiles.Build();
        FrameVector u = start?.Vector ?? new(IndexSet.CarriedBy(frame, mesh)), judged = new(u.Set);
        if (start is null && boundary is not null && mesh.Count > frame.Forest.RootCount)
        {
            u.Assign(OnCoarsestMesh(), u.Set);

            // The first steps then mend the fit at a narrow step, which says nothing about the error elsewhere.
            referee.DistrustBelow = u.Set.Count * 3 / 2;
        }

        // On a given mesh the first solve must do all that the steps which led to it did.
        (double gain, int iterations) = start is null
            ? Improve(u, mesh, Reduction * Reduction, isResidualKnown: false)
            : Improve(u, mesh, 1e-9, isResidualKnown: false, floor: Reduction * start.Error);
        if (u.Set.Count > control.MaxCoefficients)
            return (Truncate(u, mesh), SolverStatus.CoefficientLimit);

        referee.Prepare(u.Set, mesh);
        while (true)
        {
            if (solver.Review(referee.JudgePrepared(u, iterations, gain)) is SolverStatus status)
                return (referee.IsSpoiled ? judged : u, status);
            if (!Refine(u.Set))
                return (u, SolverStatus.RoundOff);
            mesh = tiles.Build();
            IndexSet active = IndexSet.CarriedBy(frame, mesh);
            if (active.Count > control.MaxCoefficients || mesh.Count > control.MaxCoefficients)
                return (u, SolverStatus.CoefficientLimit);

            // Only the plain problem is the same on every mesh, and keeps no data that the two jobs would share.
            bool isPlain = frame.Pde is null;
            (judged, u) = (u, judged);
            frame.Workers.Both(isPlain ? 4L * mesh.Count : 0, () => referee.Prepare(active, mesh), () =>
            {
                u.Assign(judged, active);
                (gain, iterations) = Improve(u, mesh, Reduction, isResidualKnown: isPlain);
            });
            if (control.Interruption is SolverStatus interruption)
                return (judged, interruption);
        }
    }

    /// <summary>
    /// Boundary data must go to the coarsest elements first. Spread over two levels, even a constant would be lost.
    /// </summary>
    private FrameVector OnCoarsestMesh()
    {
        var mesh = new Mesh(frame.Forest, []);
        var u = new FrameVector(IndexSet.CarriedBy(frame, mesh));
        Improve(u, mesh, Reduction * Reduction, isResidualKnown: false);
        return u;
    }

    private (double Gain, int Iterations) Improve(
        FrameVector u, Mesh mesh, double reduction, bool isResidualKnown, double floor = 0)
    {
        boundary?.Improve(u, mesh);
        system.Section.Plan(u.Set.Free, u.Set, mesh);
        if (isResidualKnown)
            r.Assign(referee.Residual, u.Set);
        else
            system.Section.Residual(system.Load, u, r);
        return solver.Solve(u, r, reduction, Math.Max(floor, referee.Noise / 4));
    }

    /// <summary>Splits tiles for the next step, unless the error lies where they cannot get any smaller.</summary>
    private bool Refine(IndexSet active)
    {
        FrameVector residual = referee.Residual;
        IndexSet inactive = residual.Set.Without(active);
        double residualNorm = referee.ResidualNorm;
        bool canSplit = referee.Unseen <= 0.25 * residualNorm || SplitWhereUnseen();
        if (referee.Unseen > 4 * residualNorm && !uniform)
            return canSplit;

        IndexSet marked = uniform ? inactive : Binning.Largest(residual, inactive, total => (1 - Bulk * Bulk) * total);
        if (marked.FinestLayer == frame.FinestLayer)
            return false;
        tiles.Carry(marked);
        if (solver is Resonance { Unresolved: FrameVector mode }
            && Binning.Largest(mode, inactive, total => (1 - Bulk * Bulk) * total) is var more
            && more.FinestLayer < frame.FinestLayer)
        {
            tiles.Carry(more);
        }

        return true;
    }

    /// <summary>
    /// Refines around the leaves with most of the error that the residual does not show, if they can be refined.
    /// </summary>
    private bool SplitWhereUnseen()
    {
        Mesh mesh = referee.TestMesh;
        Tile[] worst = [.. mesh.LeavesWithMost(referee.UnseenOn).Where(leaf => leaf.Depth < frame.FinestLayer)];
        Array.ForEach(worst, tiles.Include);
        return worst.Length > 0;
    }

    /// <summary>The largest coefficients of the coarsest solution, where the limit does not allow for all.</summary>
    private FrameVector Truncate(FrameVector u, Mesh mesh)
    {
        FrameVector kept = u.On(Binning.Largest(u, u.Set, _ => 0, control.MaxCoefficients));
        referee.Judge(kept, mesh, iterations: 1);
        return kept;
    }
}
