using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Plots;

/// <summary>What stopped a solve short of its tolerance, and what to try.</summary>
internal static class Advice
{
    /// <summary>A fluid is at rest if the error estimate is at least this many times its energy norm.</summary>
    private const double RestFactor = 10;

    /// <summary>A tolerance that can be met is named with this much to spare, and only if it is below the second.</summary>
    private const double Headroom = 1.5, Useful = 0.5;

    public static string OnMemory => $"memory ran short, with {HeapLimit.Bytes >> 20} MiB for the heap; give the run more memory";

    public static string For(Problem problem, Solution solution, SolverStatus status, OptionNames names)
    {
        bool isExhausted = status is SolverStatus.RoundOff or SolverStatus.CoefficientLimit or SolverStatus.MemoryLimit;
        if (isExhausted && problem.IsFlow && !solution.IsBlank && IsAtRest(problem, solution))
            return "the fluid is at rest to within the error estimate, as under a gradient; give an absolute tolerance "
                + "above that";
        return status switch
        {
            SolverStatus.Diverged => OnDivergence(problem, solution, names),
            SolverStatus.RoundOff or SolverStatus.Stalled => OnObstacle(problem, solution, status) + OrLoosen(solution),
            _ => OnLimit(solution, status, names) + OrLoosen(solution) + WhySlow(solution),
        };
    }

    private static string OnDivergence(Problem problem, Solution solution, OptionNames names) =>
        problem.Equation != Equation.NavierStokes
            ? $"the iteration diverges; lower alpha in {names.Constants}, or leave the constants to the program"
            : solution.Options.Method == Method.FixedPoint
                ? $"the fixed-point iteration diverges; try a larger viscosity, or {names.AutoMethod}"
                : "the iteration diverges and finds no steady flow; try a larger viscosity";

    private static string OnLimit(Solution solution, SolverStatus status, OptionNames names) => status switch
    {
        SolverStatus.MemoryLimit => OnMemory,
        SolverStatus.TimeLimit => $"the time limit was reached; raise {names.MaxSeconds}",
        SolverStatus.CoefficientLimit => $"the limit on coefficients was reached; raise {names.MaxCoefficients}"
            + (solution.Options.Basis == Basis.Polynomials || solution.CurvedJump is not null ? "" : $" or {names.Order}"),
        _ => "the run was interrupted; let it run longer",
    };

    /// <summary>The part of the estimate that refining no longer lowers.</summary>
    private static string OnObstacle(Problem problem, Solution solution, SolverStatus status) => solution.Estimate switch
    {
        { IsSingular: true } or { Amplification: > Constants.NearlySingular } => problem.Convection.Count > 0
            ? "the problem is singular to double precision, as where a strong flow enters a side that leaves u free; "
                + "give u there"
            : "the problem is singular to double precision: a negative coefficient lies at an eigenvalue; move it off that",
        { WorstData: (string name, double[] place) } last when last.QuadratureError > last.Discretisation =>
            $"double precision cannot resolve {name} near {WatchedField.Place(place)}; make it smoother there",
        { DataObstacle: not null } when solution.Neighbourhoods.Count > 0 =>
            "double precision cannot resolve the singularities of infinite energy any further; spread them out",
        { } last when last.Total > Constants.StalledWithinNoise * last.Noise && FinestPlace(solution) is string place =>
            $"the solution is too singular near {place} for double precision; "
            + "round that off, as by letting materials that touch there overlap a little",
        _ when status == SolverStatus.Stalled => "the error estimate stopped falling; check the data for a singularity",
        _ => "double precision cannot resolve a smaller error; accept this result",
    };

    private static string WhySlow(Solution solution) => solution switch
    {
        { CurvedJump: string name } => $". It converges slowly because {name} jumps along a curve",
        { Estimate: { WorstData: (string name, double[] place) } last } when last.QuadratureError > last.Discretisation =>
            $". It converges slowly because {name} is rough near {WatchedField.Place(place)}",
        _ => "",
    };

    /// <summary>Names a tolerance that the run has met, unless that would say nothing.</summary>
    private static string OrLoosen(Solution solution)
    {
        SolverStep[] steps = [.. solution.History.Where(step => Headroom * step.ErrorEstimate < Useful * step.Norm)];
        if (steps.Length == 0 || solution.Estimate?.IsSingular == true)
            return "";
        bool isRelative = solution.Options.Tolerance is not null;
        double met = Headroom * steps.Min(step => step.ErrorEstimate / (isRelative ? step.Norm : 1));
        double asked = solution.Options.Tolerance ?? solution.Options.AbsoluteTolerance ?? 0;
        return met > asked ? $", or loosen the tolerance to {NumberFormat.Show(met, "0.0e+00")}" : "";
    }

    /// <summary>The centre of the narrowest tile, if that is nearly as narrow as doubles allow.</summary>
    private static string? FinestPlace(Solution solution)
    {
        const double Narrow = 1e-11;
        Mesh mesh = solution.Function.Mesh;
        Tile finest = mesh[Enumerable.Range(0, mesh.Count).MaxBy(position => (mesh[position].Level, -mesh[position].Volume))];
        int[] axes = [.. Enumerable.Range(0, solution.Domain.Dimension)];
        double[] centre = Array.ConvertAll(axes, axis => finest.ToGlobal(axis, 0.5));
        return axes.Any(axis => finest.Width(axis) < Narrow * Math.Max(finest.Root.LongestSide, Math.Abs(centre[axis])))
            ? WatchedField.Place(centre)
            : null;
    }

    /// <summary>Estimates the energy norm √ν ‖∇v‖ by √ν ‖v‖ / width, as Friedrichs' inequality suggests.</summary>
    private static bool IsAtRest(Problem problem, Solution solution)
    {
        double square = solution.Integrate((_, _, slope) => slope[0] * slope[0] + slope[1] * slope[1]);
        double width = solution.Domain.Patches.Max(patch => Math.Min(patch[0].Length, patch[1].Length));
        return RestFactor * Math.Sqrt((problem.Viscosity ?? 1) * square) / width <= solution.ErrorEstimate;
    }
}
