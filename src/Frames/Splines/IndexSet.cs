using System.Buffers;

namespace Frames;

/// <summary>A finite set of frame elements: blocks in the order of their numbers, each with a mask. Immutable.</summary>
internal sealed class IndexSet
{
    private static readonly Comparer<Block> ById = Comparer<Block>.Create((a, b) => a.Id.CompareTo(b.Id));

    public IndexSet(Tiling tiling, Block[] blocks, Mask[] masks)
    {
        Tiling = tiling;
        Blocks = blocks;
        Masks = masks;
        Count = (long)tiling.Workers.Sum(masks.Length, (start, end) =>
        {
            int count = 0;
            for (int i = start; i < end; i++)
                count += masks[i].Count;
            return count;
        });
    }

    public Tiling Tiling { get; }

    public Block[] Blocks { get; }

    public Mask[] Masks { get; }

    public long Count { get; }

    public int FinestLevel => Blocks.Length == 0 ? 0 : Blocks.Max(block => block.Level);

    /// <summary>The same blocks without the elements that carry Dirichlet data, so that vectors on both sets line up.</summary>
    public IndexSet Free
    {
        get => field ??= Array.Exists(Blocks, block => block.Lifting is not null) ? WithoutLifting(new Mask[Masks.Length]) : this;
        private set;
    }

    /// <summary>The elements that carry Dirichlet data.</summary>
    public IndexSet Lifting => Of(Tiling, Blocks, (masks, start) =>
    {
        for (int i = 0; i < masks.Length; i++)
            masks[i] = Masks[start + i] & LiftingOf(start + i);
    });

    public static IndexSet Empty(Tiling tiling) => new(tiling, [], []);

    /// <summary>The set with these masks, less the blocks whose mask is empty.</summary>
    public static IndexSet Of(Tiling tiling, Block[] blocks, Mask[] masks) =>
        Of(tiling, blocks, (range, start) => masks.AsSpan(start, range.Length).CopyTo(range));

    /// <summary>The same, where <paramref name="choose"/> writes the masks of the range of blocks from a position on.</summary>
    public static IndexSet Of(Tiling tiling, Block[] blocks, SpanAction<Mask, int> choose)
    {
        // Fresh memory costs more than the work that is done in it.
        Mask[] masks = ArrayPool<Mask>.Shared.Rent(blocks.Length);
        var keptBefore = new int[Workers.Ranges(blocks.Length) + 1];
        tiling.Workers.For(blocks.Length, (start, end) =>
        {
            choose(masks.AsSpan(start..end), start);
            int kept = 0;
            for (int i = start; i < end; i++)
                kept += masks[i].IsEmpty ? 0 : 1;
            keptBefore[start / Workers.Range + 1] = kept;
        });

        for (int range = 1; range < keptBefore.Length; range++)
            keptBefore[range] += keptBefore[range - 1];
        var keptBlocks = new Block[keptBefore[^1]];
        Mask[] keptMasks = GC.AllocateUninitializedArray<Mask>(keptBefore[^1]);
        tiling.Workers.For(blocks.Length, (start, end) =>
        {
            for (int i = start, kept = keptBefore[start / Workers.Range]; i < end; i++)
            {
                if (masks[i].IsEmpty)
                    continue;
                keptBlocks[kept] = blocks[i];
                keptMasks[kept++] = masks[i];
            }
        });
        ArrayPool<Mask>.Shared.Return(masks);
        return new IndexSet(tiling, keptBlocks, keptMasks);
    }

    /// <summary>The tiles that a mesh must split to carry the set. Some come more than once.</summary>
    public List<Tile> TilesToSplit()
    {
        var parents = new List<Tile>();
        for (int i = 0; i < Blocks.Length; i++)
        {
            for (var support = new SupportTiles(Blocks[i], in Masks[i]); support.MoveNext();)
            {
                if (Blocks[i].TileAt(support.Place, Tiling.Forest).Parent is Tile parent)
                    parents.Add(parent);
            }
        }

        return parents;
    }

    /// <summary>The coarsest graded mesh that carries the set.</summary>
    public Mesh CarryingMesh() => new MeshBuilder(Tiling.Forest).Split(TilesToSplit()).Build();

    /// <summary>Fills a table with a row for each block, which links it to the tiles of a mesh that its elements reach.</summary>
    public void Link(LinkTable table, Mesh mesh)
    {
        int typical = Blocks.Take(^Workers.Range..).Sum(block => block.Tiles.Length) / Workers.Range;
        table.Fill(Blocks.Length, typical, Tiling.Workers, (i, links) =>
        {
            Block block = Blocks[i];
            for (var support = new SupportTiles(block, in Masks[i]); support.MoveNext();)
                links.Add(support.Link(mesh.PositionOf(block.Tiles[support.Place])));
        });
    }

    /// <summary>For a set on the coarsest level: the mesh of a forest's roots, and the links to it both ways.</summary>
    public (Mesh Roots, LinkTable ByBlock, LinkTable ByRoot) LinkToRoots(Forest forest)
    {
        var roots = new Mesh(forest, []);
        LinkTable byBlock = new(), byRoot = new();
        Link(byBlock, roots);
        byRoot.Transpose(byBlock, roots.Count);
        return (roots, byBlock, byRoot);
    }

    /// <summary>Sets a target on this set to the coefficients of a source on another, restricted or extended.</summary>
    public void Take(TileVector source, IndexSet sourceSet, TileVector target)
    {
        target.Resize(Blocks.Length);
        int[] positions = PositionsIn(sourceSet);
        Tiling.Workers.For(positions.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                Span<double> tile = target[i];
                if (positions[i] < 0)
                {
                    tile.Clear();
                    continue;
                }

                source[positions[i]].CopyTo(tile);
                foreach (int entry in sourceSet.Masks[positions[i]].Without(Masks[i]).Entries)
                    tile[entry] = 0;
            }
        });
    }

    /// <summary>For each block, its position in another set, or −1.</summary>
    public int[] PositionsIn(IndexSet other)
    {
        var positions = new int[Blocks.Length];
        Tiling.Workers.For(Blocks.Length, (start, end) =>
        {
            int found = other.Blocks.AsSpan().BinarySearch(Blocks[start], ById);
            for (int i = start, j = found < 0 ? ~found : found; i < end; i++)
            {
                // Comparing references first spares a visit to the block.
                while (j < other.Blocks.Length && other.Blocks[j] != Blocks[i] && other.Blocks[j].Id < Blocks[i].Id)
                    j++;
                positions[i] = j < other.Blocks.Length && other.Blocks[j] == Blocks[i] ? j++ : -1;
            }
        });
        return positions;
    }

    public IndexSet Union(IndexSet other)
    {
        int[] shared = PositionsIn(other);
        var blocks = new Block[other.Blocks.Length + shared.AsSpan().Count(-1)];
        var masks = new Mask[blocks.Length];
        for (int k = 0, i = 0, j = 0; k < blocks.Length; k++)
        {
            int mine = i < Blocks.Length ? Blocks[i].Id : int.MaxValue;
            int theirs = j < other.Blocks.Length ? other.Blocks[j].Id : int.MaxValue;
            blocks[k] = mine <= theirs ? Blocks[i] : other.Blocks[j];
            masks[k] = mine == theirs ? Masks[i++] | other.Masks[j++] : mine < theirs ? Masks[i++] : other.Masks[j++];
        }

        return new IndexSet(Tiling, blocks, masks);
    }

    public IndexSet Without(IndexSet other)
    {
        int[] positions = PositionsIn(other);
        return Of(Tiling, Blocks, (masks, start) =>
        {
            for (int i = start; i < start + masks.Length; i++)
                masks[i - start] = positions[i] < 0 ? Masks[i] : Masks[i].Without(other.Masks[positions[i]]);
        });
    }

    /// <summary><see cref="Free"/>, in some masks. If those are its own, this set must not be used again.</summary>
    public IndexSet WithoutLifting(Mask[] masks)
    {
        for (int i = 0; i < masks.Length; i++)
            masks[i] = Masks[i].Without(LiftingOf(i));
        var free = new IndexSet(Tiling, Blocks, masks);
        free.Free = free;
        return free;
    }

    private Mask LiftingOf(int block) => Blocks[block].Lifting?.Value ?? default;
}
