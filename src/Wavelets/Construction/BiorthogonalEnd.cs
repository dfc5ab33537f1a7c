using Fractions;

namespace Frames.Wavelets.Construction;

/// <summary>
/// One end of a biorthogonal basis, constructed on the half-line. Vectors are combinations of the fine generators.
/// </summary>
/// <remarks>
/// The dual boundary generators and the interior ones together span the polynomials of degree below d̃. So a spline is
/// orthogonal to the dual space if it has d̃ vanishing moments and is orthogonal to the other duals, whose masks are
/// known. That gives the wavelets without any integral of a dual function, and the dual masks follow by inversion.
/// </remarks>
internal sealed class BiorthogonalEnd
{
    private readonly CdfMasks cdf;
    private readonly Fraction[][] wavelets;

    private BiorthogonalEnd(CdfMasks cdf, BoundaryGenerators generators, int firstInteriorDual)
    {
        (this.cdf, Generators, FirstInteriorDual) = (cdf, generators, firstInteriorDual);

        // The first CDF wavelet that is made of interior generators alone.
        FirstInteriorWavelet = (generators.End - cdf.Wavelet.Offset + 1) / 2;
        wavelets = BoundaryWavelets();
    }

    private BoundaryGenerators Generators { get; }

    private int FirstInteriorDual { get; }

    private int FirstInteriorWavelet { get; }

    /// <summary>One past the last fine generator in any boundary wavelet.</summary>
    private int WaveletEnd =>
        Math.Max(cdf.Generator.EndBefore(FirstInteriorDual), cdf.Wavelet.EndBefore(FirstInteriorWavelet));

    /// <summary>One past the last fine dual generator in any dual boundary function.</summary>
    private int DualEnd =>
        Math.Max(cdf.DualGenerator.EndBefore(FirstInteriorDual), cdf.DualWavelet.EndBefore(FirstInteriorWavelet));

    /// <summary>Primbs keeps all Schoenberg B-splines, and every CDF dual that fits in and leaves d̃ boundary duals.</summary>
    public static BiorthogonalEnd Primbs(CdfMasks cdf, int order, int boundaryOrder) =>
        new(cdf, BoundaryGenerators.Schoenberg(order, boundaryOrder), Math.Max(order - 2, boundaryOrder) + cdf.Moments);

    /// <summary>Dahmen and Schneider replace the functions near the end by cut-off polynomials, primal and dual alike.</summary>
    public static BiorthogonalEnd DahmenSchneider(CdfMasks cdf, int order, int boundaryOrder)
    {
        var generators = BoundaryGenerators.Bernstein(order, boundaryOrder);
        return new(cdf, generators, generators.First + cdf.Moments);
    }

    /// <summary>The fewest cells on which the two ends share no column, and each stays clear of the other's rows.</summary>
    public static int CellsNeeded(BiorthogonalEnd left, BiorthogonalEnd right)
    {
        int degree = left.Generators.Order - 1;
        int forGenerators = left.FirstInteriorDual + right.FirstInteriorDual - degree;
        int forWavelets = left.FirstInteriorWavelet + right.FirstInteriorWavelet;
        return Math.Max(Math.Max(forGenerators, forWavelets), Math.Max(ForRows(left, right), ForRows(right, left)));

        int ForRows(BiorthogonalEnd near, BiorthogonalEnd far) =>
            (Math.Max(near.WaveletEnd, near.DualEnd) + far.FirstInteriorDual - degree + 1) / 2;
    }

    public PrimalEnd Primal() => new(
        Generators,
        new EndBlock(0, [.. wavelets.Select(Exact.Round)]),
        new EndBlock(0, [.. wavelets.Select(Generators.ToSplines).Select(Exact.Round)]));

    /// <summary>The end blocks of (M̃₀ M̃₁) = 2 (M₀ M₁)⁻ᵀ.</summary>
    public (EndBlock Generators, EndBlock Wavelets) DualMasks()
    {
        Fraction[][] generators =
        [
            .. Generators.Refine(),
            .. Enumerable.Range(Generators.End, FirstInteriorDual - Generators.End).Select(cdf.Generator.Column),
        ];
        Fraction[][] columns =
        [
            .. generators, .. wavelets,
            .. cdf.Generator.Columns(FirstInteriorDual, DualEnd), .. cdf.Wavelet.Columns(FirstInteriorWavelet, DualEnd),
        ];
        Fraction[][] inverse = Exact.Duals(columns, generators.Length + wavelets.Length, Generators.First, DualEnd);
        Filter[] duals = [.. inverse.Select(dual => dual.Times(2).Round())];
        return (new(Generators.First, duals[..generators.Length]), new(0, duals[generators.Length..]));
    }

    private Fraction[][] BoundaryWavelets()
    {
        // Orthogonality to the interior dual wavelets keeps those unchanged.
        Fraction[][] conditions =
        [
            .. cdf.DualGenerator.Columns(FirstInteriorDual, WaveletEnd),
            .. cdf.DualWavelet.Columns(FirstInteriorWavelet, WaveletEnd),
            .. ExtraDuals(),
            .. Moments(),
        ];

        // The shortest solutions are nearly parallel. Orthogonalise them in the energy that the boundary condition belongs to.
        var gram = Generators.Splines.Gram(Math.Max(1, Generators.BoundaryOrder));
        Fraction[][] orthogonal = Exact.Orthogonalise(
            Exact.Kernel(conditions, Generators.First, WaveletEnd),
            wavelet => Generators.OnGenerators(gram(Generators.ToSplines(wavelet))));
        return [.. orthogonal.Select(wavelet => wavelet.Times(cdf.Wavelet.Taps.Peak() / wavelet.Peak()))];
    }

    private IEnumerable<Fraction[]> Moments()
    {
        Fraction[][] moments = [.. Enumerable.Range(0, WaveletEnd).Select(i => Generators.Splines.Moments(i, cdf.Moments))];
        return Enumerable.Range(0, cdf.Moments)
            .Select(r => Generators.OnGenerators(Exact.Vector(WaveletEnd, i => moments[i][r])));
    }

    /// <summary>
    /// The boundary duals beyond the d̃ that polynomials account for: the last CDF duals that do not fit in, less their
    /// fine parts that do not fit in either. As sums of interior duals they are as smooth as those.
    /// </summary>
    private IEnumerable<Fraction[]> ExtraDuals()
    {
        for (int index = Generators.First + cdf.Moments; index < FirstInteriorDual; index++)
            yield return cdf.DualGenerator.Column(index).Shift(-FirstInteriorDual).Shift(FirstInteriorDual);
    }
}
