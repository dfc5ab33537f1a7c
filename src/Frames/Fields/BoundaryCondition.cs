namespace Frames;

/// <summary>How the edge of a plate is held.</summary>
public enum EdgeSupport
{
    /// <summary>The deflection and the slope are given.</summary>
    Clamped,

    /// <summary>The deflection is given, and the edge bears no bending moment: it is simply supported.</summary>
    Hinged,

    /// <summary>The edge bears neither a moment nor a force.</summary>
    Free,
}

/// <summary>
/// What holds on a part of the boundary, with n the outward normal: a·∂u/∂n + ku = g if <see cref="Neumann"/> or
/// <see cref="Robin"/> is given, and otherwise u = g. Data that are not given come from the exact solution, or are zero.
/// </summary>
public sealed record BoundaryCondition
{
    /// <summary>The name under which its results are reported. Conditions of one name count as one.</summary>
    public string? Name { get; init; }

    /// <summary>Not zero where the condition holds; everywhere if null. Of several that match, the last one wins.</summary>
    public Field? Where { get; init; }

    /// <summary>The name of a region, if the condition holds only on that region's outline.</summary>
    public string? On { get; init; }

    /// <summary>The g of u = g.</summary>
    public Field? Dirichlet { get; init; }

    /// <summary>For a plate, the value of ∂u/∂n.</summary>
    public Field? Slope { get; init; }

    /// <summary>The g of a·∂u/∂n + ku = g.</summary>
    public Field? Neumann { get; init; }

    /// <summary>The k of a·∂u/∂n + ku = g; zero if null.</summary>
    public Field? Robin { get; init; }

    /// <summary>The T of a·∂u/∂n = k(T − u), with <see cref="Robin"/> as k. <see cref="Neumann"/> adds to that flux.</summary>
    public Field? Ambient { get; init; }

    /// <summary>Whether u is one unknown constant here, as on a conductor that is not connected.</summary>
    public bool Floating { get; init; }

    /// <summary>The total flow ∮ (a∇u)·n into the domain through a <see cref="Floating"/> boundary; zero if null.</summary>
    public double? Flow { get; init; }

    /// <summary>For a plate, how the edge is held; clamped if null.</summary>
    public EdgeSupport? Support { get; init; }

    /// <summary>For a flow, the two components of the velocity, in place of the stream function and its slope.</summary>
    public IReadOnlyList<Field> Velocity { get; init; } = [];

    /// <summary>Whether the condition is on the flux, and leaves u free.</summary>
    internal bool IsNatural => Neumann is not null || Robin is not null;

    /// <summary>How many of u and ∂u/∂n it fixes, in an equation whose energy has derivatives of some order.</summary>
    internal int FixedDerivatives(int formOrder) =>
        IsNatural || Support == EdgeSupport.Free ? 0 : Support == EdgeSupport.Hinged ? 1 : formOrder;
}
