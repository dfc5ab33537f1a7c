using Frames.Wavelets.Construction;

namespace Frames.Wavelets;

/// <summary>
/// Schoenberg B-splines as generators, and as wavelets the combinations of d − 1 consecutive fine ones that have
/// d − 2 vanishing moments.
/// </summary>
internal sealed class ShortSupportBasis(int order, int leftBoundaryOrder, int rightBoundaryOrder)
    : IntervalBasis(order - 2, order, End(order, leftBoundaryOrder), InteriorWavelet(order), End(order, rightBoundaryOrder))
{
    private static Filter InteriorWavelet(int order) => StartingAt(order, order - 1) with { First = 1 };

    private static PrimalEnd End(int order, int boundaryOrder)
    {
        // Wavelet k starts at B-spline 2k + 1, unless the boundary condition pushes it inwards.
        // It is a boundary wavelet if it is pushed or has a multiple knot.
        int count = Math.Max(boundaryOrder - 1, (order - 1) / 2);
        IEnumerable<int> starts = Enumerable.Range(0, count).Select(k => Math.Max(2 * k + 1, boundaryOrder + k));
        var wavelets = new EndBlock(0, [.. starts.Select(first => StartingAt(order, first))]);
        return new PrimalEnd(BoundaryGenerators.Schoenberg(order, boundaryOrder), wavelets, wavelets);
    }

    private static Filter StartingAt(int order, int first)
    {
        var knots = new double[2 * order - 1];
        new SchoenbergSplines(order, Cells: int.MaxValue).FillKnots(first, knots);
        return new Filter(first, BSpline.VanishingMomentWeights(knots, order));
    }
}
