namespace Frames.Adaptive;

/// <summary>
/// The default solver, for every frame: solve, estimate, mark, refine. The spaces are nested, so it never coarsens.
/// </summary>
internal sealed class AdaptiveGalerkin
{
    private readonly TiledProblem problem;
    private readonly IFrame frame;
    private readonly SolveControl control;
    private readonly GalerkinSteps solver;
    private readonly ErrorEstimator estimator;
    private readonly Marker marker;
    private readonly ConvergenceMonitor monitor;

    /// <summary>Not after a stop, which may leave caches half filled, nor in the space of a truncated solution.</summary>
    private bool canSolveOn = true;

    /// <param name="problem">The problem.</param>
    /// <param name="frame">A frame on its tiles.</param>
    /// <param name="control">The tolerance and the limits.</param>
    /// <param name="uniform">Whether to refine everywhere, as a baseline.</param>
    public AdaptiveGalerkin(TiledProblem problem, IFrame frame, SolveControl control, bool uniform = false)
    {
        this.problem = problem;
        this.frame = frame;
        this.control = control;
        solver = new GalerkinSteps(problem, frame, control);
        estimator = new ErrorEstimator(problem, frame, control, solver.Guard);
        marker = new Marker(problem.Tiling, frame.Traits, uniform);
        monitor = new ConvergenceMonitor(problem, control);
    }

    /// <summary>The last whole step, and why there is no further one. A stop before the first is passed on.</summary>
    public (Iterate Solution, SolverStatus Status) Run(WarmStart? start = null)
    {
        try
        {
            return Loop(start);
        }
        catch (Exception thrown) when (monitor.Result is not null && Stop.StatusOf(thrown) is SolverStatus status)
        {
            canSolveOn = false;
            return (monitor.Result, status);
        }
    }

    /// <summary>
    /// The flows through the named faces, for the result of <see cref="Run"/>, which may be solved further. Null if there is no
    /// time even for rough ones.
    /// </summary>
    public Dictionary<string, Flow>? Flows()
    {
        var flows = new BoundaryFlows(problem, frame, control, monitor.Estimates[^1]);
        return (canSolveOn ? Stop.Attempt(control.Deadline, () => flows.Of(monitor.Result!, solver)) : null)
            ?? Stop.Attempt(control.Deadline.After(Stop.FlowsGrace), () => flows.FromGradients(monitor.Result!));
    }

    private (Iterate Solution, SolverStatus Status) Loop(WarmStart? start)
    {
        GalerkinStep step = start is null ? SolveFirst() : solver.Resume(start);
        if (step.U.Space.Count > control.MaxCoefficients)
            return (Truncate(step.U), SolverStatus.CoefficientLimit);

        while (true)
        {
            (ErrorEstimate estimate, ErrorIndicators indicators) = Estimate(ref step);
            if (solver.Review(monitor.Observe(step.U, estimate, step.Iterations)) is SolverStatus status)
                return (monitor.Result!, status);

            if (marker.Mark(estimate, indicators, control.Tolerance.Target(estimate.Size)) is not { } marked)
                return (monitor.Result!, SolverStatus.RoundOff);

            ISpace space = step.U.Space.Refine(marked.Concat(solver.Guard?.TooLong ?? []));
            if (Math.Max(space.Count, space.Mesh.Count) > control.MaxCoefficients)
                return (monitor.Result!, SolverStatus.CoefficientLimit);

            estimator.RefineDataAfter(monitor.Estimates);
            step = solver.Solve(space, step.U, monitor.Estimates, indicators, meanwhile: () => estimator.Prepare(space));
        }
    }

    /// <summary>
    /// Estimates a step's error. While much of that is due to its solve and not its mesh, the solve goes on. So a solution
    /// that lies in the first space is found there.
    /// </summary>
    private (ErrorEstimate, ErrorIndicators) Estimate(ref GalerkinStep step)
    {
        for (double before = double.PositiveInfinity; ;)
        {
            (ErrorEstimate estimate, ErrorIndicators indicators) = estimator.Estimate(step.U, step.Gain, monitor.Estimates);
            if (!StoppingRule.ShouldSolveOn(estimate, before))
                return (estimate, indicators);
            before = estimate.Unsolved;
            step = solver.Continue(step, estimate);
        }
    }

    private GalerkinStep SolveFirst()
    {
        ISpace space = frame.FirstSpace();

        // The first steps then mend the boundary data on the finer mesh, which says nothing about the error elsewhere.
        if (space.Coarsest is not null)
            estimator.CalibratesFrom = space.Count * 3 / 2;
        return solver.Start(space);
    }

    /// <summary>The largest part of the first solution, where the limit does not allow for all.</summary>
    private Iterate Truncate(Iterate u)
    {
        canSolveOn = false;
        Iterate kept = u.Space.Truncate(u.Vector, control.MaxCoefficients);
        var alone = new ErrorEstimator(problem, frame, control);
        monitor.Observe(kept, alone.Estimate(kept, gain: null, earlier: []).Estimate, iterations: 1);
        return kept;
    }
}
