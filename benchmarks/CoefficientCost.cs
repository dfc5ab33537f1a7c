using static Frames.Benchmarks.Published;

namespace Frames.Benchmarks;

/// <summary>What a diffusion and Dirichlet data add to the time for each coefficient, on the L-shape with source 1.</summary>
internal static class CoefficientCost
{
    private const int Rounds = 21;

    private const string Flags = "--order 4 --tol 1e-7 --threads 1";

    private const string LShape = "boxes = [{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }]\nsource = 1\n";

    /// <summary>The first is the one that the others are measured against.</summary>
    private static readonly (string Name, string Lines)[] Cases =
    [
        ("Plain", ""),
        ("Diffusion 2", "diffusion = 2"),
        ("Dirichlet data sin(x + 2y)", "[[boundary]]\ndirichlet = 'sin(x + 2*y)'"),
        ("Diffusion 1 + x² + sin(3y)/2", "diffusion = '1 + x^2 + sin(3*y)/2'"),
    ];

    public static void Print()
    {
        string[] files = [.. Cases.Select((_, i) => $"{Folder}/coefficients-{i}.toml")];
        foreach ((int i, string file) in files.Index())
            File.WriteAllText(file, $"{LShape}{Cases[i].Lines}\n");

        // The cases take turns and are compared within a round, so that a drift in the machine's speed cancels.
        Step[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(files, Measure))];
        Console.WriteLine("| Problem | Coefficients | Seconds | ns a coefficient | Ratio to plain |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        for (int i = 0; i < Cases.Length; i++)
        {
            Step median = Median(rounds.Select(round => round[i]));
            double ratio = rounds.Select(round => Cost(round[i]) / Cost(round[0])).Order().ElementAt(Rounds / 2);
            Console.WriteLine(
                $"| {Cases[i].Name} | {median.Unknowns:N0} | {median.Seconds:F3} | {1e9 * Cost(median):F0} | {ratio:F2} |");
        }
    }

    /// <summary>
    /// The faster of two runs in a row. A virtual machine takes longer to hand out memory that the last process did not use,
    /// which would count against whichever case follows a smaller one.
    /// </summary>
    private static Step Measure(string file) => new[] { Converge(file), Converge(file) }.MinBy(run => run.Seconds);

    /// <summary>The last step. A solve that misses the tolerance ends the benchmark.</summary>
    private static Step Converge(string file) => History(Execute(Published.Program, $"solve {file} --json {Flags}"))[^1];

    private static double Cost(Step step) => step.Seconds / step.Unknowns;
}
