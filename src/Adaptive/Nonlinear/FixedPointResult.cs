namespace Frames.Adaptive;

/// <summary>How <see cref="FixedPoint"/> ended.</summary>
/// <typeparam name="TVector">A finitely supported vector.</typeparam>
public sealed class FixedPointResult<TVector>
{
    internal FixedPointResult(SolverStatus status, SchemeStep<TVector> last, Certificate? certificate)
    {
        Status = status;
        Solution = last.W;
        Error = last.Bound;
        Certificate = certificate;
    }

    /// <summary>Whether <see cref="Error"/> is within the tolerance, or what stopped the scheme.</summary>
    public SolverStatus Status { get; }

    /// <summary>The last iterate or, if the scheme stopped short, the one with the least <see cref="Error"/>.</summary>
    public TVector Solution { get; }

    /// <summary>With a certificate a bound on the error; without one only an estimate, from the residual.</summary>
    public double Error { get; }

    /// <summary>Null if the data are too large for the proof, or the quadratic term has no bound.</summary>
    public Certificate? Certificate { get; }
}
