namespace Frames.Wavelets;

/// <summary>The combination Σ <c>Taps[r]</c> · B(<c>First</c> + r). Filters share their taps, so never write to them.</summary>
internal readonly record struct Filter(long First, double[] Taps)
{
    /// <summary>One past the last index that takes part.</summary>
    public long End => First + Taps.Length;
}
