using System.Collections.Concurrent;
using Frames.Wavelets.Construction;

namespace Frames.Wavelets;

public abstract partial class IntervalBasis
{
    /// <summary>The construction has no limit, but the rounding errors of the transforms grow with the moments.</summary>
    private const int MostMoments = 20;

    private static readonly ConcurrentDictionary<(string Family, int Order, int Moments, int Left, int Right), IntervalBasis>
        Cache = [];

    /// <summary>The biorthogonal basis of Primbs, whose generators are the Schoenberg B-splines.</summary>
    /// <param name="order">The spline order d, one more than the degree: 2, 3 or 4.</param>
    /// <param name="moments">The vanishing moments d̃: from d to 20 with d + d̃ even, and at least 6 for d = 4.</param>
    /// <param name="leftBoundaryOrder">How many derivatives vanish at 0: 0 (free), 1 (Dirichlet) or 2 (clamped), below d.</param>
    /// <param name="rightBoundaryOrder">The same at 1.</param>
    /// <exception cref="ArgumentException">There is no such basis.</exception>
    public static BiorthogonalBasis Primbs(int order, int moments, int leftBoundaryOrder, int rightBoundaryOrder) =>
        Biorthogonal("Primbs", BiorthogonalEnd.Primbs, order, moments, leftBoundaryOrder, rightBoundaryOrder);

    /// <summary>The biorthogonal basis of Dahmen and Schneider, whose boundary generators are cut-off polynomials.</summary>
    /// <inheritdoc cref="Primbs"/>
    public static BiorthogonalBasis DahmenSchneider(int order, int moments, int leftBoundaryOrder, int rightBoundaryOrder) =>
        Biorthogonal("Dahmen-Schneider", BiorthogonalEnd.DahmenSchneider, order, moments, leftBoundaryOrder, rightBoundaryOrder);

    /// <summary>
    /// The basis whose wavelets are the shortest splines with d − 2 vanishing moments. Its duals are not local.
    /// </summary>
    /// <param name="order">The spline order d, one more than the degree: 2 to 6.</param>
    /// <param name="leftBoundaryOrder">How many derivatives vanish at 0: 0 (free), 1 (Dirichlet) or 2 (clamped), below d.</param>
    /// <param name="rightBoundaryOrder">The same at 1.</param>
    /// <exception cref="ArgumentException">There is no such basis.</exception>
    public static IntervalBasis ShortSupport(int order, int leftBoundaryOrder, int rightBoundaryOrder)
    {
        const string family = "short-support";
        CheckOrders(family, order, highestOrder: 6, leftBoundaryOrder, rightBoundaryOrder);
        return Cache.GetOrAdd((family, order, order - 2, leftBoundaryOrder, rightBoundaryOrder),
            _ => new ShortSupportBasis(order, leftBoundaryOrder, rightBoundaryOrder));
    }

    private static BiorthogonalBasis Biorthogonal(
        string family, Func<CdfMasks, int, int, BiorthogonalEnd> constructEnd, int order, int moments, int left, int right)
    {
        CheckOrders(family, order, highestOrder: 4, left, right);
        CheckMoments(family, order, moments);
        return (BiorthogonalBasis)Cache.GetOrAdd((family, order, moments, left, right), _ =>
        {
            var cdf = new CdfMasks(order, moments);
            BiorthogonalEnd leftEnd = constructEnd(cdf, order, left);
            return new BiorthogonalBasis(cdf, leftEnd, right == left ? leftEnd : constructEnd(cdf, order, right));
        });
    }

    private static void CheckOrders(string family, int order, int highestOrder, int left, int right)
    {
        if (order < 2 || order > highestOrder)
            throw new ArgumentException($"A {family} basis has an order from 2 to {highestOrder}, not {order}.");

        foreach (int boundaryOrder in (ReadOnlySpan<int>)[left, right])
        {
            if (boundaryOrder is < 0 or > 2)
                throw new ArgumentException($"A boundary order is 0 (free), 1 (Dirichlet) or 2 (clamped), not {boundaryOrder}.");
            if (boundaryOrder >= order)
                throw new ArgumentException($"A clamped end needs splines of order 3 or more, not {order}.");
        }
    }

    private static void CheckMoments(string family, int order, int moments)
    {
        string? cause =
            moments < order ? "the moments must be at least the order"
            : moments > MostMoments ? $"the construction stops at {MostMoments}"
            : (order + moments) % 2 != 0 ? "order and moments must be both even or both odd"
            : (order, moments) == (4, 4) ? "its dual functions would not be square-integrable"
            : null;
        if (cause is null)
            return;

        int fewest = order == 4 ? 6 : order;
        throw new ArgumentException(
            $"A {family} basis of order {order} cannot have {moments} vanishing moments: {cause}. " +
            $"Choose {fewest}, {fewest + 2}, ... or {MostMoments - order % 2}.");
    }
}
