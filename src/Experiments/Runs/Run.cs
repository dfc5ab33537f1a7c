using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>What the error is set against.</summary>
internal enum Cost
{
    Unknowns,

    /// <summary>Wall time since the first step. Set-up is left out, since it would steepen a log-log plot.</summary>
    Time,
}

/// <summary>One solve, and the rate that theory gives it.</summary>
internal sealed record Run(string Label, Example Example, Solution Solution, Rate Theory)
{
    /// <summary>Times below this share of the whole are mostly noise.</summary>
    private const double NoisyShare = 1.0 / 300;

    public double Error => ErrorOf(Solution.History[^1]);

    /// <summary>Whether something other than the tolerance or a planned number of unknowns ended it.</summary>
    public bool CutShort => Solution.Status is not (SolverStatus.Converged or SolverStatus.CoefficientLimit);

    public string Ending => Solution.Status switch
    {
        SolverStatus.Converged => "met its tolerance",
        SolverStatus.CoefficientLimit => "reached its limit on unknowns",
        SolverStatus.TimeLimit => "hit the time limit",
        SolverStatus.MemoryLimit => "ran out of memory",
        SolverStatus.RoundOff => "stopped by round-off",
        _ => Keyword.Of(Solution.Status),
    };

    /// <summary>The true error in the energy norm: against the exact solution, or else the root of the missing energy.</summary>
    public double ErrorOf(SolverStep step) => step.TrueError ?? Math.Sqrt(Example.Energy - step.Energy ?? double.NaN);

    public Curve Against(Cost cost)
    {
        double start = Solution.History[0].Seconds;
        double least = cost == Cost.Time ? NoisyShare * (Solution.History[^1].Seconds - start) : 0;
        IEnumerable<(double X, double Y)> points = Solution.History
            .Select(step => (cost == Cost.Time ? step.Seconds - start : step.Coefficients, ErrorOf(step)));
        return new Curve(Label, [.. points.Where(point => point.X > least && point.Y > 0)], Theory)
        {
            Remark = CutShort ? Ending : null,
            Unfinished = Solution.Status == SolverStatus.TimeLimit,
        };
    }
}

internal static class Runs
{
    public static Curve[] Against(this IEnumerable<Run> runs, Cost cost) => [.. runs.Select(run => run.Against(cost))];
}
