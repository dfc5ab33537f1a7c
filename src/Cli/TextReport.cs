using System.Globalization;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>A solution for people to read: a short table of steps, then a summary.</summary>
internal static class TextReport
{
    private const int MaxRows = 15;

    public static string Format(Outcome outcome)
    {
        string[] heading = string.IsNullOrWhiteSpace(outcome.Title)
            ? [] : [Spelling.OneLine(outcome.Title.ReplaceLineEndings(" "), 200), ""];
        return string.Join(Environment.NewLine, [.. heading, .. Table(outcome.History), "", .. Summary(outcome)]);
    }

    private static IEnumerable<string> Table(IReadOnlyList<SolverStep> history)
    {
        int rows = Math.Min(history.Count, MaxRows);
        int[] shown =
            [.. Enumerable.Range(0, rows).Select(row => (int)Math.Round(row * (history.Count - 1.0) / Math.Max(rows - 1, 1)))];
        string[]?[] all =
        [
            Column("step", i => Show(i + 1, "0")),
            Column("coefficients", i => Show(history[i].Coefficients, "0")),
            Column("level", i => Show(history[i].FinestLevel, "0")),
            Column("iterations", i => Show(history[i].Iterations, "0")),
            Column("estimate", i => Error(history[i].ErrorEstimate)),
            history[^1].TrueError is null ? null : Column("true error", i => Error(history[i].TrueError)),
            Column("seconds", i => Show(history[i].Seconds, "0.000")),
        ];
        string[][] columns = [.. all.OfType<string[]>()];
        return Enumerable.Range(0, rows + 1).Select(row => string.Join("  ", columns.Select(column => column[row])));

        string[] Column(string header, Func<int, string> cell)
        {
            string[] cells = [header, .. shown.Select(cell)];
            int width = cells.Max(text => text.Length);
            return [.. cells.Select(text => text.PadLeft(width))];
        }
    }

    private static IEnumerable<string> Summary(Outcome outcome)
    {
        (string Label, string Text)[] facts = Facts(outcome);
        int width = facts.Max(fact => fact.Label.Length);
        return facts.Select(fact => $"{fact.Label.PadRight(width)}  {fact.Text}");
    }

    /// <summary>The lines of the summary.</summary>
    public static (string Label, string Text)[] Facts(Outcome outcome)
    {
        SolverOptions options = outcome.Options;
        SolverStep last = outcome.History[^1];
        string moments = options.Moments is > 0 ? $", moments {options.Moments}" : "";
        string relative = last.Norm > 0 ? $" ({Error(last.ErrorEstimate / last.Norm)} relative)" : "";
        List<(string Label, string? Text)> lines =
        [
            ("status", Flags.Name(outcome.Status)),
            ("tolerance", Tolerances(options)),
            ("error estimate", $"{Error(last.ErrorEstimate)} in the energy norm{relative}"),
            ("true error", last.TrueError is null ? null : Error(last.TrueError)),
            ("energy", last.Energy is null ? null : Show(last.Energy, "g13")),
            ("coefficients", $"{last.Coefficients}, up to level {last.FinestLevel}"),
            ("method", $"{Flags.Name(options.Method)}, basis {Flags.Name(options.Basis)}, order {options.Order}{moments}"),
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

    private static string Error(double? value) => Show(value, "0.00e+00");

    private static string Show(double? value, string format) =>
        value is double number && double.IsFinite(number) ? number.ToString(format, CultureInfo.InvariantCulture) : "unknown";
}
