using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Plots;

/// <summary>What stopped a solve short of its tolerance, and what to try.</summary>
internal static class Advice
{
    /// <summary>A fluid is at rest if the error estimate is at least this many times its energy norm.</summary>
    private const double RestFactor = 10;

    public static string OnMemory => $"memory ran short, with {HeapLimit.Bytes >> 20} MiB for the heap; give the run more memory";

    public static string For(Problem problem, Solution solution, SolverStatus status, OptionNames names) => status switch
    {
        SolverStatus.Diverged when problem.Equation == Equation.NavierStokes => solution.Options.Method == Method.FixedPoint
            ? $"the fixed-point iteration diverges; try a larger viscosity, or {names.AutoMethod}"
            : "the iteration diverges and finds no steady flow; try a larger viscosity",
        SolverStatus.RoundOff or SolverStatus.CoefficientLimit or SolverStatus.MemoryLimit
            when problem.IsFlow && !solution.IsBlank && IsAtRest(problem, solution) =>
            "the fluid is at rest to within the error estimate, as under a gradient; give an absolute tolerance above that",
        SolverStatus.MemoryLimit => solution.IsBlank ? OnMemory : $"{OnMemory}, or loosen the tolerance",
        SolverStatus.TimeLimit => $"the time limit was reached; raise {names.MaxSeconds} or loosen the tolerance",
        SolverStatus.CoefficientLimit when solution.Options.Basis == Basis.Polynomials =>
            $"the limit on coefficients was reached; raise {names.MaxCoefficients}, or loosen the tolerance",
        SolverStatus.CoefficientLimit =>
            $"the limit on coefficients was reached; raise {names.MaxCoefficients} or {names.Order}, or loosen the tolerance",
        SolverStatus.RoundOff when solution.Neighbourhoods.Count > 0 =>
            "double precision cannot resolve the singularities of infinite energy any further; loosen the tolerance",
        SolverStatus.RoundOff => "double precision cannot resolve a smaller error; loosen the tolerance",
        SolverStatus.Stalled => "the error estimate stopped falling; check the source for a singularity, or loosen the tolerance",
        SolverStatus.Diverged =>
            $"the iteration diverges; lower alpha in {names.Constants}, or leave the constants to the program",
        _ => "the run was interrupted; let it run longer, or loosen the tolerance",
    };

    /// <summary>Estimates the energy norm √ν ‖∇v‖ by √ν ‖v‖ / width, as Friedrichs' inequality suggests.</summary>
    private static bool IsAtRest(Problem problem, Solution solution)
    {
        double square = solution.Integrate((_, _, slope) => slope[0] * slope[0] + slope[1] * slope[1]);
        double width = solution.Domain.Patches.Max(patch => Math.Min(patch[0].Length, patch[1].Length));
        return RestFactor * Math.Sqrt((problem.Viscosity ?? 1) * square) / width <= solution.ErrorEstimate;
    }
}
