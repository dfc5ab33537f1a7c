namespace Frames.Adaptive;

/// <summary>Ends a scheme from within one of its routines, which keeps limits and clocks out of the pseudocode.</summary>
internal sealed class StoppedException(SolverStatus status) : InvalidOperationException(status switch
{
    SolverStatus.CoefficientLimit => "The tolerance needs more coefficients than the limit allows.",
    SolverStatus.MemoryLimit => "The tolerance needs more memory than there is.",
    SolverStatus.RoundOff => "The tolerance is finer than double precision can resolve.",
    _ => $"The computation was stopped: {status}.",
})
{
    public SolverStatus Status => status;
}
