using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Total variation by subspace correction, where the data are missing on the subdomains' borders.</summary>
internal sealed class VariationAcrossBorders(int side = 60)
    : Experiment("tv-inpainting", "Inpainting across subdomain borders")
{
    private const int Samples = 100, Sweeps = 150;
    private const double Alpha = 0.01;

    public override Report Perform(Laboratory laboratory)
    {
        // A bar and a disc on a ramp. The holes lie on the borders of two and of five bands.
        double[] truth = Grid((x, y) =>
            Math.Abs(x - 0.3) < 0.13 ? 0.9 : double.Hypot(x - 0.72, y - 0.5) < 0.2 ? 0.05 : 0.3 + 0.3 * y);
        double[] mask = Grid((x, y) => Math.Abs(y - 0.5) < 0.05 && x is > 0.08 and < 0.97
            || double.Hypot(x - 0.43, y - 0.2) < 0.06 || double.Hypot(x - 0.17, y - 0.8) < 0.06 ? 0 : 1);
        Splitting[] splittings = [new(), new() { Subspaces = 5 }, new() { Subspaces = 5, Parallel = true }];
        Split[] images = [.. splittings.Select(splitting => Solve(truth, mask, side, Alpha, splitting, laboratory))];

        double[] ramp = [.. Enumerable.Range(0, Samples).Select(i => i < 20 ? 0 : i < 80 ? (i - 20) / 6.0 : 4)];
        double[] gap = [.. Enumerable.Range(0, Samples).Select(i => i is >= 44 and < 56 ? 0.0 : 1)];
        Split signal = Solve(ramp, gap, 1, 1, new(), laboratory), stalled = Solve(ramp, gap, 1, 1, new(), laboratory, start: 0);
        Split[] all = [.. images, signal, stalled];
        double worst = all.Max(run => Math.Abs(run.Finished.Objective / run.Least - 1));
        int descents = all.Count(run => run.Descends);
        static Trace Curve(string label, IEnumerable<double> values) => new(label, [.. values.Select((y, x) => ((double)x, y))]);
        static string Name(Splitting splitting) => $"{splitting.Subspaces} bands{(splitting.Parallel ? ", parallel" : "")}";

        return new Report($"A {side} × {side} image with α = {Alpha} and a signal with α = 1, each with gaps on the borders. "
            + $"There are {Sweeps} sweeps of 5 inner steps from the best constant, and then undecomposed steps.")
        {
            Findings =
            [
                new(Origin.Paper, "Sweeps carry an image's edges across the borders: here, J comes within 1% of its minimum.",
                    Traces.Lines(splittings.Zip(images), run => $"{Name(run.First)}: {run.Second}"),
                    images.All(image => image.Excess < 0.01)),
                new(Origin.Paper, "They close a gap in a signal across the border.", $"{signal}", signal.Excess < 0.01),
                new(Origin.Theory, "No sweep raises J.", $"it never rose in {descents} of 5 runs", descents == 5),
                new(Origin.Theory, "Sweeps can stall short of the minimum, as they do on the signal from zero.", $"{stalled}",
                    stalled.Excess > 0.01 && stalled.Values[^1] > (1 - 1e-4) * stalled.Values[Sweeps / 2]),
                new(Origin.Theory, "Undecomposed steps then reach the minimum.", $"J is within {worst:0.0e0} of it, relatively",
                    worst < 1e-3),
            ],
            Exhibits =
            [
                Snapshot.Of("damaged", "Data", "The gaps are red.", Image.Of(side, side, (x, y) =>
                    mask[y * side + x] > 0 ? Image.Grey((float)truth[y * side + x]) : new(0.85f, 0.2f, 0.1f, 0))),
                Snapshot.Of("sweeps", "Five bands", "After the sweeps alone.", Snapshot.Grey(images[1].U, side)),
                Snapshot.Of("finished", "Finished", "Undecomposed.", Snapshot.Grey(images[1].Finished.Solution, side)),
                Traces.Plot("signal", "A gap from 44 to 55", "The border lies at 50.", new("sample"), new("value"),
                    [Curve("Original", ramp), Curve("Sweeps", signal.U), Curve("Sweeps from zero", stalled.U),
                        Curve("Those, finished", stalled.Finished.Solution)]),
                Traces.Plot("descent", "The image", "The functional after each sweep.", new("sweep"),
                    new("J / min J − 1", IsLogarithmic: true), splittings.Zip(images, (splitting, run) =>
                        Curve(Name(splitting), run.Values.Select(value => value / run.Least - 1)))),
            ],
        };
    }

    private static Split Solve(
        double[] truth, double[] mask, int width, double alpha, Splitting splitting, Laboratory laboratory, double? start = null)
    {
        ILinearOperator a = LinearOperator.Sparse(mask.Length, mask.Length, mask.Select((known, i) => (i, i, known)));
        var problem = new VariationProblem(a, Vectors.Times(truth, mask), width, alpha);
        SubspaceCorrection correction = problem.Split(splitting);
        correction.MoveTo(Vectors.Filled(mask.Length, start ?? problem.Level));
        List<double> values = [problem.Functional(correction.U, correction.Residual)];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            laboratory.Cancellation.ThrowIfCancellationRequested();
            correction.Sweep();
            values.Add(problem.Functional(correction.U, correction.Residual));
        }

        DualField p = problem.Dual();
        double optimality = problem.Optimality(correction.U, a.ApplyAdjoint(correction.Residual), p);
        var budget = new Budget(new() { Tolerance = 1e-3 }, 100_000, laboratory.Cancellation);
        Attempt end = new UndecomposedIteration(problem, correction.U, p).Run(budget);
        double least = TotalVariation.Penalised(a, problem.Y, width, alpha, cancellation: laboratory.Cancellation).Objective;
        double value = problem.Functional(end.U, new LinearProblem(a, problem.Y).Residual(end.U));
        return new Split(correction.U, values, optimality, budget.Result(end.Status, end.U, value, end.Optimality), least);
    }

    private double[] Grid(Func<double, double, double> value) =>
        [.. Enumerable.Range(0, side * side).Select(i => value((i % side + 0.5) / side, (i / side + 0.5) / side))];

    /// <summary>Where the sweeps ended, J before and after each, where the finish ended, and J without any split.</summary>
    private sealed record Split(double[] U, List<double> Values, double Optimality, RecoveryResult Finished, double Least)
    {
        public double Excess => Values[^1] / Least - 1;

        public bool Descends => Values.Zip(Values.Skip(1)).All(pair => pair.Second <= pair.First * (1 + 1e-12));

        public override string ToString() =>
            $"J is {100 * Excess:0.000}% above its minimum; optimality residual {Optimality:0.0e0}";
    }
}
