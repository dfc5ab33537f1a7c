using Frames.Adaptive;

namespace Frames.Experiments;

/// <summary>Mitchell's benchmarks for adaptive solvers, each as its file states it.</summary>
internal sealed class Nist() : Experiment("nist", "The NIST benchmarks for adaptive solvers")
{
    private static readonly string[] Problems =
    [
        "01-polynomial", "02-corner", "02-slit", "04-peak", "06-boundary-layer", "07-edge", "08-oscillatory",
        "09-mild-front", "09-steep-front", "10-line", "11-kellogg", "12-multiple",
    ];

    public override Report Perform(Laboratory laboratory)
    {
        Run Solve(Example example) => laboratory.Solve(example.Title, example, example.File.Options);
        Run[] runs = [.. Problems.Select(name => Solve(new Example($"nist/{name}", name)))];
        SolverStatus[] endings = [.. runs.Select(run => run.Solution.Status)];
        int converged = endings.Count(status => status == SolverStatus.Converged);
        (double least, double most) = (runs.Min(Effectivity), runs.Max(Effectivity));
        const string Caption = "The rate is fitted over the last factor 10 in unknowns, or the whole of a shorter run.";

        return new Report("The files of examples/nist, from W. F. Mitchell's collection of 2D elliptic problems (NISTIR 7668), "
            + "with the default solver. The tolerance is a relative 1e-4, and 5e-2 for the singular edge and Kellogg's problem.")
        {
            Findings =
            [
                new(Origin.Theory, "Every problem meets its tolerance.",
                    $"{converged} of {endings.Length} do.",
                    endings.Contains(SolverStatus.TimeLimit) || endings.Contains(SolverStatus.MemoryLimit)
                        ? null
                        : converged == endings.Length),
                new(Origin.Conjecture, "The final estimate is never below the true error.",
                    $"Their ratio lies between {least:0.00} and {most:0.00}.", least >= 1),
            ],
            Exhibits = [new Exhibit("table", Caption, Tabulate(runs))],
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
        ?? Math.Log(run.ErrorOf(run.Solution.History[0]) / run.Error)
        / Math.Log((double)run.Solution.Coefficients / run.Solution.History[0].Coefficients);
}
