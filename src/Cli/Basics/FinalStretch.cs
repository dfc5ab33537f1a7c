using System.Reflection;
using System.Runtime;

namespace Frames.Cli;

/// <summary>
/// Puts off full collections shortly before a time limit, and after an interruption, until it is disposed of. On a heap of
/// gigabytes one takes seconds, during which no thread can look at the clock.
/// </summary>
internal sealed class FinalStretch : IDisposable
{
    /// <summary>The next full collection may take this many times the longest pause so far.</summary>
    private const double Growth = 3;

    /// <summary>A pause of this many seconds does no harm.</summary>
    private const double Harmless = 0.3;

    private static readonly TimeSpan BetweenLooks = TimeSpan.FromSeconds(0.1);

    private readonly Deadline deadline;
    private readonly Lock gate = new();
    private readonly Timer? timer;
    private readonly CancellationTokenRegistration onCancellation;
    private double longestPause;
    private GCLatencyMode? before;
    private bool isOver;

    public FinalStretch(Deadline deadline)
    {
        this.deadline = deadline;

        // Another program, such as a test runner, keeps its own settings.
        if (Assembly.GetEntryAssembly() != typeof(FinalStretch).Assembly)
            return;
        onCancellation = deadline.Cancellation.Register(Look);
        if (double.IsFinite(deadline.Limit))
            timer = new Timer(_ => Look(), state: null, BetweenLooks, BetweenLooks);
    }

    public void Dispose()
    {
        timer?.Dispose();
        onCancellation.Dispose();
        lock (gate)
        {
            isOver = true;
            if (before is GCLatencyMode mode)
                GCSettings.LatencyMode = mode;
            before = null;
        }
    }

    private void Look()
    {
        lock (gate)
        {
            if (isOver || before is not null || GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
                return;
            GCMemoryInfo last = GC.GetGCMemoryInfo();
            longestPause = Math.Max(longestPause, last.PauseDurations[0].TotalSeconds);
            double left = deadline.Cancellation.IsCancellationRequested ? 0 : deadline.Limit - deadline.Elapsed;
            bool isNear = Growth * longestPause > Math.Max(left, 0) + Harmless;

            // Where memory is short, only a full collection lets the run go on.
            if (!isNear || last.TotalCommittedBytes > HeapLimit.Bytes / 2)
                return;
            before = GCSettings.LatencyMode;
            GCSettings.LatencyMode = GCLatencyMode.LowLatency;
        }
    }
}
