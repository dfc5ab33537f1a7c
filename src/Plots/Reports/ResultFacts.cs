using Frames.Adaptive;
using Frames.Problems;
using static Frames.Plots.NumberFormat;

namespace Frames.Plots;

/// <summary>The answers of a solve, each with the digits that its error estimate supports.</summary>
internal sealed class ResultFacts
{
    private readonly Outcome outcome;
    private readonly double relativeError;

    /// <summary>The energy norm bounds no single value. As a rule they are as accurate, relative to their range.</summary>
    private readonly double? valueError;

    private ResultFacts(Outcome outcome)
    {
        this.outcome = outcome;
        SolverStep last = outcome.History[^1];
        relativeError = last.Norm > 0 ? last.ErrorEstimate / last.Norm : 0;
        valueError = outcome.Solution is Solution solution ? relativeError * Spread(solution) : null;
    }

    public static IEnumerable<(string Label, string Text)> Of(Outcome outcome)
    {
        var facts = new ResultFacts(outcome);
        return [.. facts.OfSolution(), .. facts.OfCoupling(), .. facts.AtProbes()];
    }

    public static string Point(IEnumerable<double> coordinates, string format = "g6") =>
        $"({string.Join(", ", coordinates.Select(x => Show(x + 0.0, format)))})";

    /// <summary>The range of the values; or where that is infinite, the distance of the mean from the other end.</summary>
    private static double? Spread(Solution solution)
    {
        double least = solution.Minimum.Value, greatest = solution.Maximum.Value;
        if (double.IsFinite(greatest - least))
            return greatest - least;
        return double.IsNaN(least) ? null : Stop.Attempt<double?>(Deadline.Current, () => Deviation(solution));
    }

    private static double Deviation(Solution solution)
    {
        double volume = solution.Integrate((_, _, _) => 1), mean = solution.Integral() / volume;
        return Math.Sqrt(solution.Integrate((_, u, _) => (u - mean) * (u - mean)) / volume);
    }

    private static string Name(string name) => Spelling.OneLine(name, 60);

    private static string Flow(double flow, double? error) =>
        !double.IsFinite(flow) ? double.IsNaN(flow) ? "infinite both ways" : Within(flow, null)
        : $"{Within(flow, error)} ± {Show(error, "0e+00")}";

    private IEnumerable<(string, string)> OfSolution()
    {
        if (outcome.Solution is not Solution solution)
            yield break;
        string of = solution.IsFlow ? " of ψ" : "";
        yield return ($"minimum{of}", Placed(solution.Minimum));
        yield return ($"maximum{of}", Placed(solution.Maximum));
        foreach ((string name, BoundaryResult boundary) in solution.Boundaries)
        {
            string flow = boundary.Flow is double value ? $"flow {Flow(value, boundary.FlowError)}, " : "";
            string values = boundary.Area > 0 ? $", {Values(boundary.Mean, boundary.Minimum, boundary.Maximum)}" : "";
            yield return ($"boundary {Name(name)}", $"{flow}area {Show(boundary.Area, "g6")}{values}");
        }

        foreach ((string name, RegionResult region) in solution.Regions)
        {
            string values = region.Volume > 0 ? $", {Values(region.Mean, region.Minimum, region.Maximum)}" : "";
            yield return ($"region {Name(name)}", $"volume {Show(region.Volume, "g6")}{values}");
        }
    }

    private IEnumerable<(string, string)> OfCoupling() =>
        from coupling in new[] { outcome.Coupling }.OfType<Coupling>()
        from through in coupling.Names
        from driven in coupling.Names
        let entry = coupling[through, driven]
        let isUnknown = double.IsNaN(entry) && coupling.Status != SolverStatus.Converged
        let text = isUnknown ? "unknown" : Flow(entry, coupling.ErrorOf(through, driven))
        select ($"coupling {Name(through)}, {Name(driven)}", text);

    private IEnumerable<(string, string)> AtProbes() => outcome.Probes.Select((probe, i) =>
    {
        if (outcome.Velocities?[i] is not (double x, double y))
            return ($"u{Point(probe.At, "g10")}", Within(probe.Value, valueError));
        double? speedError = valueError / Math.Min(Extent(0), Extent(1));
        return ($"v{Point(probe.At, "g10")}", $"({Within(x, speedError)}, {Within(y, speedError)})");
    });

    /// <summary>A smooth extreme is flat, so its place is known only to the root of the error.</summary>
    private string Placed(Extremum extremum)
    {
        if (double.IsNaN(extremum.Value))
            return "unknown";
        IEnumerable<string> coordinates = extremum.At.Select((x, axis) =>
            Show(x + 0.0, "g6").Length <= 6 ? Show(x + 0.0, "g6") : Within(x, 0.1 * Math.Sqrt(relativeError) * Extent(axis)));
        return $"{Within(extremum.Value, valueError)} at ({string.Join(", ", coordinates)})";
    }

    private double Extent(int axis) => outcome.Solution?.Domain.Patches.Max(patch => patch[axis].Length) ?? 1;

    private string Values(double mean, Extremum minimum, Extremum maximum) =>
        $"mean {Within(mean, valueError)}, from {Within(minimum.Value, valueError)} to {Within(maximum.Value, valueError)}";
}
