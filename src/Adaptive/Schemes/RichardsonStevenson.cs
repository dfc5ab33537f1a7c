namespace Frames.Adaptive;

/// <summary>
/// Stevenson's scheme, as Dahlke, Fornasier and Raasch give it: K damped Richardson steps, all as accurate as the last
/// must be, then COARSE. Every iterate has ‖Q(u − w)‖ ≤ e. For θ &lt; ⅓ it is proved to have optimal complexity.
/// </summary>
public sealed record RichardsonStevenson : Scheme
{
    /// <summary>The step α. Default: the best, 2/(‖G‖ + 1/‖G†‖).</summary>
    public double? Alpha { get; init => field = Positive(value, "alpha"); }

    /// <summary>θ: the share of the error bound left to the steps; COARSE takes the rest. Default: 4κ/(4κ + 1).</summary>
    public double? Theta { get; init => field = value is double theta ? Fraction(theta, "theta") : null; }

    /// <summary>The number of steps between two calls of COARSE, with 3ρᴷ &lt; θ. Default: enough to halve the bound.</summary>
    public int? K { get; init => field = (int?)Positive(value, "k"); }

    internal override IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        double theta = Theta ?? Damping.Theta(g.Kappa);
        var damping = Damping.Of(g, Alpha);
        double alpha = damping.Alpha;
        double rho = damping.Rho;
        int k = damping.Steps(K, theta / 3);

        T w = g.Zero;
        double e = bound;
        while (e > epsilon)
        {
            double before = e;
            e *= 3 * Math.Pow(rho, k) / theta;
            double zeta = theta * e / (6 * alpha * k);
            for (int j = 1; j <= k; j++)
                w = damping.Step(g, w, 2 * zeta, before);

            w = g.Coarse(w, (1 - theta) * e);
            yield return new SchemeStep<T>(w, e, k);
        }
    }
}
