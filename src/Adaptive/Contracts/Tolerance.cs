namespace Frames.Adaptive;

/// <summary>The error to reach in the energy norm. Meeting either bound is enough, and one that is not given is zero.</summary>
internal readonly record struct Tolerance(double Relative, double Absolute)
{
    /// <summary>
    /// The error allowed an iterate of this norm. The solution's norm is at least the iterate's less the error, so
    /// e ≤ τ‖uₕ‖/(1 + τ) gives e ≤ τ‖u‖.
    /// </summary>
    public double Target(double norm) => Math.Max(Absolute, Relative * norm / (1 + Relative));
}
