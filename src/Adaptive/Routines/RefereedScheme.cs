namespace Frames.Adaptive;

/// <summary>Runs a scheme on a frame until the referee ends it, so a tolerance means the same as for any solver.</summary>
/// <remarks>Without a linear scheme it runs <see cref="FixedPoint"/> on a flow.</remarks>
internal sealed class RefereedScheme(FrameSystem system, SolveControl control, Scheme? scheme)
{
    private readonly Referee referee = new(system, control, new Preconditioner(system, control));
    private readonly RefereedFlow? flow = system.Nonlinear is null ? null : new(system);

    public (FrameVector Solution, SolverStatus Status) Solve()
    {
        var equation = new FrameOperator(system, control);
        FrameVector judged = equation.Zero.Vector;
        SolverStatus status = SolverStatus.RoundOff;
        try
        {
            foreach ((FrameCoefficients w, _, int iterations) in scheme is not null
                ? scheme.Iterates(equation, tolerance: 0, control.Cancellation)
                : RefereedFlow.Iterates(equation, control.Cancellation))
            {
                // The first bounds are so pessimistic that the zero vector meets them.
                if (w.Count == 0 || iterations == 0)
                    continue;
                if (w.Count > control.MaxCoefficients)
                    throw new StoppedException(SolverStatus.CoefficientLimit);
                if (Judge(judged = w.Vector, iterations) is SolverStatus verdict)
                    return (judged, verdict);
            }
        }
        catch (StoppedException stopped)
        {
            status = stopped.Status;
        }

        // A solution needs a record, and zero is the right answer to a load of zero.
        if (control.History.Count == 0 && Judge(judged, iterations: 0) == SolverStatus.Converged)
            status = SolverStatus.Converged;
        return (judged, status);
    }

    private SolverStatus? Judge(FrameVector w, int iterations) =>
        referee.Judge(w, Mesh.Carrying(w.Set), iterations, flow?.Gain(w));
}
