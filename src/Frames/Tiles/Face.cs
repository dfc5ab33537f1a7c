namespace Frames;

/// <summary>A flat part of the boundary under one condition. It holds no data, so neither does a solution's mesh.</summary>
/// <param name="side">Which side it is of the roots that touch it.</param>
/// <param name="fixedDerivatives">How many of u and ∂u/∂n are given there.</param>
internal sealed class Face(Side side, int fixedDerivatives)
{
    public Side Side => side;

    public int FixedDerivatives => fixedDerivatives;

    /// <summary>Whether the test functions vanish there.</summary>
    public bool IsEssential => fixedDerivatives > 0;

    /// <summary>If u is an unknown constant there, a number that all faces with that constant share.</summary>
    public int? Conductor { get; init; }

    /// <summary>The name under which its results are reported.</summary>
    public string? Name { get; init; }
}
