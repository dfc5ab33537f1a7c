using System.Diagnostics;

namespace Frames.Adaptive;

/// <summary>What all schemes share from the outside: the tolerance, the limits, the clock and the history.</summary>
internal sealed class SolveControl
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<SolverStep> history = [];

    public Tolerance Tolerance { get; set; }

    public double MaxSeconds { get; set; } = double.PositiveInfinity;

    public long MaxCoefficients { get; set; } = long.MaxValue;

    public CancellationToken Cancellation { get; init; }

    public Action<SolverStep>? Progress { get; init; }

    /// <summary>Measures an iterate against a known solution, given the estimate. It only fills the history.</summary>
    public Func<Iterate, double, double>? TrueError { get; set; }

    public IReadOnlyList<SolverStep> History => history;

    /// <summary>The reason to stop at once, if there is one.</summary>
    public SolverStatus? Interruption => Cancellation.IsCancellationRequested ? SolverStatus.Cancelled
        : clock.Elapsed.TotalSeconds >= MaxSeconds ? SolverStatus.TimeLimit
        : null;

    public bool IsInterrupted() => Interruption is not null;

    /// <summary>Adds a step to the history, and reports it. The clock does not count the true error.</summary>
    public void Record(Iterate u, ErrorEstimate estimate, bool hasEnergy, int iterations)
    {
        clock.Stop();
        var step = new SolverStep
        {
            Coefficients = u.Space.Count,
            FinestLevel = u.Space.FinestLevel,
            Energy = hasEnergy ? estimate.Energy + estimate.EnergyOffset : null,
            Norm = estimate.Size,
            ErrorEstimate = estimate.Total,
            Iterations = iterations,
            Seconds = clock.Elapsed.TotalSeconds,
            TrueError = TrueError?.Invoke(u, estimate.Total),
        };
        clock.Start();
        history.Add(step);
        Progress?.Invoke(step);
    }
}
