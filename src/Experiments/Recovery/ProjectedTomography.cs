using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>The projected iterations where the singular values decay, as they do in seismic tomography.</summary>
internal sealed class ProjectedTomography() : Experiment("projected-tomography", "Projected iterations on an ill-posed problem")
{
    public override Report Perform(Laboratory laboratory)
    {
        int size = laboratory.Full ? 8 : 1;
        (int rows, int columns) = (231 * size, 1024 * size);
        var random = new Random(1);
        double[][] directions = RecoveryModels.Orthonormal(random, rows, columns);
        var a = DenseMatrix.Of(rows, columns, (i, j) => 0.99 / (i + 1) * directions[i][j]);
        double[] y = a.Apply(RecoveryModels.Sparse(random, columns, 16 * size, () => random.Gaussians(1)[0]));
        double noise = 0.01 * Vectors.Norm(y);
        Vectors.AddScaled(y, noise / Math.Sqrt(rows), random.Gaussians(rows));
        double Misfit(double[] u) => Vectors.Distance(a.Apply(u), y);

        (double alpha, double[] minimiser) = Race.Tune(a, y, u => Misfit(u) - noise, laboratory);
        var race = new Race(a, y, alpha, minimiser, target: 0.1, laboratory);
        Lap[] laps = [race.Ista(), race.Projected(StepRule.Landweber), race.Projected(StepRule.Steepest),
            race.Projected(StepRule.Safeguarded)];
        double largest = Vectors.MaxNorm(a.ApplyAdjoint(y));
        var optimal = new Trace("Minimisers", [.. Enumerable.Range(0, 25)
            .Select(k => laboratory.Minimiser(a, y, largest * Math.Pow(alpha / largest, k / 24.0)))
            .Select(u => (Vectors.L1Norm(u), Misfit(u) * Misfit(u)))]);
        Trace growing = race.GrowingRadius(200);
        double excess = growing.Points[^1].Y / optimal.Points[^1].Y;

        return new Report($"A stand-in for the paper's matrix: {rows} × {columns} with random singular vectors and singular "
            + $"values 0.99/k, {16 * size} true entries and 1% noise. α makes the residual as large as the noise, and leaves "
            + $"{Vectors.Nonzeros(minimiser)} non-zeros. Each iteration runs to an error of 10%.")
        {
            Findings =
            [
                new(Origin.Paper,
                    "Projected steepest descent needs several times fewer steps than ISTA (the paper: about 9 times).",
                    Traces.Lines(laps, lap => lap.Summary), laps[2].Beats(laps[0], 4, lap => lap.Steps)),
                new(Origin.Paper, "With a radius that grows in 200 steps, the discrepancy stays close to the least possible.",
                    $"At the full radius it is {excess:0.0} times the least", excess < 2),
            ],
            Exhibits =
            [
                Race.Plot($"{rows} × {columns}", laps),
                Traces.Plot("path", "A growing radius", "The discrepancy against the ℓ₁ norm.", new("ℓ₁ norm"),
                    new("discrepancy", IsLogarithmic: true), [optimal, growing]),
            ],
        };
    }
}
