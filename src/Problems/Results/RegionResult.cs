namespace Frames.Problems;

/// <summary>The figures for what remains of the regions of one name.</summary>
public sealed record RegionResult
{
    internal RegionResult(Extremum minimum, Extremum maximum)
    {
        Minimum = minimum;
        Maximum = maximum;
    }

    /// <summary>Its volume in 3D and on a body of revolution, its area in 2D, and its length in 1D.</summary>
    public double Volume { get; internal init; }

    /// <summary>The mean of u.</summary>
    public double Mean { get; internal init; }

    /// <summary>The least value of u, and its place.</summary>
    public Extremum Minimum { get; }

    /// <summary>The greatest value of u, and its place.</summary>
    public Extremum Maximum { get; }
}
