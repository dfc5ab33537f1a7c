namespace Frames.Adaptive;

/// <summary>
/// The MARK of the adaptive loop: Dörfler's strategy on the residual, and the maximum strategy on the data oscillation.
/// </summary>
internal sealed class Marker(Tiling tiling, FrameTraits traits, bool uniform)
{
    /// <summary>A step that may be the last aims at this share of the target.</summary>
    private const double Aim = 0.7;

    /// <summary>With a smaller Dörfler parameter, two steps would not halve the residual, which the calibration needs.</summary>
    private const double LeastTheta = 0.8;

    /// <summary>The least share of its marked squared error that a step is expected to remove.</summary>
    private const double LeastGain = 0.5;

    /// <summary>Of the residual and the oscillation, one that is this many times smaller than the other marks nothing.</summary>
    private const double Dominance = 4;

    /// <summary>The last step's Dörfler parameter, and the residual before it.</summary>
    private (double Theta, double Residual) last = (1, double.PositiveInfinity);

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

        if (enrichment.Mark(indicators.Shares, uniform ? 1 : Theta(estimate, target)) is not { } forResidual)
            return null;
        IEnumerable<Split>? forMode = indicators.WeakMode is TileVector mode ? enrichment.Mark(mode, traits.Doerfler) : null;
        return forData.Concat(forResidual).Concat(forMode ?? []);
    }

    /// <summary>Near the target a large step would overshoot it, on the mesh that costs most.</summary>
    private double Theta(ErrorEstimate estimate, double target)
    {
        double expected = estimate.Total * (estimate.IsCalibrated ? 1 : 1 / Constants.UncalibratedFactor);
        double needed = Math.Max(0, 1 - Math.Pow(Aim * target / expected, 2));
        double gain = Math.Max(LeastGain, (1 - Math.Pow(estimate.Residual / last.Residual, 2)) / (last.Theta * last.Theta));
        last = (double.MinNumber(Math.Max(Math.Sqrt(needed / gain), LeastTheta), traits.Doerfler), estimate.Residual);
        return last.Theta;
    }
}
