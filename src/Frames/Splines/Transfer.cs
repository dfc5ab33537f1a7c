namespace Frames;

/// <summary>
/// Carries a function from one frame to another on the same grid. It only reads the first, which others may share.
/// </summary>
internal static class Transfer
{
    /// <summary>The same function in another frame, on all elements of the smallest mesh that carries it.</summary>
    /// <param name="vector">The function.</param>
    /// <param name="to">The other frame.</param>
    /// <param name="tiles">Grows to that mesh.</param>
    public static FrameVector To(FrameVector vector, SplineElements to, MeshBuilder tiles)
    {
        IndexSet old = vector.Set;
        var sources = new Dictionary<(int, int, long, long, long), int>();
        for (int i = 0; i < old.Blocks.Length; i++)
        {
            Block block = old.Blocks[i];
            sources.Add(Key(block), i);
            Patch patch = to.Tiling.Patches[block.Patch.Id];
            for (var support = new SupportTiles(block, in old.Masks[i]); support.MoveNext();)
            {
                if (to.Tiling.Forest.At(patch, block.Level, Block.TileNumbers(block.Axes, support.Place))?.Parent is Tile parent)
                    tiles.Split(parent);
            }
        }

        var result = new FrameVector(to.CarriedBy(tiles.Build()));
        foreach ((int i, Block block) in result.Set.Blocks.Index())
        {
            if (!sources.TryGetValue(Key(block), out int source))
                continue;
            Block same = old.Blocks[source];
            foreach (int entry in (result.Set.Masks[i] & old.Masks[source]).Entries)
            {
                double unscaled = vector[source][entry] * same.Scale * same.Weights.Span[entry];
                result[i][entry] = unscaled / (block.Scale * block.Weights.Span[entry]);
            }
        }

        return result;
    }

    private static (int, int, long, long, long) Key(Block block) =>
        (block.Patch.Id, block.Level, block.Axes[0].Index, block.Axes[1]?.Index ?? 0, block.Axes[2]?.Index ?? 0);
}
