namespace Frames.Adaptive;

/// <summary>
/// SOLVE of Dahlke, Fornasier, Raasch, Stevenson and Werner: steepest descent with inexact residuals, and COARSE each
/// time the error bound ω has fallen by β. Every iterate has ‖Q(u − w)‖ ≤ ω, whatever the constants. For μ &gt; 1 and
/// small δ, its length and the work are proved to be O(ω^(−1/s)) if the best N-term error of u is O(N^(−s)).
/// </summary>
public sealed record SteepestDescent : Scheme
{
    /// <summary>μ: COARSE may add 3μ times the error that the descent left. Default: 1/(6κ); the paper has 1.0001.</summary>
    public double? Mu { get; init => field = Positive(value, "mu"); }

    /// <summary>β: the factor by which an outer step lowers the error bound. The paper's experiments take 0.9.</summary>
    public double Beta { get; init => field = Fraction(value, "beta"); } = 0.7;

    /// <summary>
    /// δ: the tolerance of residuals and products, relative to the residual. The paper's experiments take 1. Default: ½,
    /// but 30 + κ for a <see cref="FrameOperator"/>, whose loose results are still good directions of descent.
    /// </summary>
    public double? Delta { get; init => field = Positive(value, "delta"); }

    /// <summary>The product C₃M of the proof's constants. It only sets the tolerance that RES tries first.</summary>
    public double C3M { get; init => field = Positive(value, "c3m").Value; } = 1;

    internal override IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        double mu = Mu ?? 1 / (6 * g.Kappa);
        double delta = Delta ?? (g.IsSectional ? 30 + g.Kappa : 0.5);
        T w = g.Zero;
        double omega = bound;
        while (omega > epsilon)
        {
            omega *= Beta;
            double xi = omega / ((1 + 3 * mu) * C3M), tau = omega * g.Lower / (1 + 3 * mu);

            // The exact method needs about κ/2 steps for each factor e.
            double patience = 100 + 20 * g.Kappa * Math.Log(g.Kappa * (1 + 3 * mu) / Beta);
            int steps = 0;
            for (; ; steps++)
            {
                (T r, double nu, double zeta) = Res(g, w, xi, delta, tau);
                if (nu <= tau)
                    break;
                if (steps > patience)
                    throw new StoppedException(SolverStatus.Stalled);

                double norm = g.Norm(r), curvature = g.Dot(g.Apply(r, delta * norm), r);
                w = g.Add(w, curvature > 0 ? norm * norm / curvature : 1 / g.Upper, r);

                // The residual changes little in a step, so the next RES can skip the tolerances that this one rejected.
                // Nor need it begin far below τ, which would cost much and end the descent no sooner.
                // But a loose tolerance can hide tiny eigenvalues, so it is given up after more steps than κ accounts for.
                bool isSlow = steps > 2 * g.Kappa * Math.Log(1 / Beta);
                xi = isSlow ? 0.8 * tau : Math.Max(Math.Min(2 * zeta, 0.9 * delta * norm), 0.8 * tau);
            }

            w = g.Coarse(w, 3 * mu * omega / (1 + 3 * mu));
            yield return new SchemeStep<T>(w, omega, steps);
        }
    }

    /// <summary>RES: a residual r within ζ of the true one, whose norm is thus at most ν. Either ν ≤ ε or ζ ≤ δ‖r‖.</summary>
    internal static (T R, double Nu, double Zeta) Res<T>(Routines<T> g, T w, double xi, double delta, double epsilon)
    {
        for (double zeta = xi; ; zeta /= 2)
        {
            T r = g.Residual(w, zeta);
            double norm = g.Norm(r), nu = norm + zeta;
            if (nu <= epsilon || zeta <= delta * norm)
                return (r, nu, zeta);
        }
    }
}
