using Frames.Recovery;

namespace Frames.Tests.Recovery;

public class TotalVariationTests
{
    private static readonly Splitting[] Splittings =
        [null, new(), new() { Subspaces = 5 }, new() { Subspaces = 3, Parallel = true }];

    [TestCase(3, 3, 2, 1, 1)]
    [TestCase(10, 30, 5, 1, 1)]
    [TestCase(4, 7, 1, 0.3, 6)]
    [TestCase(3, 3, 2e150, 1e150, 1)]
    public void AStepLosesTheKnownHeights(int low, int high, double height, double alpha, int width)
    {
        double[] Levels(double first, double second) =>
            [.. Enumerable.Repeat(first, low * width), .. Enumerable.Repeat(second, high * width)];
        foreach (Splitting splitting in Splittings)
        {
            RecoveryResult result = TotalVariation.Penalised(
                Mask(Levels(1, 1)), Levels(0, height), width, alpha, splitting, new() { Tolerance = 1e-6 });
            Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
            Assert.That(result.Solution, Is.EqualTo(Levels(alpha / low, height - alpha / high)).Within(1e-5 * alpha));
        }
    }

    [Test]
    public void SweepsStallOnTwoPixelsAndTheResidualSaysSo()
    {
        var problem = new VariationProblem(Mask([1, 1]), [1, 1], 1, alpha: 1.5);
        SubspaceCorrection sweeps = problem.Split(new());
        for (int sweep = 0; sweep < 20; sweep++)
            sweeps.Sweep();
        Assert.That(sweeps.U, Is.EqualTo([0.0, 0]).Within(1e-12));
        Assert.That(problem.Optimality(sweeps.U, sweeps.Residual, problem.Dual()), Is.GreaterThan(0.99));
        Assert.That(TotalVariation.Penalised(problem.A, [1, 1], 1, 1.5, new()).Solution, Is.EqualTo([1.0, 1]).Within(2e-3));
    }

    [Test]
    public void DenoisingAgreesWithChambollesIterationAndTheResidualIsABound()
    {
        double[] y = new Random(1).Gaussians(35), exact = [.. y.Zip(Projection(y, 5, 0.3, 30_000), (f, part) => f - part)];
        foreach (Splitting splitting in Splittings)
        {
            RecoveryResult result = TotalVariation.Penalised(Mask(Vectors.Filled(35, 1)), y, 5, 0.3, splitting);
            Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
            Assert.That(Vectors.Distance([.. result.Solution], exact) / Math.Sqrt(35),
                Is.LessThan(0.3 * result.Optimality + 1e-5));
        }
    }

    [Test]
    public void ABandIsThresholdedAsByTheNestedIteration()
    {
        // η ← π₂Π(η − w), and then w − π₁Π(w − η), for the rows 2 and 3 of 6.
        double[] w = new Random(2).Gaussians(18), eta = new double[18], part = [];
        for (int k = 0; k < 40; k++)
        {
            part = Projection([.. w.Zip(eta, (a, b) => a - b)], 3, 0.2, 1500);
            eta = [.. part.Select((value, i) => i is >= 6 and < 12 ? 0 : -value)];
        }

        double[] x = w[6..12];
        var band = new ObliqueBand(3, 18, 6, 12, alpha: 0.2);
        double[] expected = [.. x.Zip(part[6..12], (a, b) => a - b)], current = [.. x];
        for (int k = 0; k < 30; k++)
        {
            w.AsSpan(6, 6).CopyTo(x);
            band.Threshold(x, current, w, step: 1);
            x.CopyTo(current, 0);
        }

        Assert.That(x, Is.EqualTo(expected).Within(1e-4));
    }

    [Test]
    public void SweepsDescendAndTheFinishCarriesAnEdgeThroughAGapOnTheBorder([Values] bool parallel)
    {
        double[] truth = [.. Enumerable.Range(0, 400).Select(i => i % 20 < 10 ? 0.2 : 0.9)];
        double[] mask = [.. Enumerable.Range(0, 400).Select(i => i / 20 is >= 8 and < 12 ? 0.0 : 1)];
        var problem = new VariationProblem(Mask(mask), Vectors.Times(truth, mask), 20, 0.02);
        SubspaceCorrection sweeps = problem.Split(new() { Parallel = parallel });
        for (int sweep = 0; sweep < 30; sweep++)
        {
            double before = problem.Functional(sweeps.U, sweeps.Residual);
            sweeps.Sweep();
            Assert.That(problem.Functional(sweeps.U, sweeps.Residual), Is.LessThan(before + 1e-13));
        }

        RecoveryResult finished = TotalVariation.Penalised(problem.A, problem.Y, 20, 0.02, new() { Parallel = parallel });
        Assert.That(finished.Solution, Is.EqualTo(truth).Within(0.01));
    }

    [TestCase(1e-5)]
    [TestCase(0.05)]
    [TestCase(1e3)]
    public void AnyOperatorAndWeightGiveOneMinimum(double alpha)
    {
        var random = new Random(3);
        var a = Cases.Gaussian(random, 20, 36) * 30;
        double[] y = a.Times(Enumerable.Range(0, 36).Select(i => i % 6 < 3 && i > 11 ? 1.0 : -1));
        RecoveryResult[] results =
            [.. Splittings.Select(splitting => TotalVariation.Penalised(a.Operator(), y, 6, 900 * alpha, splitting))];
        Assert.That(results.Select(result => result.Status), Is.All.EqualTo(RecoveryStatus.Converged));
        Assert.That(results.Select(result => result.Objective), Is.All.EqualTo(results[0].Objective).Within(0.1).Percent);
    }

    [Test]
    public void BadInputAndLimitsAreReported()
    {
        ILinearOperator a = Mask([1, 1, 1]);
        Assert.Throws<ProblemException>(() => TotalVariation.Penalised(a, [1, 2, 3], 2, 1));
        Assert.Throws<ProblemException>(() => TotalVariation.Penalised(a, [1, 2, 3], 1, 1, new() { Subspaces = 0 }));
        Assert.That(TotalVariation.Penalised(Mask([1, 0.1, 1]), [1, 2, 3], 3, 0.1, new(), new() { MaxIterations = 1 }).Status,
            Is.EqualTo(RecoveryStatus.IterationLimit));
        Assert.That(TotalVariation.Penalised(a, [0, 0, 0], 1, 1, new()).Solution, Is.All.Zero);
    }

    private static ILinearOperator Mask(double[] known) =>
        LinearOperator.Sparse(known.Length, known.Length, known.Select((value, i) => (i, i, value)));

    /// <summary>Π(f) = α div p by Chambolle's iteration, with the gradient as a matrix.</summary>
    private static double[] Projection(double[] f, int width, double alpha, int steps)
    {
        int n = f.Length;
        ILinearOperator gradient = LinearOperator.Sparse(2 * n, n,
            from k in Enumerable.Range(0, 2 * n)
            let next = k / 2 + (k % 2 == 0 ? 1 : width)
            where k % 2 == 0 ? next % width > 0 : next < n
            from entry in new[] { (k, next, 1.0), (k, k / 2, -1.0) }
            select entry);
        var p = new double[2 * n];
        for (int step = 0; step < steps; step++)
        {
            double[] inner = gradient.ApplyAdjoint(p);
            Vectors.AddScaled(inner, 1 / alpha, f);
            double[] w = Vectors.Times(gradient.Apply(inner), -1.0 / 8);
            for (int k = 0; k < 2 * n; k++)
                p[k] = (p[k] + w[k]) / (1 + Math.Sqrt(w[k] * w[k] + w[k ^ 1] * w[k ^ 1]));
        }

        return Vectors.Times(gradient.ApplyAdjoint(p), -alpha);
    }
}
