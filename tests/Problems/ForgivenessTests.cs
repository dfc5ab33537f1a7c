using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Comparisons that forgive round-off, as in the place of a boundary condition.</summary>
public class ForgivenessTests
{
    private static readonly Box Unit = new((0, 1), (0, 1));

    [TestCase("x == 0.1 + 0.2", 1)]
    [TestCase("x >= 0.3 and x <= 0.3", 1)]
    [TestCase("x < 0.3 or x > 0.3 or x != 0.3", 0)]
    [TestCase("x*1000 == 300", 1)]
    [TestCase("x/1e20 == 3e-21", 1)]
    [TestCase("abs(x - 0.1) == 0.2", 1)]
    [TestCase("x - 0.3 == 0", 1)]
    [TestCase("min(x, y) >= 0.3", 1)]
    [TestCase("hypot(x, y - 0.1) == 0.5", 1)]
    [TestCase("if(x <= 0.3, y, 0) == 0.5", 1)]
    [TestCase("exp(100*x) < 1e14", 1)]
    [TestCase("sqrt(abs(x - 0.3)) < 1", 1)]
    [TestCase("x == 0.3 + 1e-13", 0)]
    public void RoundOffDecidesNothing(string text, int expected)
    {
        Formula formula = Formula.Parse(text).Forgiving(Unit);
        foreach (double x in new[] { 0.3, 0.1 + 0.2, 0.7 - 0.4 })
        {
            Assert.That(formula.ValueAt([x, 0.5]), Is.EqualTo(expected));
            Assert.That(formula.Enclose([(x, x), (0.5, 0.5)])!.Value.Contains((expected, expected)));
        }
    }

    [TestCase(0, 1e-9)]
    [TestCase(0, 1e12)]
    [TestCase(1e6, 1e-2)]
    public void TheSlackScalesWithTheDomain(double origin, double size)
    {
        double side = origin + 0.3 * size;
        Formula formula = Formula.Parse(FormattableString.Invariant($"x == {side}")).Forgiving(new Box((origin, origin + size)));
        Assert.That(formula.ValueAt([Math.BitIncrement(Math.BitIncrement(side))]), Is.EqualTo(1));
        Assert.That(formula.ValueAt([side + 1e-5 * size]), Is.Zero);
    }

    [TestCase("not (x - 0.3)", 0)]
    [TestCase("1 and x - 0.3", 1)]
    [TestCase("if(x - 0.3, 1, 0)", 1)]
    public void TestsOfTruthStayExact(string text, int expected) =>
        Assert.That(Formula.Parse(text).Forgiving(Unit).ValueAt([0.1 + 0.2, 0]), Is.EqualTo(expected));

    [Test]
    public void PlanesStayWhereTheyWereWritten()
    {
        List<AxisPlane> planes = [];
        Formula formula = Formula.Parse("y == 0.1 + 0.2 and abs(x - 0.5) <= 0.25").Forgiving(Unit);
        formula.AddSwitches([(0, 1), (0.3, 0.3)], planes);
        Assert.That(planes, Is.EquivalentTo(new[] { new AxisPlane(0, 0.25), new AxisPlane(0, 0.75) }));
    }

    [TestCase("y == 0.1 + 0.2 and x >= 0.4", "y == 0.3 and x >= 0.4")]
    [TestCase("min(x, y) >= 0.1 + 0.2", "min(x, y) >= 0.3")]
    [TestCase("x == 0.1 + 0.2 - 0.3", "x == 0")]
    [TestCase("x > 0 and x < 1e-9 and y < 0.1 + 0.2", "x > 0 and x < 1e-9 and y < 0.3")]
    public void ConditionsHoldWhereTheyAreMeant(string sloppy, string exact)
    {
        Domain domain = Shapes.Boxes([0, 1, 0, 0.3]);
        double Energy(Formula where) => new Problem(domain)
        {
            Source = 1,
            Reaction = 1,
            Diffusion = Formula.Parse("if(x < 1e-9, 2, 1)"),
            Boundary = [new() { Neumann = 0 }, new() { Where = where, Robin = 100 }],
        }.Solve(new() { Tolerance = 1e-2 }).Energy!.Value;
        double expected = Energy(Formula.Parse(exact));
        Assert.That(Energy(Formula.Parse(sloppy)), Is.EqualTo(expected).Within(1e-12));
    }
}
