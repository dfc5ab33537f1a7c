namespace Frames;

/// <summary>A seeded random load, with an equal share of every mode on every leaf.</summary>
internal static unsafe class WhiteNoise
{
    /// <summary>Sets r to that load in a space.</summary>
    public static void In(ISpace space, Tiling tiling, TileVector r) => space.Section.Analyse(
        (position, moments) =>
        {
            var signs = new RandomSigns(position, seed: 0);
            signs.Fill(new Span<double>(moments, tiling.TileSize), Math.Sqrt(space.Mesh[position].Volume));
        },
        r);
}
