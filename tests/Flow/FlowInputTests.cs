using System.Text.Json.Nodes;
using CsCheck;
using Frames.Tests.Cli;

namespace Frames.Tests.Flow;

/// <summary>Flow from the command line, and what it refuses.</summary>
public class FlowInputTests
{
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\n", Flow = "equation = 'navier-stokes'\n";

    [Test]
    public void ProbesGiveTheVelocity()
    {
        const string Text = Flow + Square + "viscosity = '1/50'\nexact = '(sin(pi*x)*sin(pi*y))^2 / pi'\nprobes = [[0.25, 0.5]]";
        JsonNode result = JsonNode.Parse(Invocation.Solve(Text, "--json").Output)!;
        Assert.That(result["probes"][0]["value"].AsArray().GetValues<double>(), Is.EqualTo(new double[] { 0, -1 }).Within(1e-4));
        Assert.That(result["energy"], Is.Null);
        Assert.That(Invocation.Solve(Text).Output, Does.Match(@"v\(0\.25, 0\.5\) +\(\S+, -(1\.000|0\.999)\d*\)"));
    }

    [Test]
    public void DivergenceSuggestsALargerViscosity()
    {
        var run = Invocation.Solve(Flow + Square + "viscosity = 1e-7\nforce = ['sin(7*y)', 'x^2']", "--order 3 --threads 1");
        Assert.That(run.Code, Is.EqualTo(3));
        Assert.That(run.Output, Does.Contain("diverged"));
        Assert.That(run.Error, Does.Contain("larger viscosity"));
    }

    [TestCase(Flow + "boxes = [{ x = [0, 1] }]", "2D only")]
    [TestCase(Flow + Square + "source = 1", "driven by a force")]
    [TestCase(Flow + Square + "diffusion = 2", "viscosity")]
    [TestCase(Flow + Square + "force = [1]", "one entry for each axis")]
    [TestCase(Flow + Square + "force = ['sqrt(-1 - x)', 0]", "the force along x is not a number")]
    [TestCase(Flow + Square + "viscosity = 0", "greater than 0")]
    [TestCase(Flow + Square + "[[boundary]]\nneumann = 0", "no flux")]
    [TestCase(Square + "force = [1, 0]", "belong to flow")]
    [TestCase(Flow + "boxes = [{x = [0, 3], y = [0, 1]}, {x = [0, 3], y = [2, 3]},"
        + "{x = [0, 1], y = [0, 3]}, {x = [2, 3], y = [0, 3]}]",
        "hole at (1, 1)")]
    public void BadInputIsRefused(string text, string cause)
    {
        var run = Invocation.Solve(text);
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [Test]
    public void SlitsAndPointsAreHolesUnlessTheyReachTheShore()
    {
        Assert.That(Holes.Find(Shapes.Named("slit")), Is.Null);
        Assert.That(Holes.Find(Shapes.Patches([0, 3, 0, 1], [0, 3, 1, 2], [0, 1, 0, 2], [2, 3, 0, 2])),
            Is.EqualTo(new double[] { 1, 1 }));
        Assert.That(Holes.Find(Shapes.Patches([0, 2, 0, 1], [0, 2, 1, 2], [0, 1, 0, 2], [1, 2, 0, 2])),
            Is.EqualTo(new double[] { 1, 1 }));
    }

    /// <summary>A union of cells has a hole if it has more parts than its Euler characteristic.</summary>
    [Test]
    public void HolesObeyEulersFormula() => Gen.Int[0, 3].Array[25].Where(cells => cells.Any(cell => cell > 0)).Sample(cells =>
    {
        bool Has(int x, int y) => x is >= 0 and < 5 && y is >= 0 and < 5 && cells[5 * y + x] > 0;
        (int X, int Y)[] all = [.. Enumerable.Range(0, 25).Select(i => (X: i % 5, Y: i / 5)).Where(c => Has(c.X, c.Y))];
        int euler = all.Length - all.Count(c => Has(c.X + 1, c.Y)) - all.Count(c => Has(c.X, c.Y + 1))
            + all.Count(c => Has(c.X + 1, c.Y) && Has(c.X, c.Y + 1) && Has(c.X + 1, c.Y + 1));

        HashSet<(int, int)> seen = [];
        bool Fill(int x, int y) =>
            Has(x, y) && seen.Add((x, y)) && (Fill(x + 1, y) | Fill(x - 1, y) | Fill(x, y + 1) | Fill(x, y - 1) | true);
        Domain domain = Shapes.Boxes([.. all.Select(c => new double[] { c.X, c.X + 1, c.Y, c.Y + 1 })]);
        return Holes.Find(domain) is not null == all.Count(c => Fill(c.X, c.Y)) > euler;
    }, seed: "0N0XIzNsQ0O2", iter: 200, threads: 1);
}
