using System.Globalization;
using static Frames.Benchmarks.Published;

namespace Frames.Benchmarks;

/// <summary>
/// Frames against hp finite elements on grids that were graded knowing the answer. Errors are true, relative and in the
/// energy norm. The peer's time is that of one solve with no estimate. Frames gets the error as its tolerance and one
/// thread, and its time is that of the first step which meets the error.
/// </summary>
internal static class HpComparison
{
    private const string Source = "benchmarks/hp", Build = Folder + "/hp";

    private const int LimitSeconds = 20;

    /// <summary>A run that takes longer is not repeated.</summary>
    private const double LongSeconds = 2;

    /// <param name="wanted">Rows as PROBLEM or PROBLEM:ERROR. None stands for all.</param>
    public static void Print(string[] wanted)
    {
        Row[] rows = Select([.. File.ReadLines($"{Source}/settings.csv").Skip(1).Select(Row.Parse)], wanted);
        Execute("cmake", $"-S {Source} -B {Build}");
        Execute("cmake", $"--build {Build}");
        Console.WriteLine(
            "| Problem | Error | hp: unknowns | Seconds | Frames: coefficients | Seconds | Until certified | Ratio |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
        foreach (Row row in rows)
        {
            Step peer = BestOfThree(() => Peer(row), step => step.Seconds);
            (Step? met, double? certified) = BestOfThree(() => Ours(row), run => run.Met?.Seconds ?? double.PositiveInfinity);
            Console.WriteLine(
                $"| {row.Problem} | {row.Error} | {peer.Unknowns:N0} | {peer.Seconds:F4} | {Cell(met?.Unknowns, "N0")} "
                + $"| {Cell(met?.Seconds, "F4")} | {Cell(certified, "F4")} | {Cell(peer.Seconds / met?.Seconds, "G3")} |");
        }
    }

    private static Row[] Select(Row[] rows, string[] wanted)
    {
        if (wanted.FirstOrDefault(name => !rows.Any(row => row.Matches(name))) is { } unknown)
            throw new InvalidOperationException($"no row '{unknown}'; see {Source}/settings.csv");
        return wanted.Length == 0 ? rows : [.. rows.Where(row => wanted.Any(row.Matches))];
    }

    private static Step Peer(Row row)
    {
        double[] printed = [.. Execute($"{Build}/hp", $"{row.Stem}.hp {row.Options}").Split(' ').Select(Number)];
        var step = new Step((long)printed[0], printed[1], printed[2]);
        return row.IsMetBy(step) ? step : throw new InvalidOperationException($"the peer misses its error on {row.Name}");
    }

    /// <summary>The first step that meets the error, and the seconds until convergence; null where that never came.</summary>
    private static (Step? Met, double? Certified) Ours(Row row)
    {
        Outcome run = Report($"{row.Stem}.toml", $"--tol {row.Error} --threads 1 --max-seconds {LimitSeconds} --quiet");
        int first = Array.FindIndex(run.History, row.IsMetBy);
        return first < 0 ? (null, null) : (run.History[first], run.Status == "converged" ? run.Result.Seconds : null);
    }

    private static T BestOfThree<T>(Func<T> measure, Func<T, double> seconds)
    {
        T first = measure();
        return seconds(first) > LongSeconds ? first : new[] { first, measure(), measure() }.MinBy(seconds)!;
    }

    private static string Cell(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "–";

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A line of settings.csv: the error to meet, the exact energy, and the peer's options.</summary>
    private sealed record Row(string Problem, string Error, double Energy, string Options)
    {
        public string Name => $"{Problem}:{Error}";

        /// <summary>The path of the problem's two files, without the extension.</summary>
        public string Stem => $"{Source}/problems/{Problem}";

        public static Row Parse(string line)
        {
            string[] cells = line.Split(',');
            return new Row(cells[0], cells[1], Number(cells[2]), cells[3]);
        }

        public bool Matches(string name) => name == Problem || name == Name;

        public bool IsMetBy(Step step) => Math.Sqrt(Math.Abs(1 - step.Energy / Energy)) <= Number(Error);
    }
}
