using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Cli.Reproduce.Experiments;

/// <summary>Mitchell's benchmarks for adaptive solvers, each as its file states it.</summary>
internal sealed class Nist() : Experiment("nist", "The NIST benchmarks for adaptive solvers")
{
    /// <summary>No isotropic refinement resolves its singular edge.</summary>
    private const string Edge = "07-edge";

    public IReadOnlyList<string> Problems { get; init; } =
    [
        "01-polynomial", "02-corner", "02-slit", "04-peak", "06-boundary-layer", Edge, "08-oscillatory", "09-mild-front",
        "09-steep-front", "10-line", "11-kellogg", "12-multiple",
    ];

    public override Report Perform(Laboratory laboratory)
    {
        Run[] runs = [.. Problems.Select(name => new Example($"nist/{name}", name))
            .Select(example => laboratory.Solve(example.Title, example, ProblemFile.Parse(Resources.Read(example.Path)).Options))];
        Run[] solvable = Array.FindAll(runs, run => run.Label != Edge);
        Run[] converged = Array.FindAll(solvable, run => run.Solution.Status == SolverStatus.Converged);
        bool? allConverge = solvable.Any(run => run.Solution.Status == SolverStatus.TimeLimit) ? null : converged.Length == solvable.Length;

        return new Report("The files of examples/nist, from W. F. Mitchell's collection of 2D elliptic problems (NISTIR 7668), with the "
            + "default solver. The tolerance is a relative 1e-4, and 5e-2 for Kellogg's problem.")
        {
            Findings =
            [
                new(Origin.Theory, "Every problem but the singular edge meets its tolerance.",
                    $"{converged.Length} of {solvable.Length} do.", allConverge),
                new(Origin.Conjecture, "The final estimate is never below the true error.",
                    $"Their ratio lies between {runs.Min(Effectivity):0.00} and {runs.Max(Effectivity):0.00}.", runs.Min(Effectivity) >= 1),
            ],
            Exhibits = [new Exhibit("table", "The rate is fitted over the last factor 10 in unknowns, or the whole of a shorter run.", Tabulate(runs))],
        };
    }

    private static double Effectivity(Run run) => run.Solution.ErrorEstimate / run.Error;

    private static Table Tabulate(Run[] runs) => new(
        ["problem", "ending", "order", "unknowns", "seconds", "true error", "rate", "estimate / error"],
        runs.Select(run => new object?[]
        {
            run.Label, run.Ending, run.Solution.Options.Order, run.Solution.Coefficients, $"{run.Solution.Seconds:0.00}",
            $"{run.Error:0.0e0}", $"{RateOf(run):0.00}", $"{Effectivity(run):0.00}",
        }));

    private static double RateOf(Run run) => run.Against(Cost.Unknowns).Fit?.Rate
        ?? Math.Log(run.ErrorOf(run.Solution.History[0]) / run.Error) / Math.Log((double)run.Solution.Coefficients / run.Solution.History[0].Coefficients);
}
