using System.Text.Json;
using Frames.Plots;

namespace Frames.Tests.Cli;

[Parallelizable(ParallelScope.All)]
public class ResultTests
{
    /// <summary>Resistances of 1 and 1/3 in series.</summary>
    private const string Wall = """
        region = [{ name = "brick", x = [0, 1] }, { name = "tile", x = [1, 2], diffusion = 3 }]
        boundary = [
          { name = "lost", where = "x == 0", dirichlet = 5 },
          { name = "in", where = "x == 0", dirichlet = 20 },
          { name = "out", where = "x == 2", dirichlet = 0 },
        ]
        """;

    [Test]
    public void JsonHasTheFiguresAndTheMatrix()
    {
        Invocation run = Invocation.Solve(Wall, "--json --coupling");
        JsonElement json = JsonDocument.Parse(run.Output).RootElement;
        double At(params string[] path) => path.Aggregate(json, (element, name) => element.GetProperty(name)).GetDouble();
        Assert.That(run.Code, Is.Zero);
        Assert.That(run.Error, Does.Contain("warning: boundary condition 1 ('lost') has no effect"));
        Assert.That(
            new[] { At("maximum", "value"), At("boundaries", "in", "flow"), At("regions", "tile", "mean"),
                At("coupling", "in", "out") },
            Is.EqualTo(new[] { 20, 15, 2.5, -0.75 }).Within(1e-9));
        Assert.That(json.GetProperty("minimum").GetProperty("at")[0].GetDouble(), Is.EqualTo(2));
    }

    [Test]
    public void AnInfiniteFlowIsNoNumber()
    {
        const string Hot = "boxes = [{ x = [0, 1], y = [0, 1] }]\nboundary = [{ name = 'hot', where = 'y == 1', dirichlet = 1 }]";
        JsonElement hot = JsonDocument.Parse(Invocation.Solve(Hot, "--json --tol 0.1").Output)
            .RootElement.GetProperty("boundaries").GetProperty("hot");
        Assert.That(hot.GetProperty("flow").ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(hot.GetProperty("flow_is_infinite").GetBoolean());
        Assert.That(Invocation.Solve(Hot, "--tol 0.1").Output,
            Does.Contain("flow +infinite").And.Contain("outside a neighbourhood of 0.02"));
    }

    [Test]
    public void CouplingNeedsANamedBoundary() => Assert.That(
        Invocation.Solve("boxes = [{ x = [0, 1] }]", "--coupling"),
        Has.Property("Code").EqualTo(2).And.Property("Error").Contains("has a name"));

    [TestCase(9.4914512, 3e-5, "9.49145")]
    [TestCase(-59.9912, 0.02, "-59.99")]
    [TestCase(273.9539, 0.4, "274.0")]
    [TestCase(12345.6, 300, "1.23e+04")]
    [TestCase(1.23456e-11, 2e-14, "1.235e-11")]
    [TestCase(1e-9, 1e-3, "0")]
    [TestCase(1.0 / 3, 0, "0.3333333333333")]
    public void NumbersEndAtTheDigitThatTheirErrorChanges(double value, double error, string shown) =>
        Assert.That(NumberFormat.Within(value, error), Is.EqualTo(shown));
}
