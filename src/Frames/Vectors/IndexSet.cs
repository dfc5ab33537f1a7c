namespace Frames;

/// <summary>A finite set of frame elements: blocks in the order of their numbers, each with a mask. Immutable.</summary>
internal sealed class IndexSet
{
    public IndexSet(Frame frame, Block[] blocks, Mask[] masks)
    {
        (Frame, Blocks, Masks) = (frame, blocks, masks);
        foreach (ref Mask mask in masks.AsSpan())
            Count += mask.Count;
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
    public static IndexSet Of(Frame frame, ReadOnlySpan<Block> blocks, ReadOnlySpan<Mask> masks)
    {
        int count = 0;
        foreach (ref readonly Mask mask in masks)
            count += mask.IsEmpty ? 0 : 1;
        (Block[] keptBlocks, Mask[] keptMasks) = (new Block[count], new Mask[count]);
        for (int i = 0, kept = 0; kept < count; i++)
        {
            if (!masks[i].IsEmpty)
                (keptBlocks[kept], keptMasks[kept++]) = (blocks[i], masks[i]);
        }

        return new IndexSet(frame, keptBlocks, keptMasks);
    }

    /// <summary>Every element whose support is made of tiles of the mesh.</summary>
    public static IndexSet CarriedBy(Frame frame, Mesh mesh)
    {
        for (int position = 0; position < mesh.Count; position++)
            frame.MakeBlocks(mesh[position]);

        Block[] blocks = frame.Blocks.ToArray();
        var masks = new Mask[blocks.Length];
        frame.Workers.For(blocks.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                masks[i] = blocks[i].ElementsOn(mesh);
        });
        return Of(frame, blocks, masks);
    }

    /// <summary>For each block, its position in another set, or −1.</summary>
    public int[] PositionsIn(IndexSet other)
    {
        var positions = new int[Blocks.Length];
        for (int i = 0, j = 0; i < Blocks.Length; i++)
        {
            while (j < other.Blocks.Length && other.Blocks[j].Id < Blocks[i].Id)
                j++;
            positions[i] = j < other.Blocks.Length && other.Blocks[j] == Blocks[i] ? j : -1;
        }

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
        var masks = new Mask[Blocks.Length];
        Frame.Workers.For(masks.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                masks[i] = positions[i] < 0 ? Masks[i] : Masks[i].Without(other.Masks[positions[i]]);
        });
        return Of(Frame, Blocks, masks);
    }

    private IndexSet Select(Func<Mask, Mask, Mask> choose) =>
        new(Frame, Blocks, [.. Masks.Select((mask, i) => choose(mask, Blocks[i].Lifting?.Value ?? default))]);
}
