using System.Diagnostics;

namespace Frames.Adaptive;

/// <summary>What all schemes share from the outside: the tolerance, the limits, the clock and the history.</summary>
internal sealed class SolveControl
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<SolverStep> history = [];

    public double RelativeTolerance { get; set; }

    public double AbsoluteTolerance { get; set; }

    public double MaxSeconds { get; set; } = double.PositiveInfinity;

    public long MaxCoefficients { get; set; } = long.MaxValue;

    public CancellationToken Cancellation { get; init; }

    public Action<SolverStep>? Progress { get; init; }

    /// <summary>Measures an iterate against a known solution, given the estimate. It only fills the history.</summary>
    public Func<FrameVector, double, double>? TrueError { get; set; }

    public IReadOnlyList<SolverStep> History => history;

    /// <summary>The reason to stop at once, if there is one.</summary>
    public SolverStatus? Interruption => Cancellation.IsCancellationRequested ? SolverStatus.Cancelled
        : clock.Elapsed.TotalSeconds >= MaxSeconds ? SolverStatus.TimeLimit
        : null;

    /// <summary>The error to reach, given a lower bound on the solution's norm.</summary>
    public double Target(double norm) => Math.Max(AbsoluteTolerance, RelativeTolerance * norm);

    public void Record(FrameVector u, double? energy, double norm, double estimate, int iterations)
    {
        if (!double.IsFinite(energy ?? 0) || double.IsNaN(estimate))
            throw new ProblemException("the solution's energy overflows double precision: rescale the domain or the load");

        clock.Stop();
        var step = new SolverStep
        {
            Coefficients = u.Set.Count,
            FinestLevel = u.Set.Frame.Level(u.Set.FinestLayer),
            Energy = energy,
            Norm = norm,
            ErrorEstimate = estimate,
            Iterations = iterations,
            Seconds = clock.Elapsed.TotalSeconds,
            TrueError = TrueError?.Invoke(u, estimate),
        };
        clock.Start();
        history.Add(step);
        Progress?.Invoke(step);
    }
}
