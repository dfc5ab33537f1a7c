namespace Frames.Adaptive;

/// <summary>
/// The MARK of the adaptive loop: Dörfler's strategy on the residual, and the maximum strategy on the data oscillation.
/// </summary>
internal sealed class Marker(Tiling tiling, double theta, bool uniform)
{
    /// <summary>
    /// A step that may be the last aims at this share of the target, and a cut removes that share of a squared error.
    /// </summary>
    private const double Aim = 0.7, Gain = 0.75;

    /// <summary>Of the residual and the oscillation, one that is this many times smaller than the other marks nothing.</summary>
    private const double Dominance = 4;

    /// <summary>The tiles to split, or null if the error lies where they cannot get any smaller.</summary>
    public IEnumerable<Split>? Mark(ErrorEstimate estimate, ErrorIndicators indicators, double target)
    {
        IEnrichment enrichment = indicators.Enrichment;
        Tile[] rough = Dominance * estimate.Oscillation > estimate.Residual
            ? [.. enrichment.Mesh.LeavesWithMost(indicators.Oscillations).Where(leaf => leaf.Level < tiling.FinestLevel)]
            : [];
        Split[] forData = [.. enrichment.Mark(rough, indicators.Shares, indicators.Oscillations)];
        if (estimate.Oscillation > Dominance * estimate.Residual && !uniform)
            return forData.Length > 0 ? forData : null;

        if (enrichment.Mark(indicators.Shares, uniform ? 1 : Share(estimate, target)) is not { } forResidual)
            return null;
        IEnumerable<Split>? forMode = indicators.WeakMode is TileVector mode ? enrichment.Mark(mode, theta) : null;
        return forData.Concat(forResidual).Concat(forMode ?? []);
    }

    /// <summary>Near the target a large step would overshoot it, on the mesh that costs most.</summary>
    private double Share(ErrorEstimate estimate, double target)
    {
        double left = estimate.IsCalibrated ? Math.Pow(Aim * target / estimate.Total, 2) : 0;
        return Math.Clamp(Math.Sqrt(Math.Max(0, 1 - left) / Gain), FrameTraits.LeastDoerfler, theta);
    }
}
