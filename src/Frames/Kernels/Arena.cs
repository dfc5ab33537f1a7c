namespace Frames;

/// <summary>
/// Aligned doubles that are handed out in pieces and taken back all at once. What one step of a solve has touched, the next
/// uses again, so it costs no page faults and leaves nothing to collect. Any thread may take from it.
/// </summary>
internal sealed unsafe class Arena
{
    /// <summary>The doubles in the first block. Each further one is as large as all before it.</summary>
    private const long FirstBlock = 1 << 15;

    private readonly List<(TileBuffer Buffer, long Used)> blocks = [];
    private readonly Lock taking = new();

    /// <summary>Room with arbitrary contents, which lasts until <see cref="Reset"/> and while the arena is reachable.</summary>
    public double* Take(long length)
    {
        length = (length + 7) / 8 * 8;
        using Lock.Scope scope = taking.EnterScope();
        int block = blocks.FindIndex(block => block.Used + length <= block.Buffer.Length);
        if (block < 0)
        {
            block = blocks.Count;
            long before = blocks.Sum(earlier => (long)earlier.Buffer.Length);
            long usual = Math.Max(FirstBlock, Math.Min(before, TileBuffer.MostSpare));
            blocks.Add((new TileBuffer(Math.Max(length, usual)), 0));
        }

        (TileBuffer buffer, long used) = blocks[block];
        blocks[block] = (buffer, used + length);
        return buffer.Pointer + used;
    }

    public void Reset()
    {
        for (int block = 0; block < blocks.Count; block++)
            blocks[block] = (blocks[block].Buffer, 0);
    }
}
