using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// Finds the largest entries of a vector without sorting. Each bin holds the entries whose squares share a binary
/// exponent, so they differ by less than √2, and whole bins are taken in turn.
/// </summary>
internal static class Binning
{
    /// <summary>Squares further below the sum of all than this many halvings share the last bin.</summary>
    private const int Bins = 160;

    /// <summary>COARSE: a vector within <paramref name="tolerance"/> of this one, with nearly the fewest entries.</summary>
    public static FrameVector Coarsen(FrameVector vector, double tolerance) =>
        vector.On(Largest(vector, vector.Set, _ => tolerance * tolerance));

    /// <inheritdoc cref="Largest(TileVector, IndexSet, IndexSet, Func{double, double}, long)"/>
    public static IndexSet Largest(
        FrameVector vector, IndexSet candidates, Func<double, double> rest, long most = long.MaxValue) =>
        Largest(vector, vector.Set, candidates, rest, most);

    /// <summary>
    /// The largest of some <paramref name="candidates"/>, at most twice as many as the fewest that would do.
    /// </summary>
    /// <param name="vector">The entries.</param>
    /// <param name="set">The set that they lie on.</param>
    /// <param name="candidates">A part of that set.</param>
    /// <param name="rest">Given the sum of the candidates' squares, the most that the squares left out may sum to.</param>
    /// <param name="most">The most entries to take, whatever that leaves out.</param>
    public static IndexSet Largest(
        TileVector vector, IndexSet set, IndexSet candidates, Func<double, double> rest, long most = long.MaxValue)
    {
        int[] positions = candidates.PositionsIn(set);
        int top = Exponent(vector.Dot(vector)) + 1;
        var ranges = new Histogram[Workers.Ranges(positions.Length)];
        candidates.Tiling.Workers.For(positions.Length, (start, end) =>
        {
            ref Histogram bins = ref ranges[start / Workers.Range];
            for (int block = start; block < end; block++)
            {
                ReadOnlySpan<double> tile = vector[positions[block]];
                foreach (int entry in candidates.Masks[block].Entries)
                    bins[BinOf(tile[entry] * tile[entry], top)] += new Share(tile[entry] * tile[entry], 1);
            }
        });

        (int last, Share[] dropped) = Cut(ranges, rest, candidates.Count - most);
        if (last < 0)
            return IndexSet.Empty(candidates.Tiling);
        return IndexSet.Of(candidates.Tiling, candidates.Blocks, (masks, start) =>
        {
            masks.Clear();
            Share spare = dropped[start / Workers.Range];
            for (int block = start; block < start + masks.Length; block++)
            {
                ReadOnlySpan<double> tile = vector[positions[block]];
                foreach (int entry in candidates.Masks[block].Entries)
                {
                    double square = tile[entry] * tile[entry];
                    int bin = BinOf(square, top);
                    if (bin == last && (square <= spare.Squares || spare.Count > 0))
                        spare -= new Share(square, 1);
                    else if (bin <= last)
                        masks[block - start].Add(entry);
                }
            }
        });
    }

    /// <summary>The last bin to take from, and for each range the squares of it that may go and the count that must.</summary>
    private static (int Last, Share[] Dropped) Cut(Histogram[] ranges, Func<double, double> rest, long excess)
    {
        Histogram all = default;
        foreach (ref Histogram range in ranges.AsSpan())
        {
            for (int bin = 0; bin < Bins; bin++)
                all[bin] += range[bin];
        }

        // Summing from the small end keeps a tiny rest accurate.
        double total = 0;
        for (int bin = Bins - 1; bin >= 0; bin--)
            total += all[bin].Squares;
        var spare = new Share(rest(total), excess);
        int last = Bins - 1;
        for (; last >= 0 && spare.Covers(all[last]); last--)
            spare -= all[last];

        var dropped = new Share[ranges.Length];
        for (int range = 0; range < ranges.Length && last >= 0; range++)
        {
            Share own = ranges[range][last];
            bool dropsAll = spare.Covers(own);
            dropped[range] = dropsAll ? own : spare;
            spare = dropsAll ? spare - own : default;
        }

        return (last, dropped);
    }

    private static int Exponent(double square) => (int)(BitConverter.DoubleToInt64Bits(square) >> 52);

    private static int BinOf(double square, int top) => Math.Min(top - Exponent(square), Bins - 1);

    /// <summary>Some entries: the sum of their squares, and their number.</summary>
    private readonly record struct Share(double Squares, long Count)
    {
        public static Share operator +(Share a, Share b) => new(a.Squares + b.Squares, a.Count + b.Count);

        public static Share operator -(Share a, Share b) => new(a.Squares - b.Squares, a.Count - b.Count);

        public bool Covers(Share other) => other.Squares <= Squares || other.Count <= Count;
    }

    [InlineArray(Bins)]
    private struct Histogram
    {
        private Share first;
    }
}
