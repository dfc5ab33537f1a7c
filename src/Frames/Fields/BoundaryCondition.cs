namespace Frames;

/// <summary>
/// What holds on a part of the boundary, with n the outward normal: a·∂u/∂n + ku = g if <see cref="Neumann"/> or
/// <see cref="Robin"/> is given, and otherwise u = g. Data that are not given come from the exact solution, or are zero.
/// </summary>
public sealed record BoundaryCondition
{
    /// <summary>Not zero where the condition holds; everywhere if null. Of several that match, the last one wins.</summary>
    public Field? Where { get; init; }

    /// <summary>The g of u = g.</summary>
    public Field? Dirichlet { get; init; }

    /// <summary>For a plate, the value of ∂u/∂n.</summary>
    public Field? Slope { get; init; }

    /// <summary>The g of a·∂u/∂n + ku = g.</summary>
    public Field? Neumann { get; init; }

    /// <summary>The k of a·∂u/∂n + ku = g; zero if null.</summary>
    public Field? Robin { get; init; }

    /// <summary>Whether the condition is on the flux, and leaves u free.</summary>
    internal bool IsNatural => Neumann is not null || Robin is not null;
}
