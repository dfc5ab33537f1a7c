using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>The differential equation, with zero boundary data.</summary>
public enum Equation
{
    /// <summary>−Δu = f, with u = 0 on the boundary.</summary>
    Poisson,

    /// <summary>The clamped plate Δ²u = f, with u = ∂u/∂n = 0 on the boundary.</summary>
    Biharmonic,
}

/// <summary>An elliptic boundary value problem.</summary>
/// <param name="Domain">Where the equation holds.</param>
public sealed record Problem(Domain Domain)
{
    /// <summary>The differential equation.</summary>
    public Equation Equation { get; init; }

    /// <summary>The right-hand side f. Without it, f is derived from <see cref="Exact"/>, or else is zero.</summary>
    public Field? Source { get; init; }

    /// <summary>Concentrated loads, added to the source.</summary>
    public IReadOnlyList<PointLoad> PointLoads { get; init; } = [];

    /// <summary>A known solution. It adds the true error to the results, and never steers the solver.</summary>
    public Formula? Exact { get; init; }

    /// <summary>Solves to the tolerance, or as near as the limits allow; the solution's status says which.</summary>
    /// <param name="options">Tolerances, scheme and limits.</param>
    /// <param name="progress">Called after each outer step, on the calling thread.</param>
    /// <param name="cancellation">Ends the solve with the best result so far.</param>
    /// <exception cref="ProblemException">The problem or the options are not valid.</exception>
    public Solution Solve(SolverOptions? options = null, Action<SolverStep>? progress = null, CancellationToken cancellation = default)
    {
        // The clock starts here, so that it counts all set-up.
        var control = new SolveControl { Progress = progress, Cancellation = cancellation };
        return new Discretisation(this, options ?? new SolverOptions()).Solve(control);
    }

    /// <summary>The problem as an infinite system in frame coordinates, with the routines APPLY, RHS and COARSE.</summary>
    /// <param name="options">The basis, which is Primbs's unless named, its order and moments, the threads and the most coefficients.</param>
    /// <exception cref="ProblemException">The problem or the options are not valid.</exception>
    public FrameOperator Discretise(SolverOptions? options = null)
    {
        var discrete = new Discretisation(this, (options ?? new()) with { Method = Method.SteepestDescent, Constants = null });
        return new FrameOperator(discrete.System, new SolveControl { MaxCoefficients = discrete.Options.MaxCoefficients!.Value });
    }
}
