using Frames.Wavelets.Construction;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Wavelets;

/// <summary>
/// A basis whose dual functions are local too, so that the transform is fast both ways: (M₀ M₁)⁻¹ = (M̃₀ M̃₁)ᵀ.
/// The duals meet no boundary condition, and span the polynomials of degree below <see cref="IntervalBasis.Moments"/>.
/// </summary>
public sealed class BiorthogonalBasis : IntervalBasis
{
    // A solver never asks for the duals, and they take longer than the rest.
    private readonly Lazy<(FilterFamily Generators, FilterFamily Wavelets)> dualMasks;

    internal BiorthogonalBasis(CdfMasks cdf, BiorthogonalEnd left, BiorthogonalEnd right)
        : base(cdf.Moments, BiorthogonalEnd.CellsNeeded(left, right), left.Primal(), cdf.Wavelet.Round(), right.Primal())
    {
        dualMasks = new(() =>
        {
            var leftBlocks = left.DualMasks();
            var rightBlocks = right == left ? leftBlocks : right.DualMasks();
            return (new(leftBlocks.Generators, cdf.DualGenerator.Round(), rightBlocks.Generators),
                new(leftBlocks.Wavelets, cdf.DualWavelet.Round(), rightBlocks.Wavelets));
        });
    }

    /// <summary>The sparse matrix M̃₀ whose columns are the dual generators over those of the next finer level.</summary>
    public Matrix<double> DualGeneratorMask(int cells) => GeneratorColumns(dualMasks.Value.Generators, cells).ToSparse();

    /// <summary>The sparse matrix M̃₁ whose columns are the dual wavelets over the next finer dual generators.</summary>
    public Matrix<double> DualWaveletMask(int cells) => WaveletColumns(dualMasks.Value.Wavelets, cells).ToSparse();

    /// <summary>The inverse of <see cref="IntervalBasis.Reconstruct"/>, in linear time.</summary>
    /// <param name="coefficients">The coefficients of the generators of the finest level.</param>
    /// <param name="cells">The cells of the coarsest level.</param>
    /// <param name="levels">The number of wavelet levels.</param>
    /// <returns>The coefficients in the multiscale basis.</returns>
    public double[] Decompose(ReadOnlySpan<double> coefficients, int cells, int levels)
    {
        CheckLength(coefficients, cells, levels);
        double[] result = coefficients.ToArray();
        for (int level = levels - 1; level >= 0; level--)
        {
            int coarseCells = cells << level, generators = GeneratorCount(coarseCells);
            double[] fine = result[..(generators + coarseCells)];
            GeneratorColumns(dualMasks.Value.Generators, coarseCells).MultiplyTransposed(fine, result);
            WaveletColumns(dualMasks.Value.Wavelets, coarseCells).MultiplyTransposed(fine, result.AsSpan(generators));
        }

        return result;
    }
}
