namespace Frames.Adaptive;

/// <summary>The step α of a Richardson iteration, and the factor ρ = ‖I − αG‖ by which it contracts on the range of G.</summary>
internal readonly record struct Damping(double Alpha, double Rho)
{
    /// <summary>The tolerances are multiples of ρ, so it must not vanish. Any larger number is a bound too.</summary>
    private const double LeastRho = 0.1;

    /// <summary>
    /// The default θ. The bound allows for an error in the weakest mode, and overstates the true one about κ times.
    /// A COARSE that used its full share would throw away nearly all that the steps have computed.
    /// </summary>
    public static double Theta(double kappa) => 4 * kappa / (4 * kappa + 1);

    /// <summary>The given step, or else the best.</summary>
    /// <exception cref="StoppedException">The step is too long to contract.</exception>
    public static Damping Of<T>(Routines<T> g, double? step)
    {
        double alpha = step ?? 2 / (g.Upper + g.Lower), rho = Math.Max(1 - alpha * g.Lower, alpha * g.Upper - 1);
        return rho < 1 ? new Damping(alpha, Math.Max(rho, LeastRho))
            : throw new StoppedException(alpha * g.Upper >= 2 ? SolverStatus.Diverged : SolverStatus.Stalled);
    }

    /// <summary>The given number K of steps, which must make ρᴷ less than a limit, or else enough to reach half of it.</summary>
    public int Steps(int? given, double limit)
    {
        double needed = Math.Log(limit) / Math.Log(Rho);
        if (given <= needed)
            throw new ProblemException($"k = {given} steps are too few to lower the error: it takes {Math.Floor(needed) + 1}");
        return given ?? (int)Math.Ceiling(Math.Log(limit / 2) / Math.Log(Rho));
    }

    /// <summary>w + α(RHS − APPLY[w]), with the residual within a tolerance.</summary>
    /// <exception cref="StoppedException">The residual disproves the error bound that the outer step began with.</exception>
    public T Step<T>(Routines<T> g, T w, double tolerance, double bound)
    {
        T r = g.Residual(w, tolerance);
        return g.Norm(r) - tolerance <= 2 * g.Upper * bound ? g.Add(w, Alpha, r)
            : throw new StoppedException(SolverStatus.Diverged);
    }
}
