using System.Runtime.InteropServices;

namespace Frames;

/// <summary>Makes the blocks of functions along one axis when first needed. Those of one pattern share their matrices.</summary>
internal sealed class AxisBlocks(Tiling tiling, ElementFamily family)
{
    private readonly Dictionary<InLevel, AxisBlock> byIndex = [];
    private readonly Dictionary<InLevel, AxisBlock[]> byTile = [];
    private readonly Dictionary<(long, long, long, bool, string), AxisExpansion> expansions = [];

    /// <summary>The blocks that reach the tile with a number in a level.</summary>
    public AxisBlock[] On(AxisLevel level, long tile)
    {
        if (byTile.TryGetValue(new(level, tile), out AxisBlock[]? known))
            return known;
        var found = new List<AxisBlock>();
        long cell = level.KnotOfLine(tile * family.CellsPerTile);
        long end = level.KnotOfLine((tile + 1) * family.CellsPerTile);
        for (long index = Math.Max(0, cell - family.Reach) / 8; 8 * index < end + family.Reach; index++)
        {
            if (!byIndex.TryGetValue(new(level, index), out AxisBlock? block))
                byIndex.Add(new(level, index), block = new AxisBlock(byIndex.Count, family, level, index));
            if (tile >= block.FirstTile && tile < block.FirstTile + block.SlotsOnTile.Length)
                found.Add(block);
        }

        return byTile[new(level, tile)] = [.. found];
    }

    /// <summary>Sets the <see cref="AxisBlock.Expansion"/> of some blocks.</summary>
    public void Expand(in PerAxis<AxisBlock> axes)
    {
        foreach (AxisBlock block in axes[..tiling.Dimension])
        {
            block.Expansion ??= CollectionsMarshal.GetValueRefOrAddDefault(expansions, block.Pattern(), out _) ??=
                new AxisExpansion(block, tiling.Reference, tiling.Matrices);
        }
    }

    /// <summary>A tuple of a class would be hashed by shared generic code, at twice the cost.</summary>
    private readonly record struct InLevel(AxisLevel Level, long Number);
}
