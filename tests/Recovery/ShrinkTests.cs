using Frames.Recovery;

namespace Frames.Tests.Recovery;

public class ShrinkTests
{
    [TestCase(2, new[] { 1.5, -0.5, 0 })]
    [TestCase(6, new[] { 3, -2, 0.5 })]
    [TestCase(0, new[] { 0.0, 0, 0 })]
    public void TheProjectionHasItsKnownValues(double radius, double[] expected) =>
        Assert.That(Projected([3, -2, 0.5], radius, null), Is.EqualTo(expected).Within(1e-15));

    [Test]
    public void TheProjectionIsTheNearestPointOfTheBall([Values] bool weighted)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int n = random.Next(1, 40);
            double[] w = [.. Enumerable.Range(0, n).Select(_ => weighted ? Math.Exp(4 * random.NextDouble()) : 1)];
            double[] a = [.. random.Gaussians(n).Select(entry => Math.Round(entry, 1) + 0.05)], b = random.Gaussians(n);
            double radius = random.NextDouble() * Vectors.Dot(w, [.. a.Select(Math.Abs)]);
            double[] pa = Projected(a, radius, weighted ? w : null), pb = Projected(b, radius, weighted ? w : null);

            Assert.That(Vectors.Dot(w, [.. pa.Select(Math.Abs)]), Is.EqualTo(radius).Within(1e-11));
            Assert.That(Vectors.Distance(pa, pb), Is.AtMost(Vectors.Distance(a, b) + 1e-14));

            // ⟨v − Pa, a − Pa⟩ is largest at a vertex v of the ball.
            double[] normal = [.. a.Zip(pa, (x, p) => x - p)];
            Assert.That(
                radius * normal.Zip(w, (x, weight) => Math.Abs(x) / weight).Max(), Is.AtMost(Vectors.Dot(pa, normal) + 1e-11));
        }
    }

    [Test]
    public void SoftThresholdingIsNonExpansiveInBothArguments()
    {
        Assert.That(new[] { 3, -2, 0.5 }.Select(x => Shrink.Soft(x, 1.5)), Is.EqualTo(new[] { 1.5, -0.5, 0 }));
        var random = new Random(2);
        for (int trial = 0; trial < 1000; trial++)
        {
            double[] x = random.Gaussians(2), t = [random.NextDouble(), random.NextDouble()];
            double change = Math.Abs(Shrink.Soft(x[0], t[0]) - Shrink.Soft(x[1], t[1]));
            Assert.That(change, Is.AtMost(Math.Abs(x[0] - x[1]) + Math.Abs(t[0] - t[1]) + 1e-15));
        }
    }

    [Test]
    public void LandweberSolvesADiagonalProblem()
    {
        var iteration = new Landweber(LinearOperator.Sparse(3, 3, [(0, 0, 10), (1, 1, 20), (2, 2, 5)]), [30, -40, 1]);
        for (int n = 0; n < 200; n++)
            iteration.Step((x, step) => Shrink.Soft(x, step * 100));
        Assert.That(iteration.U, Is.EqualTo(new[] { 2, -1.75, 0 }).Within(1e-12));
    }

    private static double[] Projected(double[] x, double radius, double[] weights)
    {
        double[] copy = [.. x];
        Shrink.ToL1Ball(copy, radius, weights);
        return copy;
    }
}
