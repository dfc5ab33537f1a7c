using System.Numerics;
using Frames.Experiments;
using Frames.Recovery;

namespace Frames.Tests.Recovery;

public class RestorationTests
{
    private static readonly Image Scene = Landscape.Draw(161, 131);
    private static readonly bool[] Few = Landscape.Scatter(161 * 131, 0.03);

    private static Budget Open => new(new(), 1000, default);

    [Test]
    public void WaveletsAreOrthonormalAndAnnihilatePolynomials([Values(3, 4)] int moments)
    {
        var basis = new Daubechies(32, 8, 2, 3, moments);
        double[] x = new Random(1).Gaussians(basis.Rows), u = basis.ApplyAdjoint(x);
        Assert.That(Vectors.Norm(u), Is.EqualTo(Vectors.Norm(x)).Within(1e-12));
        Assert.That(basis.Apply(u), Is.EqualTo(x).Within(1e-12));

        // Only the scaling functions, and the wavelets that wrap around, see a polynomial.
        double[] details = new Daubechies(64, 2, 1, 1, moments).ApplyAdjoint(
            [.. Enumerable.Range(0, 128).Select(i => Math.Pow(i % 64 / 64.0, moments - 1))])[32..];
        Assert.That(details.Count(detail => Math.Abs(detail) > 1e-12), Is.EqualTo(moments - 1));
    }

    [TestCase(0.299f, 0.587f, 1f)]
    [TestCase(1 / 3f, 1 / 3f, 0.5f)]
    [TestCase(0.6f, 0.1f, 2.2f)]
    [TestCase(1f, 0f, 1f)]
    public void TheGreyMapIsFound(float red, float green, float gamma)
    {
        var xi = new Vector4(red, green, 1 - red - green, 0);
        GreyMap map = GreyMap.Fit(Grey(Scene, xi, gamma), Scene, Few);
        Assert.That(Vector4.Distance(map.Xi, xi), Is.LessThan(0.01));
        Assert.That(map.Curve(0.4).Value, Is.EqualTo(Math.Pow(0.4, gamma)).Within(0.004));
        Assert.That(map.Inverse(MathF.Pow(0.7f, gamma)), Is.EqualTo(0.7).Within(0.004));
    }

    [Test]
    public void PaintThatIgnoresTheGreyLevelsLendsOnlyItsHue()
    {
        float[] grey = Grey(Scene, GreyMap.Luma.Xi, 1);
        var problem = new Recolouring(grey, Scene.Map(_ => new(0.8f, 0.3f, 0.2f, 0)), Few);
        Image image = problem.Solve(RecolourMethod.Tv, Recolouring.Budget(RecolourMethod.Tv, new(), default)).Image;
        Assert.That(problem.Map.IsFitted, Is.False);
        Assert.That(image.Pixels.Zip(grey, (x, level) => Math.Abs(Vector4.Dot(GreyMap.Luma.Xi, x) - level)).Max(),
            Is.LessThan(1e-4));
        Assert.That(image.Pixels.Average(x => x.X - x.Z), Is.GreaterThan(0.3));
    }

    [Test]
    public void ReweightingNeverRaisesItsFunctional([Values] bool inpaints)
    {
        Reweighting iteration = inpaints
            ? new Reweighting(Scene, Few, new(3, new(0.25f), 0.01f, Coupled: true))
            : new Recolouring(Grey(Scene, GreyMap.Luma.Xi, 1), Scene, Few).Variation();
        for (int step = 0; step < 10; step++)
        {
            double before = iteration.Functional;
            iteration.Step(Open);
            Assert.That(iteration.Functional, Is.LessThan(before));
        }
    }

    [Test]
    public void TheWaveletFunctionalNeverRises()
    {
        Image small = Landscape.Draw(16, 16);
        var problem = new Recolouring(Grey(small, GreyMap.Luma.Xi, 0.6f), small, Landscape.Scatter(256, 0.1));
        double After(int steps) => problem.Solve(RecolourMethod.Wavelet, new(new(), steps, default)).Objective;
        Assert.That(Enumerable.Range(0, 12).Select(After), Is.Ordered.Descending);
        Assert.That(After(12), Is.LessThan(0.9 * After(0)));
    }

    [TestCase(RecolourMethod.Tv, 1.5f)]
    [TestCase(RecolourMethod.Wavelet, 0.6f)]
    public void ThreePercentOfTheColoursGainSixDecibels(RecolourMethod method, float gamma)
    {
        double[] colours = [.. Scene.Pixels.SelectMany((x, i) => Few[i] ? new double[] { x.X, x.Y, x.Z } : [-1, 7, double.NaN])];
        RecoveryResult result = Restoration.Recolour(
            [.. Grey(Scene, GreyMap.Luma.Xi, gamma).Select(level => (double)level)], colours, Few, Scene.Width, method);
        Vector4[] pixels = [.. result.Solution.Chunk(3).Select(x => new Vector4((float)x[0], (float)x[1], (float)x[2], 0))];
        (Image image, Image grey) = (Scene with { Pixels = pixels }, Scene.Map(x => Image.Grey(Vector4.Dot(GreyMap.Luma.Xi, x))));
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(Scene.Psnr(image), Is.GreaterThan(6 + Scene.Psnr(grey)));
        Assert.That(image.Pixels.Where((x, i) => Few[i] && x != Scene.Pixels[i]), Is.Empty);
    }

    [Test]
    public void OnePixelColoursAWideImage([Values] RecolourMethod method)
    {
        bool[] known = [.. Enumerable.Range(0, 700 * 9).Select(i => i == 0)];
        double[] colours = [.. known.SelectMany(_ => new[] { 0.7, 0.4, 0.2 })];
        RecoveryResult result = Restoration.Recolour(Vectors.Filled(known.Length, 0.4669), colours, known, 700, method);
        Assert.That(Vectors.MaxNorm([.. result.Solution.Zip(colours, (a, b) => a - b)]), Is.LessThan(0.005));
    }

    [Test]
    public void InpaintingContinuesAnEdgeAndARamp([Values(1, 3, 4)] int channels)
    {
        const int Width = 75, Height = 61;
        bool[] known =
            [.. Enumerable.Range(0, Width * Height).Select(i => i % Width is < 15 or > 60 || i / Width is < 20 or > 40)];
        foreach (Func<int, double> level in new Func<int, double>[] { x => x < 30 ? 0.1 : 0.9, x => x / 80.0 })
        {
            double[] truth =
                [.. Enumerable.Range(0, known.Length * channels).Select(k => level(k / channels % Width) / (1 + k % channels))];
            RecoveryResult result = Restoration.Inpaint([.. truth.Select((x, k) => known[k / channels] ? x : 1)], known, Width);
            Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));

            // The smoothest filling would miss the edge by 0.1.
            Assert.That(Vectors.Distance([.. result.Solution], truth) / Math.Sqrt(46 * 21 * channels), Is.LessThan(0.03));
        }
    }

    [Test]
    public void BadImagesAreRejected()
    {
        Assert.Throws<ProblemException>(() => Restoration.Inpaint([0, 1], [false, false], 2));
        Assert.Throws<ProblemException>(() => Restoration.Inpaint([], [], 1));
        Assert.Throws<ProblemException>(() => Restoration.Inpaint([0, 1, 1], [true, false], 2));
        Assert.Throws<ProblemException>(() => Restoration.Inpaint([255, 1], [true, false], 2));
        Assert.Throws<ProblemException>(() => Restoration.Recolour([0, 1], [0, 1], [true, false], 2));
    }

    private static float[] Grey(Image image, Vector4 xi, float gamma) =>
        [.. image.Pixels.Select(x => MathF.Round(255 * MathF.Pow(Math.Max(Vector4.Dot(xi, x), 0), gamma)) / 255)];
}
