using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// A sparse matrix of Kronecker products, in rows: for each target tile, the links to its sources.
/// A table is refilled for each new set of elements, and keeps its memory.
/// </summary>
internal sealed class LinkTable
{
    private readonly List<Link> links = [];
    private readonly List<int> starts = [0];

    public ReadOnlySpan<Link> this[int target] => CollectionsMarshal.AsSpan(links)[starts[target]..starts[target + 1]];

    public void Clear()
    {
        links.Clear();
        CollectionsMarshal.SetCount(starts, 1);
    }

    /// <summary>Adds a link to the current row.</summary>
    public void Add(Link link) => links.Add(link);

    public void EndRow() => starts.Add(links.Count);

    /// <summary>A row for each block of the set, linking it to the tiles of the mesh that its elements reach.</summary>
    public void LinkBlocks(IndexSet set, Mesh mesh)
    {
        Clear();
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            Block block = set.Blocks[i];
            for (var reach = new Reach(block, in set.Masks[i]); reach.MoveNext();)
                Add(reach.Link(mesh.PositionOf(block.Tiles[reach.Place])));
            EndRow();
        }
    }

    /// <summary>Takes another table's links with source and target exchanged, by a counting sort.</summary>
    public void Transpose(LinkTable other, int rows)
    {
        CollectionsMarshal.SetCount(links, other.links.Count);
        CollectionsMarshal.SetCount(starts, rows + 2);
        Span<Link> sorted = CollectionsMarshal.AsSpan(links);
        Span<int> next = CollectionsMarshal.AsSpan(starts);
        next.Clear();
        foreach (Link link in CollectionsMarshal.AsSpan(other.links))
            next[link.Source + 2]++;
        for (int row = 2; row < next.Length; row++)
            next[row] += next[row - 1];
        for (int row = 0; row < other.starts.Count - 1; row++)
        {
            foreach (Link link in other[row])
                sorted[next[link.Source + 1]++] = link with { Source = row };
        }

        CollectionsMarshal.SetCount(starts, rows + 1);
    }
}
