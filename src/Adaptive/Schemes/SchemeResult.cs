namespace Frames.Adaptive;

/// <summary>How a <see cref="Scheme"/> ended.</summary>
/// <typeparam name="TVector">A finitely supported vector.</typeparam>
public sealed class SchemeResult<TVector>
{
    internal SchemeResult(SolverStatus status, SchemeStep<TVector> last)
    {
        Status = status;
        Solution = last.W;
        ErrorBound = last.Bound;
    }

    /// <summary>Whether the tolerance is met, or what stopped the scheme.</summary>
    public SolverStatus Status { get; }

    /// <summary>The iterate w of the last outer step that was completed, or else zero.</summary>
    public TVector Solution { get; }

    /// <summary>The bound on ‖Q(u − w)‖ that follows from the spectral bounds. It is void if the scheme diverged.</summary>
    public double ErrorBound { get; }
}
