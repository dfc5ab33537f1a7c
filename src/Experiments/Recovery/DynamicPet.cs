using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>A dictionary of nearly parallel columns, with noise.</summary>
internal sealed class DynamicPet(int runs = 200) : Experiment("dynamic-pet", "Dynamic positron emission tomography")
{
    private static readonly double[] Noises = [0, 0.0075, 0.0125, 0.03];

    public override Report Perform(Laboratory laboratory)
    {
        (DenseMatrix a, double[] truth) = RecoveryModels.Pet();
        int count = laboratory.Full ? 1000 : runs;
        Means Average(double sigma, int repeats, Func<double[], double, RecoveryResult> solve)
        {
            var random = new Random(1);
            RecoveryResult[] results = [.. Enumerable.Range(0, sigma == 0 ? 1 : repeats).Select(_ =>
            {
                laboratory.Cancellation.ThrowIfCancellationRequested();
                double[] y = a.Apply(truth), noise = Vectors.Times(random.Gaussians(a.Rows), sigma);
                Vectors.AddScaled(y, 1, noise);
                return solve(y, Vectors.Norm(noise) / Math.Sqrt(a.Rows));
            })];
            return new Means(
                sigma,
                results.Average(result => result.Nonzeros),
                results.Average(result => result.Solution.Sum(Math.Abs)),
                results.Average(result => result.Solution.Zip(truth, (x, t) => Math.Abs(x - t)).Sum() / truth.Sum()),
                results.Average(result => Vectors.Distance(a.Apply([.. result.Solution]), a.Apply(truth)) / Math.Sqrt(a.Rows)),
                results.Average(result => result.Iterations));
        }

        Means[] Stopped(RecoveryMethod method) =>
            [.. Noises.Select(sigma =>
                Average(sigma, count, (y, noise) => SparseRecovery.BasisPursuit(a, y, noise, new() { Method = method })))];
        Means[] flow = Stopped(RecoveryMethod.Aiss);
        Means[] greedy = Stopped(RecoveryMethod.Omp);
        double[] alphas = [0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1];
        Means[][] penalised = [.. Noises.Select(sigma => alphas.Select(alpha =>
            Average(sigma, count / 10, (y, _) => SparseRecovery.Penalised(a, y, alpha, new() { Method = RecoveryMethod.Aiss })))
                .ToArray())];
        string Noisy(Func<Means, string> figure) =>
            Traces.Lines(
                flow.Zip(greedy).Skip(1), pair => $"σ = {pair.First.Sigma}: {figure(pair.First)} against {figure(pair.Second)}");

        return new Report("26 samples of the arterial input and of its convolutions with 61 exponentials; two of them make "
            + "the signal. Both methods stop when the residual is down to the noise of that run. Figures are means over "
            + $"{count} runs. The paper leaves details of the matrix open. In this reading a single column fits noisy data, "
            + "so both methods stop at once.")
        {
            Findings =
            [
                new(Origin.Paper, "Without noise, inverse scale space recovers the signal exactly and matching pursuit does not.",
                    $"Relative ℓ₁ error {flow[0].Error:0.0e0} after {flow[0].Iterations} events, "
                        + $"against {greedy[0].Error:0.00} after {greedy[0].Iterations} steps",
                    flow[0].Error < 1e-6 && greedy[0].Error > 0.1),
                new(Origin.Paper, "With noise, inverse scale space is sparser: about 2.1 non-zeros against 4.6.",
                    Noisy(means => $"{means.Nonzeros:0.00}"),
                    flow.Zip(greedy).All(pair => pair.First.Nonzeros < Judge.Lead * pair.Second.Nonzeros)),
                new(Origin.Paper, "With noise, its ℓ₁ error is smaller: 0.35 to 0.97 against 1.7.",
                    Noisy(means => $"{means.Error:0.00}"),
                    flow.Zip(greedy).All(pair => pair.First.Error < Judge.Lead * pair.Second.Error)),
                new(Origin.Paper, "With a penalty, ‖u‖₁ and the number of events fall as α grows from 0.001 to 1.",
                    Traces.Lines(
                        penalised, row => $"σ = {row[0].Sigma}: ‖u‖₁ from {row[0].L1Norm:0.00} to {row[^1].L1Norm:0.00}, "
                        + $"events from {row[0].Iterations:0.0} to {row[^1].Iterations:0.0}"),
                    penalised.All(row => row[^1].L1Norm < row[0].L1Norm && row[^1].Iterations < row[0].Iterations)),
            ],
            Exhibits =
            [
                new("table", "Means over the runs.", new Table(
                    ["Method", "Noise σ", "Non-zeros", "‖u‖₁", "Relative ℓ₁ error", "Deviation from clean data", "Iterations"],
                    [.. flow.Select(means => means.Cells("Inverse scale space")),
                        .. greedy.Select(means => means.Cells("Matching pursuit"))])),
                Traces.Plot("penalty", "Regularised inverse scale space", "The error against the weight of the penalty.",
                    new("α", IsLogarithmic: true), new("relative ℓ₁ error"),
                    penalised.Select(
                        row => new Trace($"σ = {row[0].Sigma}", [.. alphas.Zip(row, (alpha, means) => (alpha, means.Error))]))),
            ],
        };
    }

    private sealed record Means(double Sigma, double Nonzeros, double L1Norm, double Error, double Deviation, double Iterations)
    {
        public object?[] Cells(string method) =>
            [method, $"{Sigma}", $"{Nonzeros:0.00}", $"{L1Norm:0.000}", $"{Error:0.000}",
                $"{Deviation:0.00000}", $"{Iterations:0.0}"];
    }
}
