namespace Frames.Adaptive;

/// <summary>
/// The canonical dual frame, after Dahlke, Fornasier and Raasch. For a frame (fₙ) with Gram matrix G, the dual element is
/// f̃ₙ = Σ cₘ fₘ with G²c = G eₙ, and every u is Σ ⟨u, fₙ⟩ f̃ₙ. For a <see cref="FrameOperator"/> the inner product is the energy.
/// </summary>
public static class CanonicalDual
{
    /// <summary>The coefficients c of Σ wₙ f̃ₙ. The tolerance and the result's bound are those of that function, in the frame's space.</summary>
    /// <param name="gram">G. Its right-hand side is not used.</param>
    /// <param name="w">eₙ for one dual element, as from <see cref="FrameOperator.Elements"/>; or any weights.</param>
    /// <param name="tolerance">The error to reach.</param>
    /// <param name="scheme">The solver. Default: conjugate gradients, whose steps grow like κ where those of the others grow like κ².</param>
    /// <param name="cancellation">Ends the solve with the last iterate.</param>
    /// <exception cref="ProblemException">The tolerance is not positive, or G is not symmetric.</exception>
    public static SchemeResult<TVector> Of<TVector>(
        IAdaptiveOperator<TVector> gram, TVector w, double tolerance, Scheme? scheme = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(gram);
        Scheme.Positive(tolerance, "the tolerance");
        if (gram is INonsymmetricOperator<TVector>)
            throw new ProblemException("a Gram matrix must be symmetric");

        // A function is at most √‖G‖ times as large as its coefficients.
        double stretch = Math.Sqrt(gram.Spectrum.Upper), start = Math.Sqrt(gram.Dot(w, w)) / gram.Spectrum.Lower;
        SchemeResult<TVector> result = ((scheme ?? new RestartedGradients()) with { Start = Math.Max(start, double.Epsilon) })
            .Solve(new Squared<TVector>(gram, w), tolerance / stretch, cancellation: cancellation);
        return new SchemeResult<TVector>(result.Status, new Iterate<TVector>(result.Solution, stretch * result.ErrorBound, 0));
    }

    /// <summary>The equation G²c = G e. Unlike G c = e, it has its right-hand side in the range.</summary>
    private sealed class Squared<T>(IAdaptiveOperator<T> g, T e) : IAdaptiveOperator<T>
    {
        public SpectralBounds Spectrum { get; } = new(Math.Pow(g.Spectrum.Lower, 2), Math.Pow(g.Spectrum.Upper, 2));

        public T Zero => g.Zero;

        public T Apply(T w, double tolerance) => g.Apply(First(w, tolerance), tolerance / 2);

        public T Rhs(double tolerance) => g.Apply(e, tolerance);

        public T Residual(T w, double tolerance) => g.Apply(g.Add(e, -1, First(w, tolerance)), tolerance / 2);

        public T Coarse(T w, double tolerance) => g.Coarse(w, tolerance);

        public T Add(T x, double factor, T y) => g.Add(x, factor, y);

        public double Dot(T x, T y) => g.Dot(x, y);

        private T First(T w, double tolerance) => g.Apply(w, tolerance / 2 / g.Spectrum.Upper);
    }
}
