using Frames.Wavelets;

namespace Frames.Tests.Wavelets;

public enum Family
{
    Primbs,
    DahmenSchneider,
    ShortSupport,
}

/// <summary>The parameters of a basis, which name a test case and are constructed only when it runs.</summary>
public sealed record BasisCase(Family Family, int Order, int Moments, int Left, int Right)
{
    public static IEnumerable<BasisCase> Biorthogonal =>
        from family in new[] { Family.Primbs, Family.DahmenSchneider }
        from pair in new (int Order, int Moments)[] { (2, 2), (2, 4), (3, 3), (3, 5), (4, 6) }
        from basis in WithAllEnds(family, pair.Order, pair.Moments)
        select basis;

    public static IEnumerable<BasisCase> ShortSupport =>
        Enumerable.Range(2, 5).SelectMany(order => WithAllEnds(Family.ShortSupport, order, order - 2));

    public static IEnumerable<BasisCase> All => Biorthogonal.Concat(ShortSupport);

    public IntervalBasis Build() => Family switch
    {
        Family.Primbs => IntervalBasis.Primbs(Order, Moments, Left, Right),
        Family.DahmenSchneider => IntervalBasis.DahmenSchneider(Order, Moments, Left, Right),
        _ => IntervalBasis.ShortSupport(Order, Left, Right),
    };

    public override string ToString() => $"{Family} {Order},{Moments} ends {Left},{Right}";

    private static IEnumerable<BasisCase> WithAllEnds(Family family, int order, int moments) =>
        from left in Enumerable.Range(0, Math.Min(3, order))
        from right in Enumerable.Range(0, Math.Min(3, order))
        select new BasisCase(family, order, moments, left, right);
}
