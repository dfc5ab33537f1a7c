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
        near.Place.Zip(point).All(pair =>
            Math.Max(pair.First.Lower - pair.Second, pair.Second - pair.First.Upper) < near.Radius));

    /// <summary>The wall time of the whole run, without the true error's.</summary>
    public double Seconds { get; init; } = History[^1].Seconds;

    /// <summary>That of a run that was stopped while it read its problem.</summary>
    public static Outcome Unread(SolverStatus status, SolverOptions options, double seconds) =>
        new(Title: null, status, options, [SolverStep.Blank(seconds)], Probes: []);

    public static Outcome Of(string? title, Solution solution, IReadOnlyList<IReadOnlyList<double>> probes) => new(
        title,
        solution.Status,
        solution.Options,
        solution.History,
        [.. probes.Select(at => (at, solution.ValueAt([.. at])))])
    {
        Solution = solution,
        Seconds = solution.Seconds,
        Velocities = solution.IsFlow ? [.. probes.Select(at => solution.VelocityAt(at[0], at[1]))] : null,
    };
}
