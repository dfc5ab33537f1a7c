namespace Frames.Adaptive;

/// <summary>
/// The canonical dual frame, after Dahlke, Fornasier and Raasch. For a frame (fₙ) with Gram matrix G, the dual element is
/// f̃ₙ = Σ cₘ fₘ with G²c = G eₙ, and every u is Σ ⟨u, fₙ⟩ f̃ₙ.
/// For a <see cref="FrameOperator"/> the inner product is the energy.
/// </summary>
public static class CanonicalDual
{
    /// <summary>The coefficients c of Σ wₙ f̃ₙ. The tolerance and the result's bound are in the norm of that function.</summary>
    /// <param name="gram">G. Its right-hand side is not used.</param>
    /// <param name="w">eₙ for one dual element, as from <see cref="FrameOperator.Elements"/>; or any weights.</param>
    /// <param name="tolerance">The error to reach.</param>
    /// <param name="scheme">The solver. Default: conjugate gradients.</param>
    /// <param name="cancellation">Ends the solve with the last iterate.</param>
    /// <exception cref="ProblemException">The tolerance is not positive, or G is not symmetric.</exception>
    public static SchemeResult<TVector> Of<TVector>(
        IAdaptiveOperator<TVector> gram,
        TVector w,
        double tolerance,
        Scheme? scheme = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(gram);
        if (gram is INonsymmetricOperator<TVector>)
            throw new ProblemException("a Gram matrix must be symmetric");
        double start = Math.Max(Math.Sqrt(gram.Dot(w, w) / gram.Spectrum.Lower), double.Epsilon);
        return ((scheme ?? new RestartedGradients()) with { Start = start })
            .Solve(new InFunctionSpace<TVector>(gram, w), tolerance, cancellation: cancellation);
    }

    /// <summary>
    /// G c = e with vectors measured by their functions, ⟨x, y⟩ = x·Gy. A residual is zero there just if G²c = G e, and
    /// the condition number is that of G, not its square.
    /// </summary>
    private sealed class InFunctionSpace<T>(IAdaptiveOperator<T> g, T e) : IAdaptiveOperator<T>, IExactSections<T>
    {
        private const double RoundOff = 1e-15;

        /// <summary>A function is at most this many times as large as its coefficients.</summary>
        private readonly double stretch = Math.Sqrt(g.Spectrum.Upper);

        public SpectralBounds Spectrum => g.Spectrum;

        public T Zero => g.Zero;

        public T Apply(T w, double tolerance) => g.Apply(w, tolerance / stretch);

        public T Rhs(double tolerance) => e;

        public T Residual(T w, double tolerance) => g.Add(e, -1, Apply(w, tolerance));

        public T Coarse(T w, double tolerance) => g.Coarse(w, tolerance / stretch);

        public T Add(T x, double factor, T y) => g.Add(x, factor, y);

        public ExactSection<T>? SectionAround(T w) => (g as IExactSections<T>)?.SectionAround(w);

        public double? Energy(T x, T y) => null;

        /// <summary>
        /// A residual's coefficients are mostly in the kernel, and their round-off must not pass for convergence.
        /// </summary>
        public double Dot(T x, T y)
        {
            double size = Math.Sqrt(g.Dot(x, x)), noise = RoundOff * Spectrum.Upper * size * Math.Sqrt(g.Dot(y, y));
            if (noise == 0)
                return 0;
            if ((g as IExactSections<T>)?.Energy(x, y) is double exact)
                return exact + noise;
            for (double error = 1e12 * noise; ; error /= 100)
            {
                double product = g.Dot(x, g.Apply(y, error / size));
                if (error <= 2 * noise || error <= Math.Abs(product) / 100)
                    return product + error;
            }
        }
    }
}
