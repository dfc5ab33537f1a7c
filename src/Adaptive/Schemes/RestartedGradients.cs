namespace Frames.Adaptive;

/// <summary>
/// Conjugate gradients on a section around the residual, or else with inexact products, restarted each time that residual has
/// fallen fourfold. The bound ‖Q(u − w)‖ ≤ ‖G†‖ ‖f − G w‖ comes from the fresh residuals, so it holds whatever happens between.
/// </summary>
internal sealed record RestartedGradients : Scheme
{
    private const double Reduction = 0.25;

    /// <summary>The share of the residual that a section leaves out.</summary>
    private const double Rest = 0.5;

    /// <summary>So many restarts without a smaller residual end the run.</summary>
    private const int Patience = 8;

    internal override IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        T w = g.Zero;
        double enough = epsilon * g.Lower;
        double best = double.PositiveInfinity;
        double zeta = bound * g.Lower / 4;
        int steps = 0, idle = 0;
        while (true)
        {
            (T r, double nu, zeta) = SteepestDescent.Res(g, w, zeta, delta: 0.5, enough);
            yield return new SchemeStep<T>(w, nu / g.Lower, steps);
            if (nu <= enough)
                yield break;
            if (nu < 0.9 * best)
            {
                best = nu;
                idle = 0;
            }
            else
            {
                idle++;
            }

            if (idle > Patience)
                throw new StoppedException(SolverStatus.Stalled);

            double goal = Math.Max(Reduction * (nu - zeta), enough / 3);
            ExactSection<T>? section =
                (g.Equation as IExactSections<T>)?.SectionAround(g.Add(w, 1, g.Coarse(r, Rest * (nu - zeta))));
            (T step, steps) = Descend(g, section, section is null ? r : section.Restrict(r), goal);
            w = g.Coarse(g.Add(w, 1, step), goal / g.Upper);
            zeta = Math.Max(goal, enough / 2);
        }
    }

    private static (T Step, int Count) Descend<T>(Routines<T> g, ExactSection<T>? section, T r, double goal)
    {
        T x = g.Zero;
        T p = r;
        double rho = g.Dot(r, r);
        double alpha = 1 / g.Upper;
        int count = 0;
        for (; rho > goal * goal && count < 2 + 2 * Math.Sqrt(g.Kappa); count++)
        {
            T product = section is null ? g.Apply(p, goal / 8 / alpha) : section.Multiply(p);
            double curvature = g.Dot(p, product);

            // A longer step would follow the residual's error into the kernel.
            if (!(rho <= 2 * curvature / g.Lower))
                return (count > 0 ? x : g.Add(x, alpha, r), count + 1);
            alpha = rho / curvature;
            x = g.Add(x, alpha, p);
            r = g.Add(r, -alpha, product);
            double next = g.Dot(r, r);
            p = g.Add(r, next / rho, p);
            rho = next;
        }

        return (x, count);
    }
}
