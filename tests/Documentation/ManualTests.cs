using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Documentation;

/// <summary>Every snippet of the manual works.</summary>
[Parallelizable(ParallelScope.All)]
public class ManualTests
{
    private static readonly string Texts = Path.Combine(AppContext.BaseDirectory, "Texts");

    private static IEnumerable<string> Pages => Directory.GetFiles(Texts, "*.md").Select(Path.GetFileName).Order();

    [TestCaseSource(nameof(Pages))]
    public void ItsCodeIsCompiledAndItsProblemsSolve(string page)
    {
        HashSet<string> compiled = [.. Directory.GetFiles(Texts, "*.cs", SearchOption.AllDirectories)
            .SelectMany(File.ReadLines).Select(line => line.Trim())];
        IEnumerable<string> lines = Snippets(page, "csharp").SelectMany(code => code.Split('\n')).Select(line => line.Trim());
        Assert.That(lines.Where(line => !compiled.Contains(line)), Is.Empty);

        foreach (ProblemFile file in Snippets(page, "toml").Select(text => ProblemFile.Parse(text)))
            Assert.That(file.Problem.Solve(file.Options with { Tolerance = 3e-2 }).Status, Is.EqualTo(SolverStatus.Converged));
    }

    private static IEnumerable<string> Snippets(string page, string language) =>
        File.ReadAllText(Path.Combine(Texts, page)).Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);
}
