namespace Frames.Adaptive;

/// <summary>
/// Finds the largest entries of a vector without sorting. Each bin holds the entries whose squares share a binary
/// exponent, so they differ by less than √2, and whole bins are taken in turn.
/// </summary>
internal static class Binning
{
    /// <summary>Squares further below the sum of all than this many halvings share the last bin.</summary>
    public const int Bins = 160;

    /// <summary>
    /// Those of the <paramref name="candidates"/> that are largest, until the squares of the others sum to at most
    /// <paramref name="rest"/> or <paramref name="most"/> are taken. They are at most twice as many as the fewest that would do.
    /// </summary>
    public static IndexSet Largest(FrameVector vector, IndexSet candidates, Func<double, double> rest, long most = long.MaxValue)
    {
        int[] positions = candidates.PositionsIn(vector.Set);
        int top = Exponent(vector.Dot(vector)) + 1;
        Span<double> sums = stackalloc double[Bins];
        Span<long> counts = stackalloc long[Bins];
        for (int block = 0; block < positions.Length; block++)
        {
            ReadOnlySpan<double> tile = vector[positions[block]];
            foreach (int entry in candidates.Masks[block].Entries)
            {
                double square = tile[entry] * tile[entry];
                int bin = Math.Min(top - Exponent(square), Bins - 1);
                sums[bin] += square;
                counts[bin]++;
            }
        }

        // Summing from the small end keeps a tiny rest accurate.
        double total = 0;
        for (int bin = Bins - 1; bin >= 0; bin--)
            total += sums[bin];
        double spare = rest(total);
        long taken = candidates.Count;
        int last = Bins - 1;
        for (; last >= 0 && (sums[last] <= spare || taken - counts[last] >= most); last--)
            (spare, taken) = (spare - sums[last], taken - counts[last]);

        var masks = new Mask[positions.Length];
        for (int block = 0; last >= 0 && block < positions.Length; block++)
        {
            ReadOnlySpan<double> tile = vector[positions[block]];
            foreach (int entry in candidates.Masks[block].Entries)
            {
                double square = tile[entry] * tile[entry];
                int bin = Math.Min(top - Exponent(square), Bins - 1);
                if (bin == last && (square <= spare || taken > most))
                    (spare, taken) = (spare - square, taken - 1);
                else if (bin <= last)
                    masks[block].Add(entry);
            }
        }

        return IndexSet.Of(candidates.Frame, candidates.Blocks, masks);
    }

    /// <summary>COARSE: a vector within <paramref name="tolerance"/> of this one, with nearly the fewest entries.</summary>
    public static FrameVector Coarsen(FrameVector vector, double tolerance) =>
        vector.On(Largest(vector, vector.Set, _ => tolerance * tolerance));

    private static int Exponent(double square) => (int)(BitConverter.DoubleToInt64Bits(square) >> 52);
}
