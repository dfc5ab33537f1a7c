namespace Frames;

/// <summary>
/// Carries a function from one frame to another on the same grid. It only reads the first, which others may share.
/// </summary>
internal static class Transfer
{
    /// <summary>
    /// Whether two frames of one basis have the same functions, up to their scaling and to those that the boundary excludes.
    /// </summary>
    public static bool IsPossible(Frame from, Frame to) =>
        from.Family.Basis.LeftBoundaryOrder == to.Family.Basis.LeftBoundaryOrder && from.Patches.Length == to.Patches.Length
        && from.Patches.Zip(to.Patches).All(pair => pair.First.Grids.Length == pair.Second.Grids.Length
            && pair.First.Grids.Zip(pair.Second.Grids).All(grids => grids.First.IsSameAs(grids.Second)));

    /// <summary>The same function in another frame, on all elements of the smallest mesh that carries it.</summary>
    /// <param name="vector">The function.</param>
    /// <param name="to">The other frame.</param>
    /// <param name="tiles">Grows to that mesh.</param>
    public static FrameVector To(FrameVector vector, Frame to, MeshBuilder tiles)
    {
        IndexSet old = vector.Set;
        var sources = new Dictionary<(int, int, long, long, long), int>();
        for (int i = 0; i < old.Blocks.Length; i++)
        {
            Block block = old.Blocks[i];
            sources.Add(Key(block), i);
            for (var reach = new Reach(block, in old.Masks[i]); reach.MoveNext();)
            {
                if (to.Forest.At(to.Patches[block.Patch.Id], block.Layer, block.TileIndex(reach.Place))?.Parent is Tile parent)
                    tiles.Split(parent);
            }
        }

        var result = new FrameVector(IndexSet.CarriedBy(to, tiles.Build()));
        foreach ((int i, Block block) in result.Set.Blocks.Index())
        {
            if (!sources.TryGetValue(Key(block), out int source))
                continue;
            Block twin = old.Blocks[source];
            foreach (int entry in (result.Set.Masks[i] & old.Masks[source]).Entries)
            {
                double unscaled = vector[source][entry] * twin.Scale * twin.Weights.Span[entry];
                result[i][entry] = unscaled / (block.Scale * block.Weights.Span[entry]);
            }
        }

        return result;
    }

    private static (int, int, long, long, long) Key(Block block) =>
        (block.Patch.Id, block.Layer, block.Axes[0].Index, block.Axes[1]?.Index ?? 0, block.Axes[2]?.Index ?? 0);
}
