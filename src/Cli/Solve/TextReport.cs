using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;
using static Frames.Plots.NumberFormat;

namespace Frames.Cli;

/// <summary>A solution for people to read: a short table of steps, then a summary.</summary>
internal static class TextReport
{
    private const int MaxRows = 15;

    public static string Format(Outcome outcome)
    {
        string[] heading = string.IsNullOrWhiteSpace(outcome.Title)
            ? [] : [Spelling.OneLine(outcome.Title.ReplaceLineEndings(" "), 200), ""];
        return string.Join(Environment.NewLine, [.. heading, .. Table(outcome.History), "", .. SummaryLines(outcome)]);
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
            history.All(step => step.TrueError is null) ? null : Column("true error", i => Error(history[i].TrueError)),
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

    private static IEnumerable<string> SummaryLines(Outcome outcome)
    {
        (string Label, string Text)[] facts = Summary.Facts(outcome);
        int width = facts.Max(fact => fact.Label.Length);
        return facts.Select(fact => $"{fact.Label.PadRight(width)}  {fact.Text}");
    }
}
