using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>Runs the solves of all experiments under the same limits, and reports on each as it ends.</summary>
internal sealed class Laboratory(TextWriter progress, CancellationToken cancellation)
{
    public const double DefaultSeconds = 20;

    /// <summary>The time limit of each run.</summary>
    public double MaxSeconds { get; init; } = DefaultSeconds;

    /// <summary>A limit on every run, beside those that experiments set.</summary>
    public long? MaxCoefficients { get; init; }

    /// <summary>Whether the experiments that are scaled down by default run at the papers' sizes.</summary>
    public bool Full { get; init; }

    public CancellationToken Cancellation => cancellation;

    /// <summary>Solves an example. Unless told otherwise, theory expects the best rate of the order used.</summary>
    /// <exception cref="OperationCanceledException">The user interrupted it.</exception>
    public Run Solve(string label, Example example, SolverOptions options, Rate? theory = null)
    {
        // One thread, so that times do not depend on how well a scheme happens to spread over cores.
        options = options with
        {
            Threads = 1,
            MaxSeconds = MaxSeconds,
            MaxCoefficients = new[] { options.MaxCoefficients, MaxCoefficients }.Min(),
        };

        // A curve needs a first point and true errors, so the limit applies from that point on, and leaves their time out.
        var deadline = new Deadline(seconds: null, cancellation: cancellation);
        var control = new SolveControl(deadline)
        {
            NeedsTrueErrors = true,
            Progress = step => deadline.Limit = MaxSeconds + (deadline.Elapsed - step.Seconds),
        };
        Solution solution = example.Problem.SolveUnder(control, options);
        cancellation.ThrowIfCancellationRequested();

        var run = new Run(label, example, solution, theory ?? example.BestRate(solution.Options.Order!.Value));
        string ending = solution.Status == SolverStatus.Converged ? "" : $" ({run.Ending})";
        string error = double.IsNaN(run.Error) ? $"estimate {solution.ErrorEstimate:0.0e0}" : $"error {run.Error:0.0e0}";
        progress.WriteLine(
            $"  {label}: {error} with {solution.Coefficients} unknowns, {solution.Seconds:0.00} s{ending}");
        return run;
    }

    /// <summary>Runs a scheme of the library, which heeds the time limit through its token.</summary>
    /// <exception cref="OperationCanceledException">The user interrupted it.</exception>
    public SolverStatus Limit(string label, Func<CancellationToken, SolverStatus> solve)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(Math.Min(MaxSeconds, 1e6)));
        SolverStatus status = solve(limit.Token);
        cancellation.ThrowIfCancellationRequested();
        status = status == SolverStatus.Cancelled ? SolverStatus.TimeLimit : status;
        progress.WriteLine($"  {label}: {Keyword.Of(status)}");
        return status;
    }
}
