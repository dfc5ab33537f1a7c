using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The planes that are read off a formula within a box.</summary>
public class SwitchTests
{
    [TestCase("if(x < 0.3, 1, 2)", new[] { 0.3 })]
    [TestCase("if(0.1 + 0.2 > x - 0.4, 1, 2)", new[] { 0.7 })]
    [TestCase("abs(2*x - 1) < 0.5", new[] { 0.25, 0.75 })]
    [TestCase("floor(x/0.4)", new[] { 0.4, 0.8 })]
    [TestCase("mod(-x*2, 1) < 0.5", new[] { 0.25, 0.5, 0.75 })]
    [TestCase("sign(0.6 - x) * y", new[] { 0.6 })]
    [TestCase("min(x, y) < 0.2", new[] { 0.2 })]
    [TestCase("0.2 < x < 0.4 and y > 2", new double[0])]
    [TestCase("if(y < 2, x, x < 0.5)", new double[0])]
    [TestCase("hypot(x, y) < 0.5", new double[0])]
    public void PlanesAcrossX(string formula, double[] expected)
    {
        List<AxisPlane> planes = [];
        Formula.Parse(formula).AddSwitches([(0, 1), (0, 1)], planes);
        IEnumerable<double> found = planes.Where(plane => plane.Axis == 0).Select(plane => plane.Position);
        Assert.That(found.Distinct().Order(), Is.EqualTo(expected).Within(2e-16));
    }
}
