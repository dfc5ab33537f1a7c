namespace Frames;

/// <summary>Random signs that depend on two seeds alone, so that each tile has its own whichever thread visits it.</summary>
internal struct RandomSigns(int tile, int seed)
{
    private ulong state = (ulong)tile << 32 | (uint)seed;

    /// <summary>Fills a span with ±size, by the generator SplitMix64.</summary>
    public void Fill(Span<double> values, double size)
    {
        ulong bits = 0;
        for (int i = 0; i < values.Length; i++, bits >>= 1)
        {
            if (i % 64 == 0)
                bits = Next();
            values[i] = (bits & 1) == 0 ? size : -size;
        }
    }

    private ulong Next()
    {
        state += 0x9E3779B97F4A7C15;
        ulong mixed = (state ^ state >> 30) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
        return mixed ^ mixed >> 31;
    }
}
