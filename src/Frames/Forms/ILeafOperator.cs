namespace Frames;

/// <summary>Turns a function into moments, leaf by leaf of one mesh. It does not change, so threads may share it.</summary>
internal unsafe interface ILeafOperator
{
    /// <summary>Writes a(u, mode) for every mode of a leaf.</summary>
    /// <param name="position">The leaf's, in the mesh.</param>
    /// <param name="u">The function's modes there, in their place among those of all tiles.</param>
    /// <param name="moments">The target. It may be u itself, unless leaves overlap.</param>
    void Apply(int position, double* u, double* moments);

    /// <summary>The same for many functions, a row each, on a leaf that overlaps no other.</summary>
    void Apply(int position, DenseView functions, DenseView moments)
    {
        for (int row = 0; row < functions.Rows; row++)
            Apply(position, functions[row], moments[row]);
    }
}
