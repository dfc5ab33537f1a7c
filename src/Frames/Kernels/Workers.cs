namespace Frames;

/// <summary>
/// Shares independent pieces of work among threads. The pieces and the order of sums are the same for any number of
/// threads, and so is every bit of the result. Each piece first checks the caller's <see cref="Deadline"/>.
/// </summary>
internal sealed class Workers(int threads)
{
    /// <summary>The pieces in a range: enough to be worth a call, few enough to stay in the cache.</summary>
    public const int Range = 128;

    private const int Batch = 16;

    /// <summary>A thread that gets fewer tiles' worth of work than this costs more than it saves.</summary>
    private const int WorthAThread = 80;

    private readonly Team team = new(threads);

    public static int Ranges(int count) => (count + Range - 1) / Range;

    /// <summary>Runs <paramref name="body"/> on each of 0 … count − 1, which together touch so many tiles.</summary>
    public void ForEach(int count, long tiles, Action<int> body)
    {
        long sharers = Math.Min(Math.Min(threads, count), tiles / WorthAThread);
        if (sharers > 1)
        {
            team.Run(count, (int)sharers, body);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            Deadline.Check();
            body(i);
        }
    }

    /// <summary>Runs <paramref name="body"/> on the start and end of consecutive ranges of blocks or tiles.</summary>
    public void For(int count, Action<int, int> body) =>
        ForEach(Ranges(count), count, range => body(range * Range, Math.Min(count, (range + 1) * Range)));

    /// <summary>The same with shorter ranges, for pieces that are much work: together as much as so many tiles.</summary>
    public void ForBatches(int count, long tiles, Action<int, int> body) =>
        ForEach((count + Batch - 1) / Batch, tiles, batch => body(batch * Batch, Math.Min(count, (batch + 1) * Batch)));

    /// <summary>As <see cref="For"/>, and adds up the results.</summary>
    public double Sum(int count, Func<int, int, double> body)
    {
        var sums = new double[Ranges(count)];
        For(count, (start, end) => sums[start / Range] = body(start, end));
        return CompensatedSum.Of(sums);
    }

    /// <summary>Runs two independent jobs, side by side if they touch enough tiles.</summary>
    public void Both(long tiles, Action first, Action second) => ForEach(2, tiles, job => (job == 0 ? first : second)());
}
