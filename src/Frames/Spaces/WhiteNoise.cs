namespace Frames;

/// <summary>A seeded random load, with an equal share of every mode on every leaf.</summary>
internal static unsafe class WhiteNoise
{
    /// <summary>Sets r to that load in a space.</summary>
    public static void In(ISpace space, Tiling tiling, TileVector r) => space.Section.Analyse(
        (position, moments) => new RandomSigns(position, seed: 0).Fill(new(moments, tiling.TileSize), Math.Sqrt(space.Mesh[position].Volume)),
        r);
}
