namespace Frames.Adaptive;

/// <summary>
/// SOLVE of Charina, Conti and Fornasier: Richardson's iteration on the normal equations GᵀG u = Gᵀf, the one scheme that
/// takes an <see cref="INonsymmetricOperator{TVector}"/>. Every iterate has ‖Q(u − w)‖ ≤ e. Halving e takes 1.5 κ² steps.
/// </summary>
public sealed record NormalRichardson : Scheme
{
    /// <summary>θ: the share of the error bound that the steps may leave. COARSE takes the rest.</summary>
    public double Theta { get; init => field = Fraction(value, "theta"); } = 2.0 / 7;

    /// <summary>The number of steps between two calls of COARSE, with 3ρᴷ &lt; θ. Default: enough to halve the bound.</summary>
    public int? K { get; init => field = (int?)Positive(value, "k"); }

    internal override IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        T Transposed(T x, double tolerance) =>
            g.Equation is INonsymmetricOperator<T> general ? general.ApplyTranspose(x, tolerance) : g.Apply(x, tolerance);
        var squares = new SpectralBounds(g.Lower * g.Lower, g.Upper * g.Upper);
        var damping = Damping.Of(new Routines<T>(g.Equation, squares, default), step: null);
        double alpha = damping.Alpha;
        double rho = damping.Rho;
        int k = damping.Steps(K, Theta / 3);

        T w = g.Zero;
        double e = bound;
        while (e > epsilon)
        {
            double before = e;
            e *= 3 * Math.Pow(rho, k) / Theta;
            double delta = Theta * e / (12 * alpha * k);
            for (int j = 0; j < k; j++)
            {
                // The paper applies Gᵀ to f and to G w apart. Their difference is short, and has the same four errors of δ.
                T r = g.Residual(w, 2 * delta / g.Upper);
                if (g.Norm(r) > 4 * g.Upper * before)
                    throw new StoppedException(SolverStatus.Diverged);
                w = g.Add(w, alpha, Transposed(r, 2 * delta));
            }

            w = g.Coarse(w, (1 - Theta) * e);
            yield return new SchemeStep<T>(w, e, k);
        }
    }
}
