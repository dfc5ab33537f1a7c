namespace Frames.Wavelets.Construction;

/// <summary>What every family has at one end.</summary>
/// <param name="Generators">The boundary generators.</param>
/// <param name="WaveletMask">The boundary wavelets over the fine generators.</param>
/// <param name="WaveletSplines">The boundary wavelets over the fine B-splines.</param>
internal sealed record PrimalEnd(BoundaryGenerators Generators, EndBlock WaveletMask, EndBlock WaveletSplines)
{
    /// <summary>The number of coarse cells that the boundary functions cover.</summary>
    public int Reach => WaveletSplines.Filters.Select(wavelet => (int)(wavelet.End + 1) / 2).Append(Generators.End).Max();
}
