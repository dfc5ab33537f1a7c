using Frames.Problems;
using static System.FormattableString;
using static System.Math;
using static Frames.Tests.Core.SourceOracle;

namespace Frames.Tests.Core;

/// <summary>Sources with enclosures: narrow features are found, and wide enclosures do no harm.</summary>
public class FormulaSourceTests
{
    private static readonly Dictionary<string, string> Corner = new()
    {
        ["r"] = "hypot(x, y)",
        ["t"] = "mod(atan2(y, x) - pi/2, 2*pi)",
        ["outer"] = "if(r < 0.99, exp(-1/(0.99 - r)^2), 0)",
        ["inner"] = "if(r > 0.01, exp(-1/(r - 0.01)^2), 0)",
        ["u"] = "outer/(outer + inner) * r^(2/3) * sin(2*t/3)",
    };

    [TestCase("1 + 1e6*exp(-1e8*r2)", 1, PI / 100)]
    [TestCase("sin(x) + if(r2 < 1e-8, 1, 0)", 0.45969769413186028, PI * 1e-8)]
    [TestCase("x*(1 - x) + if(r2 < 1e-8, 0.1, 0)", 1 / 6.0, PI * 1e-9)]
    [TestCase("if(r2 < 1e-8, -1, 1) * y^0 + if(x + y < 0.9, 1, 0)", 1.405, -2 * PI * 1e-8)]
    [TestCase("y + if(r2 < 1e-8, 1e8*exp(-1/(1 - r2/1e-8)), 0)", 0.5, 0.46651239317833)]
    [TestCase("y + if(abs(x - cx) < 1e-7, 1000, 0)", 0.5, 2e-4)]
    public void FindsANarrowFeatureAnywhere(string text, double background, double mass) => ForPositions(5, (s, t, _) =>
    {
        var names = new Dictionary<string, string>
        {
            ["cx"] = Invariant($"{0.001 + 0.998 * s}"),
            ["r2"] = Invariant($"(x - cx)^2 + (y - {0.001 + 0.998 * t})^2"),
        };
        PiecewisePolynomial f = Approximate(Formula.Parse(text, names), Cube(2), 1e-5);
        Assert.That(f.Error, Is.LessThanOrEqualTo(1e-5));
        Assert.That(Integral(f, _ => 1) - background, Is.EqualTo(mass).Within(2e-11), names["r2"]);
    });

    [TestCase(1, "(x - 0.3)^2")]
    [TestCase(3, "(x - 0.3)^2 + (y - 0.61)^2 + (z - 0.77)^2")]
    public void FindsASpikeInOtherDimensions(int dimension, string square)
    {
        PiecewisePolynomial f = Approximate(Formula.Parse($"1 + 1e4^{dimension} * exp(-1e8*({square}))"), Cube(dimension), 1e-3);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(1 + Pow(PI, dimension / 2.0)).Within(1e-7));
    }

    [Test]
    public void AFeatureThatIsFoundButNotResolvedStaysInTheError()
    {
        // The ring is far too thin for the constructor's leaves. Its mass is 0.38.
        Formula ring = Formula.Parse("if(abs(hypot(x - 0.5, y - 0.47) - 0.3) < 1e-7, 1e6, 0)");
        var f = new PiecewisePolynomial(ring, Cube(2), 1, "the source");
        Assert.That(f.Error, Is.GreaterThan(0.1));
    }

    [TestCase("sin(x)^2 + cos(x)^2")]
    [TestCase("1 + 1/(x*x - x*x + 1e-300) * 0 + (x - x)")]
    [TestCase("x*x*y - y*x*x + 1")]
    public void WideEnclosuresDoNotBlockConvergence(string one)
    {
        PiecewisePolynomial f = Approximate(Formula.Parse(one), LShape, 1e-12);
        Assert.That(f.Error, Is.LessThan(1e-12));
        Assert.That(f.Leaves, Is.EqualTo(2));
    }

    [Test]
    public void TheGradientOfTheCornerSolutionHasTheReferenceEnergy()
    {
        Formula u = Formula.Parse("u", Corner);
        PiecewisePolynomial[] gradient =
            [Approximate(u.Derivative(0), LShape, 1e-7, norm: 0), Approximate(u.Derivative(1), LShape, 1e-7, norm: 0)];
        Assert.That(gradient.Max(part => part.Error), Is.LessThanOrEqualTo(1e-7));
        Assert.That(Sqrt(gradient.Sum(part => part.SquaredNorm)), Is.EqualTo(1.6554264854).Within(1e-10));
    }

    [Test]
    public void TheLaplacianOfASteepFrontSatisfiesGreensIdentity()
    {
        Formula u = Formula.Parse("x*(1 - x)*y*(1 - y) * atan(200*(hypot(x + 0.05, y + 0.05) - 0.7))");
        PiecewisePolynomial laplacian = Approximate(u.Derivative(0).Derivative(0) + u.Derivative(1).Derivative(1), Cube(2), 1e-6);
        Assert.That(laplacian.Error, Is.LessThanOrEqualTo(1e-6));
        Assert.That(Load(laplacian), Is.EqualTo(-2 * PI * PI * Load(Approximate(u, Cube(2), 1e-9))).Within(1e-12));
    }
}
