using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>What stopped a flow's solve, where the cause is not the usual one.</summary>
internal static class FlowAdvice
{
    public static string? For(Problem problem, Solution solution) => solution.Status switch
    {
        SolverStatus.Diverged when problem.Equation == Equation.NavierStokes => solution.Options.Method == Method.FixedPoint
            ? "the fixed-point iteration diverges; try a larger viscosity, or --method auto"
            : "the iteration diverges and finds no steady flow; try a larger viscosity",
        SolverStatus.RoundOff or SolverStatus.CoefficientLimit when problem.IsFlow && IsAtRest(problem, solution) =>
            "the fluid is at rest to within the error estimate, as under a gradient; give an absolute tolerance above that",
        _ => null,
    };

    /// <summary>Judged by the velocity's square, with Friedrichs' inequality taken as an equation.</summary>
    private static bool IsAtRest(Problem problem, Solution solution)
    {
        double square = solution.Integrate((_, _, slope) => slope[0] * slope[0] + slope[1] * slope[1]);
        double width = problem.Domain.Patches.Max(patch => Math.Min(patch[0].Length, patch[1].Length));
        return 10 * Math.Sqrt((problem.Viscosity ?? 1) * square) / width <= solution.ErrorEstimate;
    }
}
