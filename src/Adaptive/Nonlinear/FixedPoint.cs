namespace Frames.Adaptive;

/// <summary>
/// FIXPT of Charina, Conti and Fornasier for G u + N(u) = f with a quadratic N: each step solves G vᵢ₊₁ = f − N(vᵢ) inexactly.
/// For small data it has a <see cref="Certificate"/>, and |u − vᵢ| ≤ r ((1 + L)/2)ⁱ. Otherwise it runs on the residual.
/// The norm |w| is √(w·Gw), for a frame the function's energy norm;
/// for an <see cref="INonsymmetricOperator{TVector}"/> it is ‖Q w‖.
/// </summary>
public sealed record FixedPoint
{
    /// <summary>The scheme for the linear steps. Default: conjugate gradients, or else <see cref="NormalRichardson"/>.</summary>
    public Scheme? Inner { get; init; }

    /// <summary>Iterates until the bound on the error, or without a certificate its estimate, is within the tolerance.</summary>
    /// <param name="equation">G and f.</param>
    /// <param name="term">N.</param>
    /// <param name="tolerance">The error to reach, in the scheme's norm.</param>
    /// <param name="progress">Takes each iterate and the bound or estimate.</param>
    /// <param name="cancellation">Ends the solve with the last iterate.</param>
    /// <exception cref="ProblemException">The tolerance is not positive, or the inner scheme does not suit.</exception>
    public FixedPointResult<TVector> Solve<TVector>(
        IAdaptiveOperator<TVector> equation,
        IQuadraticTerm<TVector> term,
        double tolerance,
        Action<TVector, double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(equation);
        ArgumentNullException.ThrowIfNull(term);
        Scheme.Positive(tolerance, "the tolerance");
        SchemeStep<TVector> last = new(equation.Zero, double.PositiveInfinity, 0), best = last;
        FixedPointRun<TVector>? run = null;
        try
        {
            run = new FixedPointRun<TVector>(equation, term, Inner, cancellation);
            foreach (SchemeStep<TVector> iterate in run.Iterates(tolerance))
            {
                last = iterate;
                best = iterate.Bound < best.Bound ? iterate : best;
                progress?.Invoke(iterate.W, iterate.Bound);
            }

            return new FixedPointResult<TVector>(SolverStatus.Converged, last, run.Certificate);
        }
        catch (StoppedException stopped)
        {
            // Divergence disproves the bounds on which a certificate rests.
            Certificate? certificate = stopped.Status == SolverStatus.Diverged ? null : run?.Certificate;
            return new FixedPointResult<TVector>(stopped.Status, best, certificate);
        }
    }
}
