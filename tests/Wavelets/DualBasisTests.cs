using CsCheck;
using Frames.Wavelets;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Wavelets;

/// <summary>What holds for the families with local duals.</summary>
[TestFixtureSource(typeof(BasisCase), nameof(BasisCase.Biorthogonal))]
public class DualBasisTests(BasisCase parameters)
{
    private readonly BiorthogonalBasis basis = (BiorthogonalBasis)parameters.Build();

    [Test]
    public void MasksAreBiorthogonal([Values(0, 1, 2, 15)] int spareCells) =>
        Assert.That(BiorthogonalityError(basis, basis.MinimumCells + spareCells), Is.LessThan(1e-13));

    [Test]
    public void DualGeneratorsReproducePolynomials()
    {
        // p = Σ ⟨p, φ⟩ φ̃ on every level, so the dual mask takes one level's moments to the next's.
        int cells = basis.MinimumCells;
        var rule = new Quadrature(2 * cells);
        Matrix<double> Moments(int level) =>
            rule.Generators(basis, level).TransposeThisAndMultiply(rule.Polynomials(basis.Moments));

        Assert.That((basis.DualGeneratorMask(cells) * Moments(cells) - Moments(2 * cells)).FrobeniusNorm(), Is.LessThan(1e-12));
    }

    [Test]
    public void DualGeneratorsStayBoundedAtTheEnd()
    {
        // An eigenvalue λ of the end block stands for a dual like x^α with |λ| = 2^(−α − ½). The constant has α = 0.
        int size = basis.MinimumCells;
        Matrix<double> block = Matrix<double>.Build.DenseOfMatrix(basis.DualGeneratorMask(4 * size).SubMatrix(0, size, 0, size));

        Assert.That(block.Evd().EigenValues.Max(value => value.Magnitude), Is.EqualTo(Math.Sqrt(0.5)).Within(1e-9));
    }

    [Test]
    public void TransformsAreInverses()
    {
        var inputs =
            from cells in Gen.Int[basis.MinimumCells, basis.MinimumCells + 9]
            from levels in Gen.Int[0, 4]
            from values in Gen.Double.Unit.Array[basis.GeneratorCount(cells << levels)]
            select (cells, levels, values);

        // The seed fixes only CsCheck's first draw, so that draw holds all the inputs.
        inputs.Array[8].Sample(batch => batch.All(input =>
        {
            (int cells, int levels, double[] values) = input;
            return Matches(basis.Decompose(basis.Reconstruct(values, cells, levels), cells, levels), values)
                && Matches(basis.Reconstruct(basis.Decompose(values, cells, levels), cells, levels), values);
        }), seed: "0N0XIzNsQ0O2", iter: 1, threads: 1);

        static bool Matches(double[] a, double[] b) =>
            a.Length == b.Length && a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) < 1e-11);
    }

    internal static double BiorthogonalityError(BiorthogonalBasis basis, int cells)
    {
        Matrix<double> primal = basis.GeneratorMask(cells).Append(basis.WaveletMask(cells));
        Matrix<double> dual = basis.DualGeneratorMask(cells).Append(basis.DualWaveletMask(cells));
        return (dual.Transpose() * primal - Matrix<double>.Build.SparseIdentity(primal.RowCount)).InfinityNorm();
    }
}
