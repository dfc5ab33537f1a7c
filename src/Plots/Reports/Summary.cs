using Frames.Adaptive;
using Frames.Problems;
using static Frames.Plots.NumberFormat;

namespace Frames.Plots;

/// <summary>The facts of a solve, as the report and the command list them.</summary>
internal static class Summary
{
    public static (string Label, string Text)[] Facts(Outcome outcome)
    {
        SolverOptions options = outcome.Options;
        SolverStep last = outcome.History[^1];
        string moments = options.Moments is > 0 ? $", moments {options.Moments}" : "";
        string relative = last.Norm > 0 ? $" ({Error(last.ErrorEstimate / last.Norm)} relative)" : "";
        List<(string Label, string? Text)> lines =
        [
            ("status", Keyword.Of(outcome.Status)),
            ("tolerance", Tolerances(options)),
            ("error estimate", $"{Error(last.ErrorEstimate)} in the energy norm{relative}"),
            ("true error", last.TrueError is null ? null : Error(last.TrueError)),
            ("energy", last.Energy is null ? null : Show(last.Energy, "g13")),
            ("coefficients", $"{last.Coefficients}, up to level {last.FinestLevel}"),
            ("method", $"{Keyword.Of(options.Method)}, basis {Keyword.Of(options.Basis)}, order {options.Order}{moments}"),
            ("time", $"{Show(last.Seconds, "0.000")} s"),
            .. outcome.Probes.Select((probe, i) => outcome.Velocities?[i] is (double x, double y)
                ? ($"v{Tuple(probe.At, "g10")}", Tuple([x, y], "g9"))
                : ($"u{Tuple(probe.At, "g10")}", Show(probe.Value, "g9"))),
        ];
        return [.. lines.Where(line => line.Text is not null).Select(line => (line.Label, line.Text!))];
    }

    private static string Tolerances(SolverOptions options)
    {
        (double? Value, string Kind)[] both = [(options.Tolerance, "relative"), (options.AbsoluteTolerance, "absolute")];
        return string.Join(
            " or ", both.Where(given => given.Value is not null).Select(given => $"{Error(given.Value)} {given.Kind}"));
    }

    private static string Tuple(IEnumerable<double> values, string format) =>
        $"({string.Join(", ", values.Select(value => Show(value, format)))})";
}
