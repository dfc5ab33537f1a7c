using System.Globalization;
using static Frames.Benchmarks.Published;

namespace Frames.Benchmarks;

/// <summary>
/// Frames against deal.II's adaptive finite elements: seconds on one thread until the true energy error is met.
/// </summary>
internal static class Comparison
{
    private const int Runs = 7;

    public static void Print()
    {
        Execute("cmake", $"-S benchmarks/dealii -B {Folder}/dealii -DCMAKE_BUILD_TYPE=Release");
        Execute("cmake", $"--build {Folder}/dealii");
        Console.WriteLine(
            "| Problem | Error | deal.II's best | Unknowns | Seconds | Frames: coefficients | Seconds | Ratio "
            + "| Until certified | Ratio | Short-support | Ratio |");
        Console.WriteLine("|---|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        const string LShape = "{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }";
        Compare("L, f = 1", "lshape one", LShape, "1", 0.2140758026865);
        Compare("T, f = 1", "tee one", "{ x = [0, 3], y = [2, 3] }, { x = [1, 2], y = [0, 2] }", "1", null);
        Compare("L, f = sin 3x · eʸ", "lshape formula", LShape, "sin(3*x)*exp(y)", null);
    }

    private static void Compare(string name, string peerProblem, string boxes, string source, double? reference)
    {
        string file = $"{Folder}/problem.toml";
        File.WriteAllText(file, $"boxes = [{boxes}]\nsource = \"{source}\"\n");

        // Where no reference is known, a far tighter solve gives one;
        // the peer could not reach its tolerance if that were too high.
        double energy = reference ?? Solve(file, "--abs-tol 1e-8")[^1].Energy;
        foreach (double error in new[] { 1e-4, 1e-5, 1e-6 })
        {
            Step Met(Step[] history) => history.First(step => energy - step.Energy <= error * error);
            Step Peer((int Degree, double Theta) setting)
            {
                string arguments = $"{setting.Degree} {error} direct {setting.Theta} {peerProblem} {energy:R}";
                string[] last = Execute($"{Folder}/dealii/lshape", arguments).Trim().Split('\n')[^1].Split(' ');
                long unknowns = long.Parse(last[0], CultureInfo.InvariantCulture);
                return new Step(unknowns, energy, double.Parse(last[2], CultureInfo.InvariantCulture));
            }

            IEnumerable<(int, double)> settings =
                from degree in new[] { 3, 4, 5 }
                where degree > 3 || error > 1e-6
                from theta in new[] { 0.7, 0.85, 0.93 }
                select (degree, theta);
            // The better of two runs, lest noise pick a poor setting.
            (int Degree, double Theta) best = settings.MinBy(setting => Math.Min(Peer(setting).Seconds, Peer(setting).Seconds));

            // Taking turns spreads the machine's noise over all three.
            string flags = $"--abs-tol {error} --threads 1";
            (Step Peer, Step[] Ours, Step[] Wavelets)[] runs = [.. Enumerable.Range(0, Runs)
                .Select(_ => (Peer(best), Solve(file, flags), Solve(file, flags + " --basis short-support")))];
            Step peer = Median(runs.Select(run => run.Peer)), ours = Median(runs.Select(run => Met(run.Ours)));
            Step certified = Median(runs.Select(run => run.Ours[^1])), wavelets = Median(runs.Select(run => Met(run.Wavelets)));
            string Cells(Step step) => $"{step.Seconds:F3} | {peer.Seconds / step.Seconds:F1}";
            Console.WriteLine(
                $"| {name} | {error:0e0} | Q{best.Degree}, θ = {best.Theta} | {peer.Unknowns:N0} | {peer.Seconds:F3} "
                + $"| {ours.Unknowns:N0} | {Cells(ours)} | {Cells(certified)} | {Cells(wavelets)} |");
        }
    }
}
