using System.Runtime.CompilerServices;
using Frames.Wavelets.Construction;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Wavelets;

/// <summary>A spline wavelet basis on [0, 1]. It is immutable, and safe to share between threads.</summary>
/// <remarks>
/// A level is named by its number of cells, which is any number from <see cref="MinimumCells"/> on; the next finer level
/// has twice as many. A level has <see cref="GeneratorCount"/> generators Φ and one wavelet for each cell, Ψ, both
/// numbered from 0 and from the left. They carry the factor √cells, so that their L₂ norms do not depend on the level.
/// A multiscale basis is the generators of one level, then the wavelets of that level and of each finer one in turn.
/// </remarks>
public abstract partial class IntervalBasis
{
    /// <summary>No basis starts coarser than level 3, where the published ones start.</summary>
    private const int FewestCells = 8;

    private readonly BoundaryGenerators left, right;
    private readonly FilterFamily generatorSplines, waveletSplines, generatorMask, waveletMask;

    private protected IntervalBasis(int moments, int cellsNeeded, PrimalEnd leftEnd, Filter interiorWavelet, PrimalEnd rightEnd)
    {
        (left, right) = (leftEnd.Generators, rightEnd.Generators);
        Moments = moments;
        MinimumCells = Math.Max(FewestCells, cellsNeeded);
        Reach = Math.Max(Math.Max(Order, (int)(interiorWavelet.End + 1) / 2), Math.Max(leftEnd.Reach, rightEnd.Reach));
        generatorSplines = new FilterFamily(left.OverSplines(), new Filter(0, [1]), right.OverSplines(), stride: 1);
        generatorMask = new FilterFamily(left.Mask(), InteriorMask.OfBSpline(Order).Round(), right.Mask());
        waveletSplines = new FilterFamily(leftEnd.WaveletSplines, interiorWavelet, rightEnd.WaveletSplines);
        waveletMask = new FilterFamily(leftEnd.WaveletMask, interiorWavelet, rightEnd.WaveletMask);
    }

    /// <summary>The spline order d, one more than the degree.</summary>
    public int Order => left.Order;

    /// <summary>The number of vanishing moments of every wavelet.</summary>
    public int Moments { get; }

    /// <summary>How many derivatives of every function vanish at 0, counting the value.</summary>
    public int LeftBoundaryOrder => left.BoundaryOrder;

    /// <summary>How many derivatives of every function vanish at 1, counting the value.</summary>
    public int RightBoundaryOrder => right.BoundaryOrder;

    /// <summary>The fewest cells that a level can have.</summary>
    public int MinimumCells { get; }

    /// <summary>
    /// Every function lies within this many cells of its index, and those further from both ends are translates.
    /// </summary>
    internal int Reach { get; }

    /// <summary>The number of generators of a level, and the size of every multiscale basis of the same span.</summary>
    public int GeneratorCount(int cells) => (int)Splines(FinestCells(cells, 0)).Count - left.First - right.First;

    /// <summary>A generator or its derivative. At a knot it is the limit from the right, at 1 from the left.</summary>
    public double EvaluateGenerator(int cells, int index, double x, int derivative = 0)
    {
        CheckBelow(index, GeneratorCount(cells));
        CheckBelow(derivative, Order);
        return Math.Sqrt(cells) * Splines(cells).Value(Generator(cells, left.First + index)!.Value, x, derivative);
    }

    /// <summary>A wavelet or its derivative. At a knot it is the limit from the right, at 1 from the left.</summary>
    public double EvaluateWavelet(int cells, int index, double x, int derivative = 0)
    {
        CheckBelow(index, FinestCells(cells, 0));
        CheckBelow(derivative, Order);
        return Math.Sqrt(cells) * Splines(2L * cells).Value(Wavelet(cells, index), x, derivative);
    }

    /// <summary>The sparse matrix M₀ whose columns are the generators over those of the next finer level.</summary>
    public Matrix<double> GeneratorMask(int cells) => GeneratorColumns(generatorMask, cells).ToSparse();

    /// <summary>The sparse matrix M₁ whose columns are the wavelets over the generators of the next finer level.</summary>
    public Matrix<double> WaveletMask(int cells) => WaveletColumns(waveletMask, cells).ToSparse();

    /// <summary>The fast transform from a multiscale basis to the generators of its finest level, in linear time.</summary>
    /// <param name="coefficients">The coefficients in the multiscale basis.</param>
    /// <param name="cells">The cells of the coarsest level.</param>
    /// <param name="levels">The number of wavelet levels.</param>
    /// <returns>The coefficients of the generators on <paramref name="cells"/> · 2^<paramref name="levels"/> cells.</returns>
    public double[] Reconstruct(ReadOnlySpan<double> coefficients, int cells, int levels)
    {
        CheckLength(coefficients, cells, levels);
        double[] coarse = coefficients[..GeneratorCount(cells)].ToArray();
        for (int level = 0; level < levels; level++, cells *= 2)
        {
            var fine = new double[coarse.Length + cells];
            GeneratorColumns(generatorMask, cells).AddProduct(coarse, fine);
            WaveletColumns(waveletMask, cells).AddProduct(coefficients.Slice(coarse.Length, cells), fine);
            coarse = fine;
        }

        return coarse;
    }

    /// <summary>The sparse matrix of the integrals ∫ f⁽ᵗ⁾g⁽ᵗ⁾ over all pairs of a multiscale basis.</summary>
    /// <param name="cells">The cells of the coarsest level.</param>
    /// <param name="levels">The number of wavelet levels; 0 leaves the generators alone.</param>
    /// <param name="derivative">The derivative t, below the order: 0 for the mass matrix, 1 for Poisson, 2 for the beam.</param>
    public Matrix<double> Gram(int cells, int levels, int derivative)
    {
        CheckBelow(derivative, Order);
        int finest = FinestCells(cells, levels);
        Matrix<double> transform = Matrix<double>.Build.SparseIdentity(GeneratorCount(cells));
        for (; cells < finest; cells *= 2)
            transform = (GeneratorMask(cells) * transform).Append(WaveletMask(cells));

        var generators = new BandedMatrix(
            (int)Splines(finest).Count, transform.RowCount, 0, Math.Sqrt(finest), i => Generator(finest, left.First + i)!.Value);
        Matrix<double> basis = generators.ToSparse() * transform;
        return basis.Transpose() * (Splines(finest).Gram(derivative) * basis);
    }

    /// <summary>
    /// The spectral condition number of <see cref="Gram"/> scaled to unit diagonal. Zero eigenvalues, which free ends bring,
    /// are left out. It finds all eigenvalues of a dense matrix, which suits up to about a thousand functions.
    /// </summary>
    /// <inheritdoc cref="Gram" path="/param"/>
    public double ConditionNumber(int cells, int levels, int derivative)
    {
        Matrix<double> gram = Gram(cells, levels, derivative);
        Vector<double> norms = gram.Diagonal().PointwiseSqrt();
        var scaled = Matrix<double>.Build.Dense(norms.Count, norms.Count, (i, j) => gram[i, j] / (norms[i] * norms[j]));
        double[] eigenvalues = [.. scaled.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];

        // The kernel is the polynomials of degree below the derivative that meet the boundary conditions.
        return eigenvalues[^1] / eigenvalues[Math.Max(0, derivative - LeftBoundaryOrder - RightBoundaryOrder)];
    }

    /// <summary>
    /// A generator over the Schoenberg B-splines of its own level, numbered like them; null where the family has none.
    /// </summary>
    internal Filter? Generator(long cells, long index) =>
        generatorSplines.Column(index, Splines(cells).Count, Splines(cells).Count);

    /// <summary>The wavelet of cell <paramref name="k"/> over the Schoenberg B-splines of the next finer level.</summary>
    internal Filter Wavelet(long cells, long k) => waveletSplines.Column(k, Splines(2 * cells).Count, cells)!.Value;

    private protected BandedMatrix GeneratorColumns(FilterFamily mask, int cells) =>
        TwoScale(cells, GeneratorCount(cells),
            i => mask.Column(left.First + i, Splines(2 * cells).Count, Splines(cells).Count)!.Value);

    private protected BandedMatrix WaveletColumns(FilterFamily mask, int cells) =>
        TwoScale(cells, cells, k => mask.Column(k, Splines(2 * cells).Count, cells)!.Value);

    private protected void CheckLength(ReadOnlySpan<double> coefficients, int cells, int levels)
    {
        int count = GeneratorCount(FinestCells(cells, levels));
        if (coefficients.Length != count)
            throw new ArgumentException($"This basis has {count} coefficients, not {coefficients.Length}.", nameof(coefficients));
    }

    private BandedMatrix TwoScale(int cells, int columns, Func<int, Filter> column) =>
        new(GeneratorCount(FinestCells(cells, 1)), columns, left.First, Math.Sqrt(0.5), column);

    private SchoenbergSplines Splines(long cells) => new(Order, cells);

    private int FinestCells(int cells, int levels)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cells, MinimumCells);
        ArgumentOutOfRangeException.ThrowIfNegative(levels);
        if (Math.ScaleB(cells, levels) > 1 << 30)
            throw new ArgumentOutOfRangeException(nameof(cells), "The finest level must have at most 2^30 cells.");
        return cells << levels;
    }

    private static void CheckBelow(int value, int end, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(value, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(value, end, name);
    }
}
