namespace Frames;

/// <summary>
/// Writes the moments on the leaf at a position, given a function's modes there, perhaps over them. Returns any number.
/// </summary>
internal unsafe delegate double LeafIntegral(int position, double* function, double* moments);

/// <summary>Writes the moments on the leaf at a position.</summary>
internal unsafe delegate void LeafMoments(int position, double* moments);

/// <summary>
/// The way from a frame's vectors to the leaves of a mesh, and back: synthesis gives a function's modes, and analysis tests
/// moments with the frame's elements. With a form on the leaves in between, it is a finite section of the stiffness matrix.
/// </summary>
internal interface ISection
{
    Mesh Mesh { get; }

    /// <summary>The function x, as modes by position. Those of the leaves count, and last until the next call.</summary>
    ReadOnlySpan<double> Synthesise(TileVector x);

    /// <summary>The same in an array that the caller may keep.</summary>
    double[] ToModes(TileVector x) => Synthesise(x).ToArray();

    /// <summary>Sets y to the residual with some moments on the leaves.</summary>
    void Analyse(LeafMoments moments, TileVector y);

    /// <summary>Sets y to the residual a(x, ·).</summary>
    void Multiply(ILeafOperator form, TileVector x, TileVector y);

    /// <summary>Sets y to the residual with any moments on the leaves, and returns the sum of the leaves' numbers.</summary>
    double Integrate(TileVector x, LeafIntegral integral, TileVector y);
}
