namespace Frames;

/// <summary>
/// The source, tested with <see cref="HigherDegrees"/> along one axis and with the modes along the others. It integrates on a
/// leaf when first needed, and keeps the result until the source changes.
/// </summary>
internal sealed class HigherLoad(Tiling tiling, VolumeLoad volume, int axis, TestMatrix tests)
{
    private readonly VolumeIntegrals integrals = new(tiling, volume, (axis, tests));
    private TileMap<TileLoad> known = new();
    private int version = volume.Version;

    /// <summary>Integrates on those of some leaves that are new. For one thread at a time.</summary>
    public void Prepare(Leaf[] leaves)
    {
        if (version != volume.Version)
            known = new();
        version = volume.Version;
        foreach (Leaf leaf in leaves)
        {
            ref TileLoad load = ref known[leaf.Tile];
            if (!load.IsKnown)
                load.Error = new DataError(integrals.AddTo(ref load, leaf.Tile), 0);
            load.IsKnown = true;
        }
    }

    /// <summary>The load on a prepared leaf. Its error is that in H⁻¹.</summary>
    public ref readonly TileLoad On(Leaf leaf) => ref known[leaf.Tile];
}
