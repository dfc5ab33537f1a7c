using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>One large singular value keeps the step of ISTA short, and steepest descent is not held to it.</summary>
internal sealed class ProjectedCosine(int rows = 1536, int columns = 2049, int nonzeros = 429)
    : Experiment("projected-gradient", "Projected steepest descent against ISTA")
{
    public override Report Perform(Laboratory laboratory)
    {
        var random = new Random(1);
        DenseMatrix a = RecoveryModels.PartialCosine(random, rows, columns);
        double[] y = random.Gaussians(rows);
        (double alpha, double[] minimiser) = Race.Tune(a, y, u => nonzeros - Vectors.Nonzeros(u), laboratory);
        var race = new Race(a, y, alpha, minimiser, target: 0.05, laboratory);
        Lap ista = race.Ista();
        Lap landweber = race.Projected(StepRule.Landweber);
        Lap steepest = race.Projected(StepRule.Steepest);
        Lap safe = race.Projected(StepRule.Safeguarded);
        Finding Against(Origin origin, string claim, Lap lap) => new(
            origin, claim, $"{lap.Summary}\n{ista.Summary}\nRatio of products: {(double)ista.Products / lap.Products:0.0}",
            lap.Beats(ista, 5, each => each.Products));

        return new Report($"{rows} random rows of the cosine transform of size {columns}, scaled to the singular values 0.99 "
            + $"and then 0.11 down to 0.01, with Gaussian data. At α = {alpha:0.0000} the minimiser has "
            + $"{Vectors.Nonzeros(minimiser)} non-zeros, and its ℓ₁ norm is the radius. Each run ends at 5% error.")
        {
            Findings =
            [
                Against(Origin.Paper,
                    "Projected steepest descent needs at least 5 times less work than ISTA (the paper: 2 s against 39 s).",
                    steepest),
                Against(Origin.Conjecture, "So does the safeguarded step, whose convergence is proved.", safe),
            ],
            Exhibits = [Race.Plot($"{rows} × {columns}", ista, landweber, steepest, safe)],
        };
    }
}
