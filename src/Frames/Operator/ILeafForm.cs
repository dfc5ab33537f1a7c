namespace Frames;

/// <summary>A bilinear form between the modes of one tile.</summary>
internal unsafe interface ILeafForm
{
    /// <summary>Whether <see cref="Apply"/> may write over its input.</summary>
    bool WorksInPlace { get; }

    /// <summary>Gets ready for the leaves of a mesh, after which threads may share <see cref="Apply"/>.</summary>
    void Prepare(Mesh mesh);

    /// <summary>Writes a(u, mode) for every mode of a tile, given u's coefficients there.</summary>
    void Apply(Tile tile, double* u, double* moments);
}
