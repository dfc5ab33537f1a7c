namespace Frames.Adaptive;

/// <summary>
/// The MARK of the adaptive loop: Dörfler's strategy on the residual, and the maximum strategy on the data oscillation.
/// </summary>
internal sealed class Marker(Tiling tiling, double theta, bool uniform)
{
    /// <summary>Of the residual and the oscillation, one that is this many times smaller than the other marks nothing.</summary>
    private const double Dominance = 4;

    /// <summary>The tiles to split, or null if the error lies where they cannot get any smaller.</summary>
    public IEnumerable<Split>? Mark(ErrorEstimate estimate, ErrorIndicators indicators)
    {
        IEnrichment enrichment = indicators.Enrichment;
        Tile[] rough = Dominance * estimate.Oscillation > estimate.Residual
            ? [.. enrichment.Mesh.LeavesWithMost(indicators.Oscillations).Where(leaf => leaf.Level < tiling.FinestLevel)]
            : [];
        Split[] forData = [.. enrichment.Mark(rough, indicators.Shares)];
        if (estimate.Oscillation > Dominance * estimate.Residual && !uniform)
            return forData.Length > 0 ? forData : null;

        if (enrichment.Mark(indicators.Shares, uniform ? 1 : theta) is not { } forResidual)
            return null;
        IEnumerable<Split>? forMode = indicators.WeakMode is TileVector mode ? enrichment.Mark(mode, theta) : null;
        return forData.Concat(forResidual).Concat(forMode ?? []);
    }
}
