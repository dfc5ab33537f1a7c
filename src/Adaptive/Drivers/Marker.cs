namespace Frames.Adaptive;

/// <summary>
/// The MARK of the adaptive loop: Dörfler's strategy on the residual, and the maximum strategy on the data oscillation.
/// </summary>
internal sealed class Marker(Tiling tiling, bool uniform)
{
    /// <summary>The Dörfler parameter: the share of the residual's norm that a step takes in.</summary>
    private const double Theta = 0.7;

    /// <summary>Of the residual and the oscillation, one that is this many times smaller than the other marks nothing.</summary>
    private const double Dominance = 4;

    /// <summary>The tiles to split, or null if the error lies where they cannot get any smaller.</summary>
    public IEnumerable<Tile>? Mark(ErrorEstimate estimate, ErrorIndicators indicators)
    {
        IEnrichment enrichment = indicators.Enrichment;
        Tile[] rough = Dominance * estimate.Oscillation > estimate.Residual
            ? [.. enrichment.Mesh.LeavesWithMost(indicators.Oscillations).Where(leaf => leaf.Level < tiling.FinestLevel)]
            : [];
        IEnumerable<Tile> forData = enrichment.Mark(rough);
        if (estimate.Oscillation > Dominance * estimate.Residual && !uniform)
            return rough.Length > 0 ? forData : null;

        if (enrichment.Mark(indicators.Shares, uniform ? 1 : Theta) is not { } forResidual)
            return null;
        IEnumerable<Tile>? forMode = indicators.WeakMode is TileVector mode ? enrichment.Mark(mode, Theta) : null;
        return forData.Concat(forResidual).Concat(forMode ?? []);
    }
}
