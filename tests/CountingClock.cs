namespace Frames.Tests;

/// <summary>A clock that ticks whenever it is read, so that a deadline falls on the same check in every run.</summary>
internal sealed class CountingClock(long readingsPerSecond = CountingClock.Slow) : TimeProvider
{
    /// <summary>At this pace nothing in a test runs out of the time that it has after a stop.</summary>
    public const long Slow = 100_000_000;

    private long readings;

    public long Readings => Volatile.Read(ref readings);

    public override long TimestampFrequency => readingsPerSecond;

    public override long GetTimestamp() => Interlocked.Increment(ref readings);
}
