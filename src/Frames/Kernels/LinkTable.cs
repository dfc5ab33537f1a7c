using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// A sparse matrix of Kronecker products, in rows: for each target tile, the links to its sources.
/// A table is refilled for each new set of elements, and keeps its memory.
/// </summary>
internal sealed class LinkTable
{
    // Each range of rows has a list of its own, so that threads can fill them and none is ever copied to grow.
    private readonly List<List<Link>> ranges = [];
    private int[] ends = [];
    private int rows;

    public ReadOnlySpan<Link> this[int row] =>
        CollectionsMarshal.AsSpan(ranges[row / Workers.Range])[(row % Workers.Range == 0 ? 0 : ends[row - 1])..ends[row]];

    /// <summary>Makes the rows, by appending the links of each to a list.</summary>
    /// <param name="count">The rows.</param>
    /// <param name="linksPerRow">About how many links a row has. Growing a list costs more than filling it.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="addRow">Takes a row's number and the list.</param>
    public void Fill(int count, int linksPerRow, Workers workers, Action<int, List<Link>> addRow)
    {
        Resize(count);
        workers.For(count, (start, end) =>
        {
            List<Link> links = ranges[start / Workers.Range];
            links.Clear();
            links.EnsureCapacity(linksPerRow * (end - start));
            for (int row = start; row < end; row++)
            {
                addRow(row, links);
                ends[row] = links.Count;
            }
        });
    }

    /// <summary>Takes another table's links with source and target exchanged, by a counting sort.</summary>
    public void Transpose(LinkTable other, int count)
    {
        Resize(count);
        Span<int> next = ends.AsSpan(0, count);
        next.Clear();
        for (int range = 0; range < Workers.Ranges(other.rows); range++)
        {
            foreach (Link link in CollectionsMarshal.AsSpan(other.ranges[range]))
                next[link.Source]++;
        }

        for (int range = 0; range < Workers.Ranges(count); range++)
        {
            int total = 0;
            foreach (ref int row in next[(range * Workers.Range)..Math.Min(count, (range + 1) * Workers.Range)])
            {
                int length = row;
                row = total;
                total += length;
            }

            CollectionsMarshal.SetCount(ranges[range], total);
        }

        // Filling moves each row's start to its end.
        for (int row = 0; row < other.rows; row++)
        {
            foreach (Link link in other[row])
                CollectionsMarshal.AsSpan(ranges[link.Source / Workers.Range])[next[link.Source]++] = link with { Source = row };
        }
    }

    private void Resize(int count)
    {
        rows = count;
        if (ends.Length < count)
            ends = new int[2 * count];
        while (ranges.Count < Workers.Ranges(count))
            ranges.Add([]);
    }
}
