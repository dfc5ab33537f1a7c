using Frames.Wavelets;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Wavelets;

/// <summary>What holds for the functions of every family.</summary>
[TestFixtureSource(typeof(BasisCase), nameof(BasisCase.All))]
public class PrimalBasisTests(BasisCase parameters)
{
    private readonly IntervalBasis basis = parameters.Build();

    private int OddCells => basis.MinimumCells | 1;

    [Test]
    public void WaveletsHaveExactlyTheirVanishingMoments()
    {
        int cells = basis.MinimumCells;
        var rule = new Quadrature(2 * cells);
        Matrix<double> moments = rule.Wavelets(basis, cells).TransposeThisAndMultiply(rule.Polynomials(parameters.Moments + 1));
        Vector<double> sizes = moments.ColumnNorms(2);

        Assert.That(sizes.SkipLast(1), Is.All.LessThan(1e-13));
        Assert.That(sizes[^1], Is.GreaterThan(1e-5));
    }

    [Test]
    public void GeneratorsReproduceThePolynomialsThatMeetTheBoundaryCondition([Values] bool atRightEnd)
    {
        // Only on the near half, since the far end has a condition of its own.
        int cells = 2 * basis.MinimumCells, lowest = atRightEnd ? parameters.Right : parameters.Left;
        var rule = new Quadrature(cells / 2, basis.Order);
        Matrix<double> powers = rule.Sample(basis.Order - lowest, (r, x) => Math.Pow(x, lowest + r));
        Matrix<double> generators = rule.Sample(basis.GeneratorCount(cells), (i, x) =>
            basis.EvaluateGenerator(cells, i, atRightEnd ? 1 - x / 2 : x / 2));
        generators = Matrix<double>.Build.DenseOfColumnVectors(generators.EnumerateColumns().Where(c => c.L2Norm() > 0));

        Assert.That((generators * generators.QR().Solve(powers) - powers).FrobeniusNorm(), Is.LessThan(1e-13));
    }

    [Test]
    public void ExactlyTheDerivativesBelowTheBoundaryOrderVanish([Values(0, 1)] int end)
    {
        int cells = basis.MinimumCells, boundaryOrder = end == 0 ? parameters.Left : parameters.Right;
        double Largest(int derivative) =>
            Enumerable.Range(0, basis.GeneratorCount(cells)).Select(i => basis.EvaluateGenerator(cells, i, end, derivative))
                .Concat(Enumerable.Range(0, cells).Select(k => basis.EvaluateWavelet(cells, k, end, derivative)))
                .Max(Math.Abs);

        Assert.That(Enumerable.Range(0, boundaryOrder).Select(Largest), Is.All.Zero);
        Assert.That(Largest(boundaryOrder), Is.GreaterThan(1));
    }

    [Test]
    public void DerivativesMatchOneSidedDifferences()
    {
        int cells = OddCells;
        foreach ((double x, double step) in new[] { (0, 1e-8), (0.013, 1e-8), (0.97, 1e-8), (1, -1e-8) })
        {
            double Wavelet(double at, int derivative) => basis.EvaluateWavelet(cells, (int)(x * (cells - 0.5)), at, derivative);
            for (int derivative = 1; derivative < basis.Order; derivative++)
            {
                double slope = (Wavelet(x + step, derivative - 1) - Wavelet(x, derivative - 1)) / step;
                Assert.That(Wavelet(x, derivative), Is.EqualTo(slope).Within(1e-3 * Math.Pow(2 * cells, derivative)));
            }
        }
    }

    [Test]
    public void MasksExpressALevelInTheNextAndSpanIt()
    {
        int cells = OddCells;
        var rule = new Quadrature(2 * cells, basis.Order);
        Matrix<double> masks = Matrix<double>.Build.DenseOfMatrix(basis.GeneratorMask(cells).Append(basis.WaveletMask(cells)));
        Matrix<double> functions = rule.Generators(basis, cells).Append(rule.Wavelets(basis, cells));

        Assert.That((rule.Generators(basis, 2 * cells) * masks - functions).FrobeniusNorm(), Is.LessThan(1e-12));
        Assert.That(masks.RowCount, Is.EqualTo(masks.ColumnCount));
        Assert.That(masks.ConditionNumber(), Is.LessThan(1e3));
    }

    [Test]
    public void GramMatricesMatchQuadrature()
    {
        int cells = OddCells;
        var rule = new Quadrature(4 * cells, basis.Order + 1);
        for (int derivative = 0; derivative < basis.Order; derivative++)
        {
            Matrix<double> functions = rule.Generators(basis, cells, derivative)
                .Append(rule.Wavelets(basis, cells, derivative)).Append(rule.Wavelets(basis, 2 * cells, derivative));
            Matrix<double> expected = functions.TransposeThisAndMultiply(functions);

            Assert.That((expected - basis.Gram(cells, 2, derivative)).FrobeniusNorm(),
                Is.LessThan(1e-12 * expected.FrobeniusNorm()));
        }
    }

    [Test]
    public void FiltersOfAHugeLevelAreThoseOfASmallOne([Values(1L << 60, (1L << 60) - 3)] long huge)
    {
        int small = 4 * basis.Reach;
        long gap = huge - small;
        for (int i = 0; i < small + basis.Order - 1; i++)
        {
            long shift = i < small / 2 ? 0 : gap;
            AssertShifted(basis.Generator(huge, i + shift), basis.Generator(small, i), shift);
            if (i < small)
                AssertShifted(basis.Wavelet(huge, i + shift), basis.Wavelet(small, i), 2 * shift);
        }
    }

    [Test]
    public void ReachBoundsTheSupportsAndTheBoundaryFunctions()
    {
        int reach = basis.Reach, cells = 4 * reach, middle = cells / 2;
        for (int i = 0; i < cells + basis.Order - 1; i++)
        {
            if (basis.Generator(cells, i) is { } generator)
                AssertWithinReach(generator, i, refinement: 1);
            if (i < cells)
                AssertWithinReach(basis.Wavelet(cells, i), i, refinement: 2);
            if (i >= reach && i < cells - reach)
            {
                AssertShifted(basis.Generator(cells, i), new Filter(0, [1]), i);
                AssertShifted(basis.Wavelet(cells, i), basis.Wavelet(cells, middle), 2 * (i - middle));
            }
        }

        void AssertWithinReach(Filter filter, int position, int refinement)
        {
            Assert.That(Math.Max(0, filter.First - basis.Order + 1), Is.AtLeast(refinement * (position - reach)));
            Assert.That(Math.Min(refinement * cells, filter.End), Is.AtMost(refinement * (position + reach)));
        }
    }

    private static void AssertShifted(Filter? actual, Filter? original, long shift)
    {
        Assert.That(actual?.First, Is.EqualTo(original?.First + shift));
        Assert.That(actual?.Taps, Is.EqualTo(original?.Taps));
    }
}
