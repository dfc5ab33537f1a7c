using Frames.Problems;

namespace Frames.Tests.Problems;

public class FormulaDerivativeTests
{
    private const string Poisson = "r^(2/3) * sin(2*t/3)";
    private const string Plate =
        "r^(1 + p)*(sp*(cos((p - 1)*t) - cos((p + 1)*t)) - cp*(sin((p - 1)*t)/(p - 1) - sin((p + 1)*t)/(p + 1)))";

    /// <summary>The corner of the L-shape, and two spellings of a cut-off that is 1 below r = 0.01 and 0 above 0.99.</summary>
    private static readonly Dictionary<string, string> Corner = new()
    {
        ["r"] = "hypot(x, y)",
        ["t"] = "mod(atan2(y, x) - pi/2, 2*pi)",
        ["outer"] = "if(r < 0.99, exp(-1/(0.99 - r)^2), 0)",
        ["cut"] = "outer / (outer + if(r > 0.01, exp(-1/(r - 0.01)^2), 0))",
        ["clipped"] = "exp(-1/max(0.99 - r, 0)^2) / (exp(-1/max(0.99 - r, 0)^2) + exp(-1/max(r - 0.01, 0)^2))",
        ["p"] = "0.544483736782464",
        ["sp"] = "sin((p - 1)*1.5*pi)/(p - 1) - sin((p + 1)*1.5*pi)/(p + 1)",
        ["cp"] = "cos((p - 1)*1.5*pi) - cos((p + 1)*1.5*pi)",
    };

    [TestCase("sin(x*y) + cos(x - y) + tan(x/y)")]
    [TestCase("asin(x*y) + 2*acos(x - y) + atan(x/y)")]
    [TestCase("sinh(x*y) + cosh(x - y) + tanh(x/y)")]
    [TestCase("exp(-x*y) + log(x + y) + sqrt(x/y)")]
    [TestCase("abs(x - y)*x + abs(x*y) + sign(x - y)*y + floor(9*x)*x")]
    [TestCase("x^y + 2^x + y^2.5 + (x - y)^3 + (x + y)^-2 + (x - 2*y)^21")]
    [TestCase("atan2(x*y, x - y) + hypot(x*y, x - y)")]
    [TestCase("mod(9*x, y^2) + min(x^2, y) + 3*max(x^2, y) + min(y^3, 9*x) + 3*max(y^3, 9*x)")]
    [TestCase("if(x < y, x^2*y, log(-x)) + if(x > y, sqrt(-y), y^2*x) + (x < y)*x")]
    public void MatchesDifferenceQuotients(string text)
    {
        const double X = 0.3, Y = 0.7, H = 1e-4;
        static double Slope(Func<double, double> f) => (8 * (f(H) - f(-H)) - (f(2 * H) - f(-2 * H))) / (12 * H);

        var u = Formula.Parse(text);
        for (int order = 0; order < 4; order++)
        {
            Assert.That(u.Derivative(0).At(X, Y), Is.EqualTo(Slope(h => u.At(X + h, Y))).Within(1e-6).Percent);
            Assert.That(u.Derivative(1).At(X, Y), Is.EqualTo(Slope(h => u.At(X, Y + h))).Within(1e-6).Percent);
            u = u.Derivative(order % 2);
        }
    }

    [Test]
    public void OperatorsCombineFormulas() =>
        Assert.That((-Formula.Parse("x^2") + 2.5 * Formula.Parse("y*z").Derivative(2)).At(3, 2, 7), Is.EqualTo(-4));

    [Test]
    public void CornerModesSolveTheirEquations()
    {
        Assert.That(Formula.Parse(Poisson, Corner).Laplacian().At(-0.3, 0.2), Is.Zero.Within(1e-13));
        Assert.That(Formula.Parse(Plate, Corner).Laplacian().Laplacian().At(-0.3, 0.2), Is.Zero.Within(1e-11));
    }

    [Test]
    public void CutOffSolutionHasItsReferenceEnergy()
    {
        // The energy is the integral of f·u, which the midpoint rule in polar coordinates gives to all digits.
        const int Radii = 400, Angles = 8;
        var u = Formula.Parse($"cut * {Poisson}", Corner);
        Formula f = -u.Laplacian();
        double sum = (
            from r in Enumerable.Range(0, Radii).Select(i => (i + 0.5) / Radii)
            from angle in Enumerable.Range(0, Angles).Select(j => Math.PI / 2 + 1.5 * Math.PI * (j + 0.5) / Angles)
            let x = r * Math.Cos(angle)
            let y = r * Math.Sin(angle)
            select r * f.At(x, y) * u.At(x, y)).Sum();
        Assert.That(Math.Sqrt(sum * 1.5 * Math.PI / (Radii * Angles)), Is.EqualTo(1.6554264854).Within(1e-9));
    }

    [Test]
    public void FourthDerivativesAreCompactAndFiniteWhereFlat(
        [Values("cut", "clipped")] string cut, [Values(Poisson, Plate)] string mode)
    {
        Formula f = Formula.Parse($"{cut} * {mode}", Corner).Laplacian().Laplacian();
        Assert.That(f.Size, Is.LessThan(4000));
        foreach (double r in new[] { 1e-12, 0.005, 0.01, Math.BitIncrement(0.01), 0.0101, 0.97, 0.9899, Math.BitDecrement(0.99) })
            Assert.That(double.IsFinite(f.At(-r, 0)), $"r = {r}");
        Assert.That(new[] { f.At(-0.99, 0), f.At(-0.9, -0.9) }, Is.All.Zero);
        Assert.That(f.Enclose([(-1, -0.75), (-1, -0.75)]), Is.EqualTo(new Interval(0, 0)));
    }
}
