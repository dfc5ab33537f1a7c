using System.Diagnostics;

namespace Frames.Recovery;

/// <summary>The tolerance and the limits of one solve, and how much of them is spent. Its clock starts when it is made.</summary>
internal sealed class Budget
{
    private const double DefaultAim = 1e-10, DefaultAtRoundOff = 1e-6;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly RecoveryOptions options;
    private readonly int maxIterations;
    private readonly CancellationToken cancellation;

    /// <exception cref="ProblemException">An option is out of range.</exception>
    public Budget(RecoveryOptions options, int defaultIterations, CancellationToken cancellation)
    {
        if (options.Tolerance is not (null or (> 0 and < 1)))
            throw new ProblemException($"the tolerance must lie between 0 and 1, not {options.Tolerance}");
        if (options.MaxIterations < 0)
            throw new ProblemException($"the limit on iterations must not be negative, and is {options.MaxIterations}");
        if (options.MaxSeconds is not (null or > 0))
            throw new ProblemException($"the time limit must be greater than 0, not {options.MaxSeconds}");
        (this.options, maxIterations, this.cancellation) = (options, options.MaxIterations ?? defaultIterations, cancellation);
    }

    /// <summary>The optimality residual at which to stop.</summary>
    public double Tolerance => options.Tolerance ?? DefaultAim;

    public int Iterations { get; private set; }

    public double Seconds => Stopwatch.GetElapsedTime(start).TotalSeconds;

    /// <summary>Why work must stop at once, if it must. For the inner loops of a long iteration.</summary>
    public RecoveryStatus? Interruption =>
        cancellation.IsCancellationRequested ? RecoveryStatus.Cancelled
        : options.MaxSeconds is double most && Seconds > most ? RecoveryStatus.TimeLimit
        : null;

    /// <summary>Why to stop at an iterate with this optimality residual; or null, and one more iteration is counted.</summary>
    public RecoveryStatus? Stop(double optimality)
    {
        if (optimality <= Tolerance)
            return RecoveryStatus.Converged;
        if (double.IsNaN(optimality))
            return RecoveryStatus.Diverged;
        if ((Iterations >= maxIterations ? RecoveryStatus.IterationLimit : Interruption) is RecoveryStatus status)
            return status;
        Iterations++;
        return null;
    }

    /// <summary>The status of a method that can make no more progress.</summary>
    public RecoveryStatus AtRoundOff(double optimality) =>
        optimality <= (options.Tolerance ?? DefaultAtRoundOff) ? RecoveryStatus.Converged : RecoveryStatus.RoundOff;

    /// <summary>Whether the caller left the tolerance to the solver.</summary>
    public bool HasDefaultTolerance => options.Tolerance is null;

    public RecoveryResult Result(RecoveryStatus status, double[] solution, double objective, double optimality) => new()
    {
        Status = status,
        Solution = solution,
        Objective = objective,
        Optimality = optimality,
        Iterations = Iterations,
        Seconds = Seconds,
    };
}
