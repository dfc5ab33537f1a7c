namespace Frames.Adaptive;

/// <summary>Keeps the record of a solve: the estimates so far, and the last iterate that round-off has not spoiled.</summary>
internal sealed class ConvergenceMonitor(TiledProblem problem, SolveControl control)
{
    private readonly List<ErrorEstimate> estimates = [];

    public IReadOnlyList<ErrorEstimate> Estimates => estimates;

    /// <summary>The iterate of the last estimate.</summary>
    public Iterate? Result { get; private set; }

    /// <summary>Records a step unless it is spoiled, and returns the stopping rule's decision.</summary>
    /// <exception cref="ProblemException">The energy overflows.</exception>
    public SolverStatus? Observe(Iterate u, ErrorEstimate estimate, int iterations)
    {
        if (StoppingRule.IsSpoiled(estimates, estimate))
            return SolverStatus.RoundOff;
        if (!double.IsFinite(estimate.Residual + estimate.Energy) || double.IsNaN(estimate.Total))
            throw new ProblemException("the solution's energy overflows double precision: rescale the domain or the load");

        estimates.Add(estimate);
        Result = u;
        control.Record(u, estimate, problem.HasEnergy, iterations);
        return StoppingRule.Decide(estimates, control.Tolerance, control.Interruption);
    }
}
