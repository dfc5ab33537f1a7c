using System.Buffers;

namespace Frames;

/// <summary>A finite set of frame elements: blocks in the order of their numbers, each with a mask. Immutable.</summary>
internal sealed class IndexSet
{
    private static readonly Comparer<Block> ById = Comparer<Block>.Create((a, b) => a.Id.CompareTo(b.Id));

    public IndexSet(Frame frame, Block[] blocks, Mask[] masks)
    {
        (Frame, Blocks, Masks) = (frame, blocks, masks);
        Count = (long)frame.Workers.Sum(masks.Length, (start, end) =>
        {
            int count = 0;
            for (int i = start; i < end; i++)
                count += masks[i].Count;
            return count;
        });
    }

    public Frame Frame { get; }

    public Block[] Blocks { get; }

    public Mask[] Masks { get; }

    public long Count { get; }

    public int FinestLayer => Blocks.Length == 0 ? 0 : Blocks.Max(block => block.Layer);

    /// <summary>The same blocks without the elements that carry Dirichlet data, so that vectors on both sets line up.</summary>
    public IndexSet Free => field ??= Frame.HasDirichletData ? Select((mask, lifting) => mask.Without(lifting)) : this;

    /// <summary>The same blocks with only those elements.</summary>
    public IndexSet Lifting => Select((mask, lifting) => mask & lifting);

    public static IndexSet Empty(Frame frame) => new(frame, [], []);

    /// <summary>The set with these masks, less the blocks whose mask is empty.</summary>
    public static IndexSet Of(Frame frame, Block[] blocks, Mask[] masks) =>
        Of(frame, blocks, (range, start) => masks.AsSpan(start, range.Length).CopyTo(range));

    /// <summary>The same, where <paramref name="choose"/> writes the masks of the range of blocks from a position on.</summary>
    public static IndexSet Of(Frame frame, Block[] blocks, SpanAction<Mask, int> choose)
    {
        // Fresh memory costs more than the work that is done in it.
        Mask[] masks = ArrayPool<Mask>.Shared.Rent(blocks.Length);
        var keptBefore = new int[Workers.Ranges(blocks.Length) + 1];
        frame.Workers.For(blocks.Length, (start, end) =>
        {
            choose(masks.AsSpan(start..end), start);
            int kept = 0;
            for (int i = start; i < end; i++)
                kept += masks[i].IsEmpty ? 0 : 1;
            keptBefore[start / Workers.Range + 1] = kept;
        });

        for (int range = 1; range < keptBefore.Length; range++)
            keptBefore[range] += keptBefore[range - 1];
        (Block[] keptBlocks, Mask[] keptMasks) = (new Block[keptBefore[^1]], GC.AllocateUninitializedArray<Mask>(keptBefore[^1]));
        frame.Workers.For(blocks.Length, (start, end) =>
        {
            for (int i = start, kept = keptBefore[start / Workers.Range]; i < end; i++)
            {
                if (!masks[i].IsEmpty)
                    (keptBlocks[kept], keptMasks[kept++]) = (blocks[i], masks[i]);
            }
        });
        ArrayPool<Mask>.Shared.Return(masks);
        return new IndexSet(frame, keptBlocks, keptMasks);
    }

    /// <summary>Every element whose support is made of tiles of the mesh.</summary>
    public static IndexSet CarriedBy(Frame frame, Mesh mesh)
    {
        for (int position = 0; position < mesh.Count; position++)
            frame.MakeBlocks(mesh[position]);

        Block[] blocks = frame.Blocks.ToArray();
        return Of(frame, blocks, (masks, start) =>
        {
            for (int i = 0; i < masks.Length; i++)
                masks[i] = blocks[start + i].ElementsOn(mesh);
        });
    }

    /// <summary>For each block, its position in another set, or −1.</summary>
    public int[] PositionsIn(IndexSet other)
    {
        var positions = new int[Blocks.Length];
        Frame.Workers.For(Blocks.Length, (start, end) =>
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

        return new IndexSet(Frame, blocks, masks);
    }

    public IndexSet Without(IndexSet other)
    {
        int[] positions = PositionsIn(other);
        return Of(Frame, Blocks, (masks, start) =>
        {
            for (int i = start; i < start + masks.Length; i++)
                masks[i - start] = positions[i] < 0 ? Masks[i] : Masks[i].Without(other.Masks[positions[i]]);
        });
    }

    private IndexSet Select(Func<Mask, Mask, Mask> choose) =>
        new(Frame, Blocks, [.. Masks.Select((mask, i) => choose(mask, Blocks[i].Lifting?.Value ?? default))]);
}
