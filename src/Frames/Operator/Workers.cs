namespace Frames;

/// <summary>Shares independent pieces of work among threads. No piece depends on who runs it, so neither does the result.</summary>
internal sealed class Workers(int threads)
{
    /// <summary>Below this many tiles' worth of work, waking a thread costs more than it saves.</summary>
    private const int WorthSharing = 4000;

    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = threads };

    /// <summary>Runs <paramref name="body"/> on ranges that partition 0 … count − 1.</summary>
    /// <param name="count">The number of pieces.</param>
    /// <param name="tiles">The number of tiles that all pieces together touch.</param>
    /// <param name="body">Takes the start and the end of a range.</param>
    public void For(int count, long tiles, Action<int, int> body)
    {
        if (threads == 1 || tiles < WorthSharing)
        {
            body(0, count);
            return;
        }

        long ranges = Math.Min(count, 16L * threads);
        Parallel.For(0, ranges, options, range => body((int)(count * range / ranges), (int)(count * (range + 1) / ranges)));
    }
}
