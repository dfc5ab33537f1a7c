using System.Reflection;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

[NonParallelizable]
public class ReadmeTests
{
    private static readonly string Readme = Text("README.md");

    [Test]
    public void TheProgramIsTheExampleAndShort()
    {
        Assert.That(Snippet("csharp"), Is.EqualTo(Text("Program.cs")));
        Assert.That(Snippet("csharp").Count('\n'), Is.LessThanOrEqualTo(15));
    }

    [Test]
    public void TheProgramAgreesWithTheSameProblemAsAFormula()
    {
        Solution expected = new Problem(Shapes.LShape) { Source = Formula.Parse("sin(3*x)*exp(y)") }.Solve(new() { Tolerance = 1e-5, Order = 4 });
        using var output = new StringWriter();
        TextWriter console = Console.Out;
        Console.SetOut(output);
        try
        {
            Assembly.Load("HelloPoisson").EntryPoint.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }

        Assert.That(output.ToString(), Does.StartWith("Converged").And.Contain($"= {expected.ValueAt(-0.5, -0.5):F6}"));
    }

    [Test]
    public void TheProblemFileSolves()
    {
        var file = ProblemFile.Parse(Snippet("toml"));
        Solution u = file.Problem.Solve(file.Options);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Energy, Is.EqualTo(Shapes.LShapeEnergy).Within(1e-10 * Shapes.LShapeEnergy));
    }

    private static string Text(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Texts", name));

    private static string Snippet(string language) => Readme.Split($"```{language}\n")[1].Split("```")[0];
}
