namespace Frames.Adaptive;

/// <summary>
/// CDD2SOLVE, the scheme of Cohen, Dahmen and DeVore carried over to frames: K damped Richardson steps with falling
/// tolerances, then COARSE. Every iterate has ‖Q(u − w)‖ ≤ η. For θ &lt; ½, COARSE keeps its length near the best.
/// </summary>
public sealed record Richardson : Scheme
{
    /// <summary>The step α. Default: the best, 2/(‖G‖ + 1/‖G†‖).</summary>
    public double? Alpha { get; init => field = Positive(value, "alpha"); }

    /// <summary>θ: the share of the error bound left to the steps; COARSE takes the rest. Default: 4κ/(4κ + 1).</summary>
    public double? Theta { get; init => field = value is double theta ? Fraction(theta, "theta") : null; }

    /// <summary>The number of steps between two calls of COARSE, with 2ρᴷ &lt; θ. Default: enough to halve the bound.</summary>
    public int? K { get; init => field = (int?)Positive(value, "k"); }

    internal override IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        double theta = Theta ?? Damping.Theta(g.Kappa);
        var damping = Damping.Of(g, Alpha);
        double alpha = damping.Alpha;
        double rho = damping.Rho;
        int k = damping.Steps(K, theta / 2);

        T w = g.Zero;
        double eta = bound;
        while (eta > epsilon)
        {
            for (int j = 1; j <= k; j++)
            {
                double zeta = Math.Pow(rho, j) * eta / (2 * alpha * k);
                w = damping.Step(g, w, 2 * zeta, eta);
            }

            eta *= 2 * Math.Pow(rho, k) / theta;
            w = g.Coarse(w, (1 - theta) * eta);
            yield return new SchemeStep<T>(w, eta, k);
        }
    }
}
