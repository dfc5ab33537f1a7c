namespace Frames.Adaptive;

/// <summary>What all schemes share from the outside: the tolerance, the limits, the clock and the history.</summary>
internal sealed class SolveControl
{
    /// <summary>The share of a time limit that true errors may take from the steps.</summary>
    private const double TrueErrorShare = 0.25;

    /// <summary>About what it takes to make a solution of an iterate and find its extremes, for each mode on its mesh.</summary>
    private const double WindUpPerMode = 5e-8;

    /// <summary>Winding up may take these seconds after a time limit, and at most this share of the limit before it.</summary>
    private const double WindUpAfter = 0.25, WindUpShare = 0.1;

    private readonly List<SolverStep> history = [];
    private readonly double began;

    /// <param name="deadline">When to stop, if ever. Its clock may have been running before the solve.</param>
    public SolveControl(Deadline? deadline = null)
    {
        Deadline = deadline ?? new Deadline(seconds: null);
        began = Deadline.Elapsed;
    }

    public Tolerance Tolerance { get; set; }

    public Deadline Deadline { get; }

    public long MaxCoefficients { get; set; } = long.MaxValue;

    public Action<SolverStep>? Progress { get; init; }

    /// <summary>Measures an iterate against a known solution, given the estimate. It only fills the history.</summary>
    public Func<Iterate, double, double>? TrueError { get; set; }

    /// <summary>Sees each step's iterate, once the history has that step.</summary>
    public Action<Iterate, ErrorEstimate>? Recorded { get; set; }

    /// <summary>Whether every step needs its true error, as in an experiment, however long that takes.</summary>
    public bool NeedsTrueErrors { get; init; }

    public IReadOnlyList<SolverStep> History => history;

    /// <summary>The parts of the last step's estimate.</summary>
    public ErrorEstimate? LastEstimate { get; private set; }

    public double TrueErrorSeconds { get; private set; }

    /// <inheritdoc cref="SolverStep.Seconds"/>
    public double Seconds => Deadline.Elapsed - began - TrueErrorSeconds;

    /// <summary>The reason to stop at once, if there is one.</summary>
    public SolverStatus? Interruption => !Deadline.HasPassed ? null
        : Deadline.Cancellation.IsCancellationRequested ? SolverStatus.Cancelled
        : SolverStatus.TimeLimit;

    /// <summary>Adds a step to the history, and reports it.</summary>
    public void Record(Iterate u, ErrorEstimate estimate, bool hasEnergy, int iterations)
    {
        var step = new SolverStep
        {
            Coefficients = u.Space.Count,
            FinestLevel = u.Space.FinestLevel,
            Energy = hasEnergy ? estimate.Energy + estimate.EnergyOffset : null,
            Norm = estimate.Size,
            ErrorEstimate = estimate.Total,
            Iterations = iterations,
            Seconds = Seconds,
            TrueError = Measure(u, estimate.Total, Deadline.Within(TrueErrorShare * Deadline.Limit - TrueErrorSeconds)),
        };
        history.Add(step);
        LastEstimate = estimate;
        Recorded?.Invoke(u, estimate);
        double windUp = WindUpPerMode * u.Space.Mesh.Count * u.Vector.TileSize;
        Deadline.Reserve(Math.Min(windUp - WindUpAfter, WindUpShare * Deadline.Limit));

        // The caller's code is no part of the solve.
        using (Deadline.Enter(null))
            Progress?.Invoke(step);
    }

    /// <summary>Tries once more for the true error of the last step, whose iterate this is.</summary>
    public void CompleteLastStep(Iterate u)
    {
        if (history[^1] is { TrueError: null } last)
            history[^1] = last with { TrueError = Measure(u, last.ErrorEstimate, Deadline.After(Stop.TrueErrorGrace)) };
    }

    private double? Measure(Iterate u, double estimate, Deadline until)
    {
        if (TrueError is null)
            return null;
        double start = Deadline.Elapsed;
        until = NeedsTrueErrors ? Deadline.OnlyCancellation() : until;
        double? error = Stop.Attempt<double?>(until, () => TrueError(u, estimate));
        TrueErrorSeconds += Deadline.Elapsed - start;
        return error;
    }
}
