namespace Frames;

/// <summary>A load on the leaves of one mesh. Immutable.</summary>
/// <param name="tiling">Whose mesh it is.</param>
/// <param name="mesh">The mesh.</param>
/// <param name="loads">The load on at least its leaves.</param>
/// <param name="offsets">For each root, a constant to subtract from the source; or none.</param>
internal sealed unsafe class MeshLoad(Tiling tiling, Mesh mesh, TileMap<TileLoad> loads, double[] offsets)
{
    public Mesh Mesh => mesh;

    /// <summary>Whether it has the problem's volume load, which that of a unit value on the boundary has not.</summary>
    public bool HasSource { get; init; }

    /// <summary>Writes f(mode) for the modes of the leaf at a position, and returns the squared error in that.</summary>
    public DataError Moments(int position, double* moments)
    {
        Tile leaf = mesh[position];
        ref readonly TileLoad load = ref loads[leaf];
        load.Write(tiling, moments);
        if (offsets.Length > 0)
            moments[0] -= offsets[leaf.Root.Id] * leaf.Volume;
        return load.Error;
    }

    /// <summary>
    /// Adds the moments of the fluxes through a leaf's sides that run along an axis, and tells whether it has any.
    /// </summary>
    public bool AddFluxesAlong(int position, int axis, double* moments) => loads[mesh[position]].AddSides(tiling, moments, axis);
}
