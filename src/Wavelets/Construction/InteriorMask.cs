using Fractions;

namespace Frames.Wavelets.Construction;

/// <summary>A two-scale mask on the real line: the taps of function k start at 2k + <paramref name="Offset"/>.</summary>
internal sealed record InteriorMask(int Offset, Fraction[] Taps)
{
    /// <summary>The mask of the cardinal B-spline.</summary>
    public static InteriorMask OfBSpline(int order) =>
        new(1 - order, Exact.Vector(order + 1, r => Exact.Binomial(order, r) / (1 << (order - 1))));

    public Fraction[] Column(int index) => Taps.Shift(Offset + 2 * index);

    /// <summary>The columns from <paramref name="first"/> on that begin below the fine index <paramref name="end"/>.</summary>
    public IEnumerable<Fraction[]> Columns(int first, int end)
    {
        for (int index = first; Offset + 2 * index < end; index++)
            yield return Column(index);
    }

    /// <summary>One past the last fine index of the columns before this one.</summary>
    public int EndBefore(int index) => Offset + 2 * (index - 1) + Taps.Length;

    public Filter Round() => Taps.Round() with { First = Offset };
}
