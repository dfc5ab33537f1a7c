namespace Frames.Adaptive;

/// <summary>The state of a solve after one outer step.</summary>
public sealed record SolverStep
{
    internal SolverStep()
    {
    }

    /// <summary>The number of active frame elements.</summary>
    public long Coefficients { get; internal init; }

    /// <summary>The finest level in use; level j has about 2^j cells across the widest patch.</summary>
    public int FinestLevel { get; internal init; }

    /// <summary>
    /// E = 2f(uₕ) − a(uₕ, uₕ), which falls short of a(u, u) by the squared error.
    /// Null with convection, with Dirichlet data other than zero, and where it is infinite.
    /// </summary>
    public double? Energy { get; internal init; }

    /// <summary>The estimated error in the energy norm, absolute. It is infinite if the solve made no step.</summary>
    public double ErrorEstimate { get; internal init; }

    /// <summary>The true error in the energy norm, if the problem has a known solution and there was time for it.</summary>
    public double? TrueError { get; internal init; }

    /// <summary>The iterations of the inner solver in this step.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Wall time since the solve began, with set-up and without the evaluation of the true error.</summary>
    public double Seconds { get; internal init; }

    /// <summary>
    /// What a relative tolerance is measured against: the energy norm of the iterate, less a constant that shifts with the
    /// boundary data.
    /// </summary>
    public double Norm { get; internal init; }

    /// <summary>What stands in the history of a solve that was stopped before its first step.</summary>
    internal static SolverStep Blank(double seconds) => new() { ErrorEstimate = double.PositiveInfinity, Seconds = seconds };
}
