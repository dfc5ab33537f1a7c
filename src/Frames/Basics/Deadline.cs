namespace Frames;

/// <summary>
/// When work must end: at a time limit, or on cancellation. Long loops call <see cref="Check"/>, which throws once that has come.
/// </summary>
/// <remarks>
/// A thread enters a deadline, and <see cref="Workers"/> takes it along to its helpers. It is no argument because nearly every
/// loop would need it, down to those of fields and domains, which outlive a solve. Caches may be left half filled by a stop,
/// so work that is stopped is never resumed, and nothing that outlives it may keep the exception, as a <see
/// cref="Lazy{T}"/> does.
/// </remarks>
internal sealed class Deadline
{
    private const double Never = double.PositiveInfinity;
    private const int TurnsPerCheck = 32;

    [ThreadStatic]
    private static Deadline? current;

    private readonly Clock clock;
    private readonly double latest;
    private double grace;

    /// <summary>Starts the clock.</summary>
    /// <param name="seconds">The time limit, if there is one.</param>
    /// <param name="time">The source of time; the system's if null.</param>
    /// <param name="cancellation">Brings the deadline forward to the moment at which it is noticed.</param>
    public Deadline(double? seconds, TimeProvider? time = null, CancellationToken cancellation = default)
        : this(new Clock(time ?? TimeProvider.System, cancellation) { Limit = seconds ?? Never }, grace: 0, latest: Never)
    {
    }

    private Deadline(Clock clock, double grace, double latest)
    {
        this.clock = clock;
        this.grace = grace;
        this.latest = latest;
    }

    /// <summary>The deadline that this thread is under.</summary>
    public static Deadline? Current => current;

    public CancellationToken Cancellation => clock.Cancellation;

    /// <summary>The time limit in seconds, which may be infinite.</summary>
    public double Limit { get => clock.Limit; set => clock.Limit = value; }

    /// <summary>The seconds since the clock started.</summary>
    public double Elapsed => clock.Elapsed;

    public bool HasPassed => Math.Min(clock.End + grace, latest) is < Never and double end && Elapsed >= end;

    /// <summary>Takes some 30 ns under a time limit, so it belongs in loops whose turns take microseconds or more.</summary>
    /// <exception cref="DeadlineException">This thread's deadline has passed.</exception>
    public static void Check()
    {
        if (current is { HasPassed: true } passed)
            throw new DeadlineException(passed.Cancellation.IsCancellationRequested);
    }

    /// <summary>For a loop whose turns may be shorter: checks at every few of them.</summary>
    public static void CheckAt(int turn)
    {
        if (turn % TurnsPerCheck == TurnsPerCheck - 1)
            Check();
    }

    /// <summary>Puts this thread under a deadline, or under none, until the result is disposed of.</summary>
    public static Scope Enter(Deadline? deadline)
    {
        var scope = new Scope(current);
        current = deadline;
        return scope;
    }

    /// <summary>The deadline that comes so many seconds after the time limit or the cancellation.</summary>
    public Deadline After(double seconds) => new(clock, seconds, latest);

    /// <summary>This deadline, or so many seconds from now if that is sooner.</summary>
    public Deadline Within(double seconds) => new(clock, grace, Math.Min(latest, Elapsed + seconds));

    /// <summary>Brings this deadline, but none <see cref="After"/> it, to at least so many seconds before the limit.</summary>
    public void Reserve(double seconds) => grace = Math.Min(grace, -seconds);

    /// <summary>The same but for the time limit.</summary>
    public Deadline OnlyCancellation() => new(seconds: null, cancellation: Cancellation);

    public readonly struct Scope(Deadline? outer) : IDisposable
    {
        public void Dispose() => current = outer;
    }

    private sealed class Clock(TimeProvider time, CancellationToken cancellation)
    {
        private readonly long start = time.GetTimestamp();
        private readonly double secondsPerTick = 1.0 / time.TimestampFrequency;

        // Threads may race to set it, to much the same value.
        private double cancelled = Never;

        public CancellationToken Cancellation => cancellation;

        public double Limit { get; set; }

        public double Elapsed => (time.GetTimestamp() - start) * secondsPerTick;

        /// <summary>The time limit, or the time at which cancellation was first seen if that is sooner.</summary>
        public double End
        {
            get
            {
                if (cancellation.IsCancellationRequested && cancelled == Never)
                    cancelled = Elapsed;
                return Math.Min(Limit, cancelled);
            }
        }
    }
}
