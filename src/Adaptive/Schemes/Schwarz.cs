namespace Frames.Adaptive;

/// <summary>
/// The alternating Schwarz method: an adaptive solve on one patch at a time, with the rest of the iterate moved to the
/// right-hand side. What lies inside the patch is removed first, so the overlap is not represented twice. Every iterate
/// has ‖Q(u − w)‖ ≤ ‖G†‖ν, where ν bounds its residual. The equation must be an <see cref="IPatchedOperator{TVector}"/>.
/// </summary>
public sealed record Schwarz : Scheme
{
    /// <summary>So many sweeps without progress end the run.</summary>
    private const int Patience = 50;

    /// <summary>The factor by which the local solves' error bound falls in a sweep, as long as the residual keeps up.</summary>
    public double Reduction { get; init => field = Fraction(value, "reduction"); } = 0.5;

    /// <summary>The share of that bound that COARSE may add after a sweep. Default: 1/(2κ).</summary>
    public double? Coarsening { get; init => field = Positive(value, "coarsening"); }

    /// <summary>The scheme on each patch. It takes the spectral bounds of the whole equation.</summary>
    public Scheme Local { get; init; } = new SteepestDescent();

    internal override IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon)
    {
        if (g.Equation is not IPatchedOperator<T> patched)
            throw new ProblemException("the Schwarz method needs an operator with patches");

        T w = g.Zero;
        double eta = Reduction * bound;
        double before = double.PositiveInfinity;
        double best = double.PositiveInfinity;
        int idle = 0;
        while (bound > epsilon)
        {
            int steps = 0;
            for (int patch = 0; patch < patched.Patches; patch++)
            {
                T rest = patched.Outside(w, patch), v = g.Zero;
                Routines<T> local = g.On(new PatchEquation<T>(patched, patch, rest));
                foreach (SchemeStep<T> iterate in Local.Run(local, Math.Max(local.BoundOnRhs() / g.Lower, 1.1 * eta), eta))
                {
                    v = iterate.W;
                    steps += iterate.Iterations;
                }

                w = g.Add(rest, 1, v);
            }

            w = g.Coarse(w, (Coarsening ?? 0.5 / g.Kappa) * eta);
            (T r, double nu, _) = SteepestDescent.Res(g, w, eta, delta: 2, epsilon * g.Lower);
            bound = nu / g.Lower;
            yield return new SchemeStep<T>(w, bound, steps);

            // A residual that falls, but slowly, is held back by a thin overlap: more accurate local solves would be wasted.
            double residual = g.Norm(r);
            if (residual < Math.Sqrt(Reduction) * before || residual > 0.99 * before)
                eta *= Reduction;
            before = residual;

            (best, idle) = residual < 0.9 * best ? (residual, 0) : (best, idle + 1);
            if (idle > Patience)
                throw new StoppedException(SolverStatus.Stalled);
        }
    }

    /// <summary>The equation for one patch's coefficients, while those in <paramref name="rest"/> stay fixed.</summary>
    private sealed class PatchEquation<T>(IPatchedOperator<T> whole, int patch, T rest) : IAdaptiveOperator<T>
    {
        public SpectralBounds Spectrum => whole.Spectrum;

        public T Zero => whole.Zero;

        public T Apply(T w, double tolerance) => whole.Apply(w, tolerance, patch);

        public T Rhs(double tolerance) => Residual(Zero, tolerance);

        public T Residual(T w, double tolerance) => whole.Residual(Add(rest, 1, w), tolerance, patch);

        public T Coarse(T w, double tolerance) => whole.Coarse(w, tolerance);

        public T Add(T x, double factor, T y) => whole.Add(x, factor, y);

        public double Dot(T x, T y) => whole.Dot(x, y);
    }
}
