using System.Globalization;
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
        Assert.That(Snippet("csharp"), Is.EqualTo(Text("HelloPoisson/Program.cs")));
        Assert.That(Snippet("csharp").Count('\n'), Is.LessThanOrEqualTo(15));
    }

    [Test]
    public void TheProgramAgreesWithTheSameProblemAsAFormula()
    {
        Solution expected = new Problem(Shapes.LShape) { Source = Formula.Parse("sin(3*x)*exp(y)") }
            .Solve(new() { Tolerance = 1e-5, Order = 4 });
        Assert.That(
            Examples.Run("HelloPoisson"), Does.StartWith("Converged").And.Contain($"= {expected.ValueAt(-0.5, -0.5):F6}"));
    }

    /// <summary>
    /// In the end only the L-shape's first eigenfunction is left, and each implicit step divides it by 1 + λ dt.
    /// </summary>
    [Test]
    public void HeatDecaysByTheFirstEigenvalue()
    {
        string[] lines = Examples.Run("Heat").Trim().Split('\n');
        double[] heat = [.. lines.Select(line => double.Parse(line.Split(' ')[^1], CultureInfo.CurrentCulture))];
        Assert.That(lines, Is.All.Contain("Converged"));

        // This combination cancels the next mode, whose eigenvalue is 2π².
        double First(Index n) => heat[n] - heat[n.GetOffset(heat.Length) - 1] / (1 + 0.1 * 2 * Math.PI * Math.PI);
        Assert.That((First(^2) / First(^1) - 1) / 0.1, Is.EqualTo(9.6397238).Within(0.1).Percent);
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
