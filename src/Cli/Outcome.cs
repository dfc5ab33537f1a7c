using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>Everything that the reports say about one solve.</summary>
internal sealed record Outcome(
    string? Title,
    SolverStatus Status,
    SolverOptions Options,
    IReadOnlyList<SolverStep> History,
    IReadOnlyList<(IReadOnlyList<double> At, double Value)> Probes)
{
    /// <summary>For a flow, what is reported at the probes in place of their values.</summary>
    public IReadOnlyList<(double X, double Y)>? Velocities { get; init; }

    public static Outcome Of(ProblemFile file, Solution solution) => new(
        file.Title,
        solution.Status,
        solution.Options,
        solution.History,
        [.. file.Probes.Select(at => (at, solution.ValueAt([.. at])))])
    {
        Velocities = file.Problem.IsFlow ? [.. file.Probes.Select(at => solution.VelocityAt(at[0], at[1]))] : null,
    };
}
