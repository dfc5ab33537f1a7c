namespace Frames.Adaptive;

/// <summary>
/// Runs one of the papers' schemes until the stopping rule ends it, so a tolerance means the same as for any solver.
/// </summary>
/// <remarks>Without a linear scheme it runs <see cref="FixedPoint"/> on a flow.</remarks>
internal sealed class SchemeDriver(SplineFrame frame, SolveControl control, Scheme? scheme)
{
    private readonly ErrorEstimator estimator = new(frame.Elements.Problem, frame, control);
    private readonly ConvergenceMonitor monitor = new(frame.Elements.Problem, control);
    private readonly FlowIteration? flow = scheme is null ? new(frame.Elements.Problem) : null;

    /// <inheritdoc cref="AdaptiveGalerkin.Run"/>
    public (Iterate Solution, SolverStatus Status) Run()
    {
        var equation = new FrameOperator(frame.Elements, control);
        SolverStatus status = SolverStatus.RoundOff;
        try
        {
            foreach ((FrameCoefficients w, _, int iterations) in scheme is not null
                ? scheme.Iterates(equation, tolerance: 0, CancellationToken.None)
                : FlowIteration.Iterates(equation))
            {
                // The first bounds are so pessimistic that the zero vector meets them.
                if (w.Count == 0 || iterations == 0)
                    continue;
                if (w.Count > control.MaxCoefficients)
                    throw new StoppedException(SolverStatus.CoefficientLimit);
                if (Observe(w.Vector, iterations) is SolverStatus decision)
                    return (monitor.Result!, decision);
            }
        }
        catch (StoppedException stopped)
        {
            status = stopped.Status;
        }
        catch (Exception thrown) when (monitor.Result is not null && Stop.StatusOf(thrown) is SolverStatus stop)
        {
            status = stop;
        }

        // A solution needs a record, and zero is the right answer to a load of zero.
        if (monitor.Result is null && Observe(equation.Zero.Vector, iterations: 0) == SolverStatus.Converged)
            status = SolverStatus.Converged;
        return (monitor.Result!, status);
    }

    private SolverStatus? Observe(FrameVector w, int iterations)
    {
        double? gain = flow?.Gain(w);
        if (monitor.Estimates is [.., ErrorEstimate last])
            estimator.RefineDataAfter(last);
        Iterate u = frame.IterateOf(w);
        return monitor.Observe(u, estimator.Estimate(u, gain, monitor.Estimates).Estimate, iterations);
    }
}
