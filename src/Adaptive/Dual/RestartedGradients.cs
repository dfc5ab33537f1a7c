namespace Frames.Adaptive;

/// <summary>
/// Conjugate gradients with inexact products, restarted from a fresh residual each time theirs has fallen tenfold. Only the
/// fresh residuals give the bound ‖Q(u − w)‖ ≤ ‖G†‖ ‖f − G w‖, so it holds however the recurrence drifts.
/// </summary>
internal sealed record RestartedGradients : Scheme
{
    private const double Reduction = 0.1;

    /// <summary>So many restarts without a smaller residual end the run.</summary>
    private const int Patience = 4;

    internal override IEnumerable<Iterate<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        (T w, double enough, double best) = (g.Zero, epsilon * g.Lower, double.PositiveInfinity);
        for ((double goal, int steps, int idle) = (bound * g.Lower, 0, 0); ;)
        {
            (_, double nu, _) = SteepestDescent.Res(g, w, goal / 4, delta: 0.5, enough);
            yield return new Iterate<T>(w, nu / g.Lower, steps);
            if (nu <= enough)
                yield break;
            (best, idle) = nu < 0.9 * best ? (nu, 0) : (best, idle < Patience ? idle + 1 : throw new StoppedException(SolverStatus.Stalled));

            goal = Math.Max(Reduction * nu, 0.5 * enough);
            (T step, steps) = Descend(g, g.Residual(w, goal / 4), goal);
            w = g.Coarse(g.Add(w, 1, step), goal / 4 / g.Upper);
        }
    }

    private static (T Step, int Count) Descend<T>(Routines<T> g, T r, double goal)
    {
        (T x, T p, double rho, double alpha) = (g.Zero, r, g.Dot(r, r), 1 / g.Upper);
        int count = 0;
        for (; rho > goal * goal && count < 20 + 4 * Math.Sqrt(g.Kappa); count++)
        {
            T product = g.Apply(p, goal / 8 / alpha);
            double curvature = g.Dot(p, product);
            if (!(curvature > 0))
                break;
            alpha = rho / curvature;
            (x, r) = (g.Add(x, alpha, p), g.Add(r, -alpha, product));
            double next = g.Dot(r, r);
            (p, rho) = (g.Add(r, next / rho, p), next);
        }

        return (x, count);
    }
}
