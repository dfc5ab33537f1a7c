using static Frames.Benchmarks.Published;

namespace Frames.Benchmarks;

/// <summary>Time, memory and threads for whole solves of the L-shape at order 2, from 10⁵ to 10⁶ coefficients.</summary>
internal static class Scaling
{
    private const int Runs = 25;

    public static void Print()
    {
        long runtime = Measure("--tol 0.9 --threads 1").Bytes;
        Console.WriteLine(
            "| Coefficients | Seconds | ns a coefficient | Bytes a coefficient | Seconds on 2 threads | Speed-up "
            + "| Two processes |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|");
        foreach (int limit in new[] { 200_000, 2_000_000, 2_500_000 })
        {
            string flags = $"--order 2 --tol 1e-9 --max-coefficients {limit} --threads ";
            ((Step Last, long Bytes) One, (Step Last, long Bytes) Two, Step[] Pair)[] runs =
                [.. Enumerable.Range(0, Runs).Select(_ => (Measure(flags + 1), Measure(flags + 2), SideBySide(flags + 1)))];
            Step one = Median(runs.Select(run => run.One.Last)), two = Median(runs.Select(run => run.Two.Last));
            long bytes = runs.Max(run => Math.Max(run.One.Bytes, run.Two.Bytes)) - runtime;
            Console.WriteLine(
                $"| {one.Unknowns:N0} | {one.Seconds:F3} | {1e9 * one.Seconds / one.Unknowns:F0} | {bytes / one.Unknowns} "
                + $"| {two.Seconds:F3} | {one.Seconds / two.Seconds:F2} "
                + $"| {2 * one.Seconds / Median(runs.SelectMany(run => run.Pair)).Seconds:F2} |");
        }
    }

    /// <summary>Two separate processes at once show what the machine's second core is worth.</summary>
    private static Step[] SideBySide(string flags)
    {
        Step Last() => Solve("examples/lshape.toml", flags)[^1];
        Task<Step> other = Task.Run(Last);
        return [Last(), other.GetAwaiter().GetResult()];
    }

    /// <summary>The last step, and the peak resident memory.</summary>
    private static (Step Last, long Bytes) Measure(string flags)
    {
        (Outcome outcome, long bytes) = ReportWithMemory("examples/lshape.toml", flags);
        return (outcome.History[^1], bytes);
    }
}
