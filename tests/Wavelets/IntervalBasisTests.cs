using Frames.Wavelets;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Wavelets;

/// <summary>Reference values of single bases, and what the factories refuse.</summary>
public class IntervalBasisTests
{
    [Test]
    public void QuadraticPrimbsMasksHaveTheReferenceValues()
    {
        BiorthogonalBasis basis = IntervalBasis.Primbs(3, 3, 1, 1);
        double[] Taps(Matrix<double> mask, int column, int denominator) =>
            [.. mask.Column(column).Where(tap => tap != 0).Select(tap => tap * Math.Sqrt(2) * denominator)];

        Assert.That(Taps(basis.GeneratorMask(8), 0, 4), Is.EqualTo(new double[] { 2, 3, 1 }).Within(1e-13));
        Assert.That(Taps(basis.DualGeneratorMask(8), 0, 64), Is.EqualTo(new double[] { 116, 90, 10, -45, 15 }).Within(1e-13));
        Assert.That(Taps(basis.DualGeneratorMask(8), 3, 32),
            Is.EqualTo(new double[] { 3, -9, -7, 45, 45, -7, -9, 3 }).Within(1e-13));
    }

    [TestCase(3, 1, 0, 1, new double[] { 3, -2 })]
    [TestCase(4, 1, 0, 1, new double[] { 24, -28, 9 })]
    [TestCase(4, 2, 0, 2, new double[] { 20, -27, 12 })]
    [TestCase(5, 1, 0, 1, new double[] { 3000, -4700, 2745, -576 })]
    [TestCase(5, 2, 0, 2, new double[] { 300, -555, 364, -100 })]
    [TestCase(5, 1, 1, 3, new double[] { 105, -214, 190, -60 })]
    [TestCase(5, 2, 1, 3, new double[] { 105, -214, 190, -60 })]
    [TestCase(2, 1, 0, 1, new double[] { 1 })]
    [TestCase(6, 2, 2, 5, new double[] { 1, -4, 6, -4, 1 })]
    public void ShortWaveletsHaveTheReferenceMasks(int order, int boundaryOrder, int k, int first, double[] mask)
    {
        Filter wavelet = IntervalBasis.ShortSupport(order, boundaryOrder, 0).Wavelet(8, k);

        Assert.That(wavelet.First, Is.EqualTo(first));
        Assert.That(wavelet.Taps.Select(tap => tap / wavelet.Taps[0] * mask[0]), Is.EqualTo(mask).Within(1e-10));
    }

    [TestCase(2, 32.6)]
    [TestCase(3, 12.9)]
    public void PrimbsStiffnessMatricesHaveTheReferenceConditionNumbers(int order, double expected) =>
        Assert.That(IntervalBasis.Primbs(order, order, 1, 1).ConditionNumber(8, 5, 1), Is.EqualTo(expected).Within(0.05));

    /// <summary>Pins the figures of the manual.</summary>
    [TestCase(Family.Primbs, 3, 5, 1, 20.5)]
    [TestCase(Family.Primbs, 4, 6, 1, 34.5)]
    [TestCase(Family.Primbs, 3, 3, 2, 172)]
    [TestCase(Family.Primbs, 4, 6, 2, 405)]
    [TestCase(Family.DahmenSchneider, 2, 2, 1, 32.2)]
    [TestCase(Family.DahmenSchneider, 3, 3, 1, 15.4)]
    [TestCase(Family.DahmenSchneider, 3, 5, 1, 128)]
    [TestCase(Family.DahmenSchneider, 4, 6, 1, 42.6)]
    public void ConditionNumbersStayLow(Family family, int order, int moments, int boundaryOrder, double expected)
    {
        IntervalBasis basis = new BasisCase(family, order, moments, boundaryOrder, boundaryOrder).Build();

        Assert.That(basis.ConditionNumber(basis.MinimumCells, 4, boundaryOrder), Is.EqualTo(expected).Within(0.5).Percent);
    }

    [TestCase(1)]
    [TestCase(0)]
    public void HatFunctionsHaveTheConditionNumberOfTheThreePointLaplacian(int boundaryOrder)
    {
        // The eigenvalues are 1 − cos(kπ/9), for k = 1…8 with fixed ends and for k = 0…9 with free ones.
        double cosine = Math.Cos(Math.PI / 9), largest = boundaryOrder == 0 ? 2 : 1 + cosine;

        Assert.That(IntervalBasis.ShortSupport(2, boundaryOrder, boundaryOrder).ConditionNumber(9, 0, 1),
            Is.EqualTo(largest / (1 - cosine)).Within(1e-10));
    }

    [TestCaseSource(typeof(BasisCase), nameof(BasisCase.Biorthogonal))]
    public void EachFamilyHasItsOwnNumberOfGenerators(BasisCase parameters)
    {
        (Family family, int order, _, int left, int right) = parameters;
        IntervalBasis basis = parameters.Build();
        int expected = 32 - left - right + (family == Family.Primbs ? order - 1 : 3 - order - 2 * (order % 2));

        Assert.That(basis.GeneratorCount(32), Is.EqualTo(expected));
        Assert.That(Enumerable.Range(0, 32 + order - 1).Count(i => basis.Generator(32, i) is not null), Is.EqualTo(expected));
    }

    [TestCase(Family.Primbs, 2, 20)]
    [TestCase(Family.Primbs, 4, 20)]
    [TestCase(Family.DahmenSchneider, 3, 19)]
    public void TheMostMomentsStillGiveABiorthogonalBasis(Family family, int order, int moments)
    {
        var basis = (BiorthogonalBasis)new BasisCase(family, order, moments, 1, 1).Build();

        Assert.That(DualBasisTests.BiorthogonalityError(basis, basis.MinimumCells), Is.LessThan(1e-9));
    }

    [TestCase(Family.Primbs, 1, 1, 0, "order from 2 to 4, not 1")]
    [TestCase(Family.DahmenSchneider, 5, 7, 1, "order from 2 to 4, not 5")]
    [TestCase(Family.ShortSupport, 7, 5, 1, "order from 2 to 6, not 7")]
    [TestCase(Family.Primbs, 3, 1, 1, "at least the order. Choose 3, 5, ... or 19.")]
    [TestCase(Family.Primbs, 3, 4, 1, "both even or both odd")]
    [TestCase(Family.Primbs, 2, 22, 1, "stops at 20")]
    [TestCase(Family.Primbs, 4, 4, 1, "not be square-integrable. Choose 6, 8, ... or 20.")]
    [TestCase(Family.DahmenSchneider, 4, 4, 1, "not be square-integrable")]
    [TestCase(Family.Primbs, 2, 2, 2, "clamped end needs splines of order 3")]
    [TestCase(Family.Primbs, 4, 6, 3, "2 (clamped), not 3")]
    [TestCase(Family.ShortSupport, 4, 2, -1, "2 (clamped), not -1")]
    public void RefusalsNameTheCause(Family family, int order, int moments, int boundaryOrder, string cause) =>
        Assert.That(() => new BasisCase(family, order, moments, 0, boundaryOrder).Build(),
            Throws.ArgumentException.With.Message.Contains(cause));

    [Test]
    public void ArgumentsOutsideTheBasisAreRefused()
    {
        BiorthogonalBasis basis = IntervalBasis.Primbs(3, 3, 1, 1);

        Assert.That(() => basis.WaveletMask(7), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => basis.EvaluateGenerator(8, 8, 0.5), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => basis.EvaluateWavelet(8, -1, 0.5), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => basis.Gram(8, 1, derivative: 3), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => basis.Gram(8, levels: 32, 1), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => basis.Decompose(new double[15], 8, 1),
            Throws.ArgumentException.With.Message.Contains("16 coefficients, not 15"));
    }

    [Test]
    public void ReconstructionKeepsTheFunction()
    {
        IntervalBasis basis = IntervalBasis.ShortSupport(4, 1, 2);
        var multiscale = new double[basis.GeneratorCount(36)];
        (multiscale[1], multiscale[basis.GeneratorCount(18) + 2]) = (2, -3);
        double[] fine = basis.Reconstruct(multiscale, cells: 9, levels: 2);

        Assert.That(fine.Select((c, i) => c * basis.EvaluateGenerator(36, i, 0.15)).Sum(),
            Is.EqualTo(2 * basis.EvaluateGenerator(9, 1, 0.15) - 3 * basis.EvaluateWavelet(18, 2, 0.15)).Within(1e-13));
    }
}
