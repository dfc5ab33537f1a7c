using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>How often inverse scale space and matching pursuit find a sparse signal from exact data.</summary>
internal sealed class RecoveryRates(int trials = 20, int stride = 5) : Experiment("recovery-rates", "Recovery from exact data")
{
    public override Report Perform(Laboratory laboratory)
    {
        (int count, int step) = laboratory.Full ? (50, 2) : (trials, stride);
        int[] sparsities = [.. Enumerable.Range(0, 50 / step + 1).Select(k => 10 + k * step)];
        var random = new Random(1);
        DenseMatrix bases = RecoveryModels.TwoWaveletBases();
        Trial[] Series(Func<DenseMatrix> matrix, Func<double> value) =>
            [.. from s in sparsities from _ in Enumerable.Range(0, count) select Try(matrix(), s, value, random, laboratory)];
        Trial[] uniform = Series(() => RecoveryModels.Uniform(random, 128, 512), () => random.NextDouble() - 0.5);
        Trial[] signs = Series(() => RecoveryModels.Uniform(random, 128, 512), () => 2 * random.Next(2) - 1);
        Trial[] wavelets = Series(() => bases, () => random.NextDouble() - 0.5);
        Trial[] both = [.. uniform.Concat(signs).Concat(wavelets).Where(trial => trial.Flow.Recovers && trial.Greedy.Recovers)];
        double events = both.Average(trial => trial.Flow.Iterations);
        double steps = both.Average(trial => trial.Greedy.Iterations);

        static double Flow(IEnumerable<Trial> series) => series.Average(trial => trial.Flow.Recovers ? 100.0 : 0);
        static double Greedy(IEnumerable<Trial> series) => series.Average(trial => trial.Greedy.Recovers ? 100.0 : 0);
        static string Rates(Trial[] series) => $"Inverse scale space {Flow(series):0}%, matching pursuit {Greedy(series):0}%";
        Exhibit Plot(string name, string title, Trial[] series)
        {
            Trace Curve(string label, Func<IEnumerable<Trial>, double> rate) =>
                new(label, [.. series.GroupBy(trial => trial.Sparsity).Select(group => ((double)group.Key, rate(group)))]);
            return Traces.Plot(name, title, "The share of signals recovered.", new("non-zero entries"), new("recovered, in %"),
                [Curve("Inverse scale space", Flow), Curve("Matching pursuit", Greedy)]);
        }

        return new Report($"128 data, {count} trials for each sparsity from 10 to 60 in steps of {step}. A signal counts as "
            + "recovered at a relative error of 10⁻⁶. The matrix is 128 × 512 and random, or the Haar and Daubechies-4 "
            + "bases side by side.")
        {
            Findings =
            [
                new(Origin.Paper, "For uniformly random values, matching pursuit recovers more often.",
                    Rates(uniform), Greedy(uniform) > Flow(uniform)),
                new(Origin.Paper,
                    "For values ±1, inverse scale space does about as well as before, and matching pursuit much worse.",
                    Rates(signs), Math.Abs(Flow(signs) - Flow(uniform)) < 10 && Greedy(signs) < 0.7 * Greedy(uniform)),
                new(Origin.Paper, "On two wavelet bases, inverse scale space recovers more often.",
                    Rates(wavelets), Flow(wavelets) > Greedy(wavelets)),
                new(Origin.Paper, "Where both succeed, inverse scale space takes about twice the iterations: 30.3 against 16.2.",
                    $"{events:0.0} against {steps:0.0}", events / steps is > 1.4 and < 2.6),
            ],
            Exhibits =
            [
                Plot("uniform", "Random matrix, values in [−0.5, 0.5]", uniform),
                Plot("signs", "Random matrix, values ±1", signs),
                Plot("wavelets", "Two wavelet bases, values in [−0.5, 0.5]", wavelets),
            ],
        };
    }

    private static Trial Try(DenseMatrix a, int sparsity, Func<double> value, Random random, Laboratory laboratory)
    {
        laboratory.Cancellation.ThrowIfCancellationRequested();
        double[] truth = RecoveryModels.Sparse(random, a.Columns, sparsity, value), y = a.Apply(truth);
        (bool, int) Run(RecoveryMethod method)
        {
            RecoveryResult result = SparseRecovery.BasisPursuit(a, y, options: new() { Method = method });
            return (Vectors.Distance([.. result.Solution], truth) <= 1e-6 * Vectors.Norm(truth), result.Iterations);
        }

        return new Trial(sparsity, Run(RecoveryMethod.Aiss), Run(RecoveryMethod.Omp));
    }

    private sealed record Trial(int Sparsity, (bool Recovers, int Iterations) Flow, (bool Recovers, int Iterations) Greedy);
}
