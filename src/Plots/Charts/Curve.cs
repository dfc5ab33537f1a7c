namespace Frames.Plots;

/// <summary>Errors against a cost, all positive, with the rate that theory gives them.</summary>
internal sealed record Curve(string Label, IReadOnlyList<(double X, double Y)> Points, Rate Theory)
{
    /// <summary>Why it ends early, if it does.</summary>
    public string? Remark { get; init; }

    /// <summary>Whether it would have gone on, given more time.</summary>
    public bool Unfinished { get; init; }

    public PowerLaw? Fit => PowerLaw.FitTail(Points);
}
