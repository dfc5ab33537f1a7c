namespace Frames.Adaptive;

/// <summary>
/// An approximate Galerkin solution, the squared norm of its change from the one before, and the iterations for it.
/// </summary>
internal sealed record GalerkinStep(Iterate U, double Gain, int Iterations);

/// <summary>The SOLVE of the adaptive loop: picks the iteration for a problem, and runs it as far as each step needs.</summary>
internal sealed class GalerkinSteps
{
    /// <summary>Without definiteness a small residual can hide a large error, so solves go further by this factor.</summary>
    private const double IndefiniteCaution = 0.3;

    /// <summary>A step that leaves more than this share of the residual is held back by its mesh, and not by its solve.</summary>
    private const double SlowFall = 0.5;

    /// <summary>A solve ends at this share of the noise, so that the estimator finds it there.</summary>
    private const double ShareOfNoise = 0.25;

    /// <summary>
    /// A misfit on the Dirichlet boundary of this share of the last residual is not worth mending yet. One that is left for
    /// finer elements to mend costs refinement: at 0.08, some problems take three times the coefficients.
    /// </summary>
    private const double MisfitShare = 0.015;

    /// <summary>The most that one run of an iteration can lower a residual.</summary>
    private const double FullReduction = 1e-9;

    /// <summary>The tiles of an enrichment, for each tile of a plane mesh.</summary>
    private const long EnrichedTiles = 4;

    /// <summary>Polishing takes steps of this reduction, and ends at one that gains less than its root.</summary>
    private const double PolishingReduction = 1e-2;

    private readonly TiledProblem problem;
    private readonly IFrame frame;
    private readonly IGalerkinSolver iteration;
    private readonly FloatingConductors? conductors;
    private readonly TileVector residual, change;

    /// <summary>The last iterate's vector must outlive the next solve, so two take turns.</summary>
    private readonly TileVector[] vectors;
    private ISpace? latest;

    public GalerkinSteps(TiledProblem problem, IFrame frame, SolveControl control)
    {
        this.problem = problem;
        this.frame = frame;
        Tiling tiling = problem.Tiling;
        residual = new TileVector(tiling);
        change = new TileVector(tiling);
        vectors = [new(tiling), new(tiling)];
        iteration = problem.Quadratic is not null ? new Newton(problem, control)
            : problem.Form.IsNorm ? new ConjugateGradients(tiling, frame)
            : problem.MayLoseCoercivity ? new InfSupGuard(tiling, new Gmres(tiling, control))
            : new Gmres(tiling, control);
        conductors = FloatingConductors.Of(problem, frame, control);
    }

    /// <summary>What follows the inf-sup constant, where that may be small.</summary>
    public InfSupGuard? Guard => iteration as InfSupGuard;

    private double Caution => problem.Form.IsNorm ? 1 : IndefiniteCaution;

    private double Reduction => Caution * frame.Traits.Reduction;

    /// <summary>Solves from zero, and first in the coarsest space if the boundary data need that.</summary>
    public GalerkinStep Start(ISpace space)
    {
        var goal = new Goal(Reduction * Reduction, ShareOfNoise * problem.Load.Volume.Noise);
        Iterate? coarse = space.Coarsest is ISpace coarsest ? Solve(coarsest, null, goal, misfit: 0, null, null).U : null;
        return Solve(space, coarse, goal, misfit: 0, known: null, meanwhile: null);
    }

    /// <summary>Solves in the space of an earlier solution, which takes all that the steps that led there did.</summary>
    public GalerkinStep Resume(WarmStart start)
    {
        double floor = Math.Max(Reduction * start.Error, ShareOfNoise * problem.Load.Volume.Noise);
        return Solve(start.U.Space, start.U, new Goal(FullReduction, floor), misfit: 0, known: null, meanwhile: null);
    }

    /// <summary>Solves in a space, from the iterate of a coarser one.</summary>
    /// <param name="space">The space.</param>
    /// <param name="last">The iterate.</param>
    /// <param name="estimates">Those of all steps so far, its own last.</param>
    /// <param name="indicators">Its residual on finer test functions.</param>
    /// <param name="meanwhile">Work for another thread. It may add tiles, elements and forms, but not change the data.</param>
    public GalerkinStep Solve(
        ISpace space, Iterate last, IReadOnlyList<ErrorEstimate> estimates, ErrorIndicators indicators, Action meanwhile)
    {
        ErrorEstimate estimate = estimates[^1];
        bool isSlow = estimates.Count > 1 && estimate.Residual > SlowFall * estimates[^2].Residual;
        var goal = new Goal(isSlow ? Caution * frame.Traits.SlowReduction : Reduction, ShareOfNoise * estimate.Noise);
        return Solve(space, last, goal, MisfitShare * estimate.Residual, indicators, meanwhile);
    }

    /// <summary>Goes on with a step's solve, in place.</summary>
    public GalerkinStep Continue(GalerkinStep step, ErrorEstimate estimate)
    {
        (ISpace space, TileVector u) = step.U;
        MeshProblem bound = problem.On(space.Mesh);
        bound.Residual(space.Section, u, residual);
        Progress progress = Improve(space, bound, u, new Goal(Reduction, ShareOfNoise * estimate.Noise));
        return new GalerkinStep(step.U, step.Gain + progress.Gain, step.Iterations + progress.Iterations);
    }

    /// <summary>Whether its last solve was in a space.</summary>
    public bool IsIn(ISpace space) => space == latest;

    /// <summary>Goes on with its last solve, in place, until its residual in its own space is a share of its norm.</summary>
    public void Polish(Iterate iterate, double share)
    {
        (ISpace space, TileVector u) = iterate;
        MeshProblem bound = problem.On(space.Mesh);
        for (double before = double.PositiveInfinity; ;)
        {
            double enough = Math.Max(share * bound.NormOf(problem.OnLeaves(iterate)), Constants.RoundOff * space.Magnitude(u));
            bound.Residual(space.Section, u, residual);
            double size = Math.Sqrt(Math.Max(0, space.SquaredDualNorm(residual)));
            if (!(size > enough && size < Math.Sqrt(PolishingReduction) * before))
                return;
            Improve(space, bound, u, new Goal(PolishingReduction, enough / 2));
            before = size;
        }
    }

    /// <inheritdoc cref="IGalerkinSolver.Review"/>
    public SolverStatus? Review(SolverStatus? decision) => iteration.Review(decision);

    /// <summary>One run of the iteration on the present residual.</summary>
    private Progress Improve(ISpace space, MeshProblem bound, TileVector u, Goal goal) =>
        iteration.Solve(space, bound, u, residual, goal) + (conductors?.Balance(space, bound, u, goal.Reduction) ?? default);

    private GalerkinStep Solve(ISpace space, Iterate? last, Goal goal, double misfit, ErrorIndicators? known, Action? meanwhile)
    {
        latest = space;
        TileVector u = vectors[last?.Vector == vectors[0] ? 1 : 0];
        if (last is null)
            u.SetZero(space.Tiles);
        else
            space.Embed(last, u);
        MeshProblem bound = problem.On(space.Mesh);
        if (bound.Misfit is not null)
            change.SetTo(-1, u);
        bool hasMoved = bound.Misfit is MeshMisfit data && space.FitBoundary(conductors?.Fix(data) ?? data, u, misfit);
        conductors?.MoveTo(space, bound);

        // A conductor's flow may be the only load. The elements feel it only through its potential, and else iterate on noise.
        if (last is null)
            conductors?.Balance(space, bound, u, goal.Reduction);

        // From here on the iteration reads only what is immutable, which is what makes the other job safe.
        bool isSameEquation = known?.Version == problem.Version && bound.Operator.IsResolved;

        // Under an anisotropy κ, the residual's norm may understate the error by √κ.
        double reduction = goal.Reduction / Math.Sqrt(frame.Traits.Anisotropy);

        // The start may be exact already, as boundary data can make it, and an iteration on its round-off would run away.
        double leastNoise = Constants.RoundOff * space.Magnitude(u) / Constants.OrdinaryCancellation;
        var stricter = new Goal(reduction, Math.Max(goal.Floor, ShareOfNoise * leastNoise));
        Progress progress = default;
        void Iterate()
        {
            // The estimator has just taken this residual, unless the function or the equation has changed since.
            if (!(isSameEquation && !hasMoved && known!.Enrichment.TryRestrict(known.Residual, space, residual)))
                bound.Residual(space.Section, u, residual);
            progress = Improve(space, bound, u, stricter);
            if (!hasMoved || last is null)
                return;

            // Much of what the iteration has gained only undoes the crude way in which the boundary was moved.
            change.Add(1, u);
            space.Section.Multiply(bound.Norm, change, residual);
            progress = progress with { Gain = Math.Min(progress.Gain, Math.Abs(change.Dot(residual))) };
        }

        if (meanwhile is null)
            Iterate();
        else
            problem.Tiling.Workers.Both(EnrichedTiles * space.Mesh.Count, meanwhile, Iterate);
        return new GalerkinStep(new Iterate(space, u), progress.Gain, progress.Iterations);
    }
}
