namespace Frames.Recovery;

/// <summary>How to solve, and when to stop.</summary>
public sealed record RecoveryOptions
{
    /// <summary>
    /// The optimality residual to reach. By default a solver goes on to 10⁻¹⁰, and settles for 10⁻⁶ if round-off stops it first.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The most iterations. The default depends on the method and on the size of the problem.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The most wall time.</summary>
    public double? MaxSeconds { get; init; }
}
