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
    public static Outcome Of(ProblemFile file, Solution solution) => new(
        file.Title,
        solution.Status,
        solution.Options,
        solution.History,
        [.. file.Probes.Select(at => (at, solution.ValueAt([.. at])))]);
}
