namespace Frames.Recovery;

/// <summary>How to solve, and when to stop.</summary>
public sealed record RecoveryOptions
{
    /// <summary>The algorithm.</summary>
    public RecoveryMethod Method { get; init; }

    /// <summary>The change of variables under which the thresholded and projected iterations run.</summary>
    public Preconditioner Preconditioner { get; init; }

    /// <summary>For <see cref="Preconditioner.Block"/>: the sizes of consecutive blocks, such as the levels of a basis.</summary>
    public IReadOnlyList<int>? Blocks { get; init; }

    /// <summary>Positive weights w, one for each unknown, that replace ‖u‖₁ by Σ wᵢ|uᵢ|.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>
    /// The optimality residual to reach. By default a solver goes on to 10⁻¹⁰, and settles for 10⁻⁶ if it cannot.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The most iterations. The default depends on the method and on the size of the problem.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The most wall time.</summary>
    public double? MaxSeconds { get; init; }
}
