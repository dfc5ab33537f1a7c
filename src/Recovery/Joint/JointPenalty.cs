namespace Frames.Recovery;

/// <summary>The norm ‖·‖_q over the channels of one index. A larger q couples them more strongly.</summary>
public enum ChannelNorm
{
    /// <summary>q = 2.</summary>
    Euclidean,

    /// <summary>q = 1.</summary>
    Sum,

    /// <summary>q = ∞.</summary>
    Maximum,
}

/// <summary>
/// The penalty Σ vᵢ‖uᵢ‖_q + ω‖uᵢ‖₂² + θ(ρ − vᵢ)², where uᵢ holds the channels of index i, and the weights vᵢ ≥ 0 are unknowns
/// too. By default θ is infinite, which leaves ρ Σ ‖uᵢ‖_q.
/// </summary>
/// <param name="Channels">The number M of channels. Channel l of index i is the unknown i·M + l.</param>
/// <param name="Rho">ρ, which stands where 2α does for one channel. Weights in the options multiply it, index by index.</param>
public sealed record JointPenalty(int Channels, double Rho)
{
    /// <summary>q.</summary>
    public ChannelNorm Norm { get; init; }

    /// <summary>θ. An index whose norm exceeds 2θρ has vᵢ = 0, and is not shrunk.</summary>
    public double Theta { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// ω; by default κ/(2θ), where κ is M for q = 1 and otherwise 1. Below κ/(4θ) the penalty is not convex,
    /// and a solution may be a stationary point only.
    /// </summary>
    public double? Omega { get; init; }
}
