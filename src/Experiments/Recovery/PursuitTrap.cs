using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Inverse scale space can take an index back, and matching pursuit cannot.</summary>
internal sealed class PursuitTrap() : Experiment("pursuit-trap", "Where matching pursuit fails")
{
    public override Report Perform(Laboratory laboratory)
    {
        (DenseMatrix a, double[] y) = RecoveryModels.PursuitTrap();
        RecoveryResult[] flow = Path(a, y, RecoveryMethod.Aiss);
        RecoveryResult[] greedy = Path(a, y, RecoveryMethod.Omp);
        int shared = flow.Zip(greedy)
            .TakeWhile(pair => Vectors.Distance([.. pair.First.Solution], [.. pair.Second.Solution]) < 1e-10).Count();
        static string Counts(RecoveryResult result) =>
            $"{result.Iterations} steps, {result.Nonzeros} non-zeros, ‖u‖₁ = {result.Objective:0.000}";
        Exhibit Plot(string name, string caption, PlotAxis scale, Func<RecoveryResult, double> value) => Traces.Plot(
            name, "The 50 × 52 case", caption, new("step"), scale,
            new[] { ("Inverse scale space", flow), ("Matching pursuit", greedy) }
                .Select(run =>
                    new Trace(run.Item1, [.. run.Item2.Select(result => ((double)result.Iterations, value(result)))])));

        return new Report("The data are the mean of the last two of 52 columns. Each of the other 50 is built to be the "
            + "greedy choice after those before it.")
        {
            Findings =
            [
                new(Origin.Paper, "Inverse scale space ends at event 4 with the 2-sparse solution.",
                    Counts(flow[^1]), flow[^1] is { Iterations: 4, Nonzeros: 2, Solution: [.., > 0, > 0] }),
                new(Origin.Paper, "Matching pursuit takes 50 steps and returns 50 non-zeros.",
                    Counts(greedy[^1]), greedy[^1] is { Iterations: 50, Nonzeros: 50 }),
                new(Origin.Paper, "The two agree for three steps.", $"{shared} steps", shared == 3),
            ],
            Exhibits =
            [
                Plot("residual", "The residual after each step.", new("residual"),
                    result => Vectors.Distance(a.Apply([.. result.Solution]), y)),
                Plot("support", "The support after each step.", new("non-zero entries"), result => result.Nonzeros),
            ],
        };
    }

    /// <summary>The result after each step.</summary>
    private static RecoveryResult[] Path(ILinearOperator a, double[] y, RecoveryMethod method)
    {
        RecoveryResult After(int? steps) =>
            SparseRecovery.BasisPursuit(a, y, options: new() { Method = method, MaxIterations = steps });
        return [.. Enumerable.Range(1, After(null).Iterations).Select(steps => After(steps))];
    }
}
