namespace Frames.Problems;

/// <summary>What gives a solution infinite energy.</summary>
public enum SingularityKind
{
    /// <summary>Dirichlet data that jump; or a plate's gradient, or a flow's velocity.</summary>
    Jump,

    /// <summary>A point load in a second-order equation, in 2D or 3D.</summary>
    PointLoad,
}

/// <summary>The surroundings of a singularity of infinite energy. Errors and norms are measured outside them.</summary>
public sealed record Neighbourhood
{
    internal Neighbourhood(SingularityKind kind, IReadOnlyList<Interval> place, double radius)
    {
        Kind = kind;
        Place = place;
        Radius = radius;
    }

    /// <summary>The cause.</summary>
    public SingularityKind Kind { get; }

    /// <summary>The singular point or line, by its range along each axis.</summary>
    public IReadOnlyList<Interval> Place { get; }

    /// <summary>How far the neighbourhood reaches from there, along every axis.</summary>
    public double Radius { get; }
}
