using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Plots;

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

    /// <summary>The solution, for its extremes and its named parts.</summary>
    public Solution? Solution { get; init; }

    public Coupling? Coupling { get; init; }

    /// <summary>Whether a point lies where the tolerance does not hold.</summary>
    public bool IsNearSingularity(IReadOnlyList<double> point) => (Solution?.Neighbourhoods ?? []).Any(near =>
        near.Place.Zip(point).All(pair => Math.Max(pair.First.Lower - pair.Second, pair.Second - pair.First.Upper) < near.Radius));

    public static Outcome Of(string? title, Solution solution, IReadOnlyList<IReadOnlyList<double>> probes) => new(
        title,
        solution.Status,
        solution.Options,
        solution.History,
        [.. probes.Select(at => (at, solution.ValueAt([.. at])))])
    {
        Solution = solution,
        Velocities = solution.IsFlow ? [.. probes.Select(at => solution.VelocityAt(at[0], at[1]))] : null,
    };
}
