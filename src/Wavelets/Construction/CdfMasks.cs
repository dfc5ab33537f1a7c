using Fractions;

namespace Frames.Wavelets.Construction;

/// <summary>
/// The biorthogonal spline wavelets of Cohen, Daubechies and Feauveau, which both families use away from the ends.
/// Generator i is the Schoenberg B-spline i, wavelet k is centred on cell k, and a mask times its dual is 2.
/// </summary>
internal sealed class CdfMasks
{
    public CdfMasks(int order, int moments)
    {
        Moments = moments;
        Generator = InteriorMask.OfBSpline(order);
        DualGenerator = new InteriorMask(2 - order - moments, DualTaps(order, moments));
        Wavelet = new InteriorMask(1 - moments, Alternate(DualGenerator.Taps, 0));
        DualWavelet = new InteriorMask(0, Alternate(Generator.Taps, moments - 1));
    }

    public int Moments { get; }

    public InteriorMask Generator { get; }

    public InteriorMask DualGenerator { get; }

    public InteriorMask Wavelet { get; }

    public InteriorMask DualWavelet { get; }

    /// <summary>2 cos^d̃(ω/2) · Σ C(h − 1 + n, n) sin²ⁿ(ω/2) over n &lt; h = (d + d̃)/2, as a polynomial in exp(iω).</summary>
    private static Fraction[] DualTaps(int order, int moments)
    {
        int half = (order + moments) / 2;
        Fraction[] sineSquared = [new(-1, 4), new(1, 2), new(-1, 4)];
        Fraction[] power = [1], sum = [];
        for (int n = 0; n < half; n++, power = power.Convolve(sineSquared))
            sum = sum.Plus(power.Times(Exact.Binomial(half - 1 + n, n)).Shift(half - 1 - n));
        return sum.Convolve(InteriorMask.OfBSpline(moments).Taps);
    }

    private static Fraction[] Alternate(Fraction[] taps, int phase) =>
        Exact.Vector(taps.Length, r => (r + phase) % 2 == 0 ? taps[r] : -taps[r]);
}
