using MathNet.Numerics;
using static System.Math;
using static Frames.Tests.Core.SourceOracle;

namespace Frames.Tests.Core;

/// <summary>Jumps and singularities, given as delegates so that only samples are to be had.</summary>
public class RoughSourceTests
{
    [TestCase(1e-2)]
    [TestCase(1e-9)]
    public void ErrorBoundsTheL2ErrorOfAStep(double target) => ForPositions(20, (s, _, _) =>
    {
        double Step(double u) => u < 0 ? Exp(u) : -2;
        PiecewisePolynomial f = Approximate(Field.From(x => Step(x - s)), Cube(1), target, norm: 0);
        Assert.That(f.Error / L2Error(f, s, Step), Is.InRange(1, 30), $"jump at {s}");
    });

    [TestCase(0.1)]
    [TestCase(0.3)]
    [TestCase(0.45)]
    public void ErrorBoundsTheL2ErrorOfASingularity(double power) => ForPositions(10, (s, _, _) =>
    {
        double Profile(double u) => Pow(Abs(u), -power);
        PiecewisePolynomial f = Approximate(Field.From(x => Profile(x - s)), Cube(1), 1e-6, norm: 0);
        Assert.That(f.Error / L2Error(f, s, Profile), Is.InRange(1, 30), $"singularity at {s}");
    });

    [TestCase(0.5, 1)]
    [TestCase(0.75, 1)]
    [TestCase(0.75, 0)]
    [TestCase(0.95, -1)]
    public void ErrorIsHonestWhereDoublesRunOut(double power, double left) => ForPositions(10, (s, _, _) =>
    {
        PiecewisePolynomial f = Approximate(Field.From(x => (x < s ? left : 1) * Pow(Abs(x - s), -power)), Cube(1), 1e-12);
        double error = DualError(f, s, u => (u < 0 ? -left : 1) * Pow(Abs(u), 1 - power) / (1 - power));
        double massWithinACell = 2 * Pow(1e-13, 1 - power) / (1 - power);
        Assert.That(f.Error, Is.InRange(error, 10 * massWithinACell), $"singularity at {s}");
    });

    [TestCase(0.75, 1e-9)]
    [TestCase(1.2, 1e-3)]
    [TestCase(1.4, 1e-1)]
    public void ConvergesForASingularityOnTheBoundary(double power, double target)
    {
        PiecewisePolynomial f = Approximate(Field.From(x => Pow(x, -power)), Cube(1), target);
        double first = LeavesOf(f).Min(leaf => leaf.Sides[0].Upper);

        // A narrow hat function at the end of the first leaf gives a lower bound on the error.
        PolynomialCell leaf = LeavesOf(f).Single(leaf => leaf.Sides[0].Upper == first);
        double peak = first / 1000;
        double exact = Pow(peak, 1 - power)
            * (1 / (2 - power) + 2 * (Pow(2, 1 - power) - 1) / (1 - power) - (Pow(2, 2 - power) - 1) / (2 - power));
        Frames.Approximation.Point at = default;
        at[0] = peak;
        Assert.That(f.Error, Is.InRange(Abs(exact - peak * leaf.Evaluate(at)) / Sqrt(2 / peak), target));
    }

    [TestCase(1.0, 1e-9)]
    [TestCase(4 / 3.0, 1e-6)]
    [TestCase(1.5, 1e-4)]
    [TestCase(1.8, 4.0)]
    public void ConvergesForAPointSingularityAnywhere(double power, double reachable) => ForPositions(4, (s, t, _) =>
    {
        (double cx, double cy) = (0.3 + 0.4 * s, 0.3 + 0.4 * t);
        double b = 1 - power / 2;
        double Profile(double square) => Pow(square, -power / 2) * Exp(-400 * square);
        PiecewisePolynomial f =
            Approximate(Field.From((x, y) => Profile((x - cx) * (x - cx) + (y - cy) * (y - cy))), Cube(2), 1e-9);
        double exact = PI * SpecialFunctions.Gamma(b) * Pow(400, -b) * Sin(PI * cx) * Sin(PI * cy) * Kummer(b, -PI * PI / 800);
        Assert.That(f.Error, Is.InRange(Abs(Load(f) - exact) / ModeNorm(2), reachable), $"singularity at ({cx}, {cy})");
    });

    [TestCase(0, 0)]
    [TestCase(-0.43, 0.51)]
    public void InfiniteEnergyKeepsALargeError(double cx, double cy)
    {
        PiecewisePolynomial f = Approximate(Field.From((x, y) => 1 / ((x - cx) * (x - cx) + (y - cy) * (y - cy))), LShape, 1e-3);
        Assert.That(f.Error, Is.GreaterThan(1e6));
        Assert.That(f.Leaves, Is.LessThan(5000));
    }

    [Test]
    public void MomentsOfADiscAreFarBetterThanItsError() => ForPositions(8, (s, t, u) =>
    {
        (double cx, double cy) = (0.3 + 0.4 * s, 0.3 + 0.4 * t);
        double radius = 0.005 + 0.25 * u;
        double k = PI * Sqrt(2);
        PiecewisePolynomial f =
            Approximate(Field.From((x, y) => double.Hypot(x - cx, y - cy) < radius ? 1 : 0), Cube(2), 1e-5 * radius);
        double exact = 2 * PI * radius * SpecialFunctions.BesselJ(1, k * radius) / k * Sin(PI * cx) * Sin(PI * cy);
        Assert.That(f.Error, Is.LessThanOrEqualTo(1e-5 * radius));
        Assert.That(Load(f), Is.EqualTo(exact).Within(1e-12 * radius), $"disc at ({cx}, {cy}) of radius {radius}");
    });

    [Test]
    public void ErrorBoundsTheL2ErrorOfADisc() => ForPositions(4, (s, t, _) =>
    {
        (double cx, double cy) = (0.3 + 0.4 * s, 0.3 + 0.4 * t);
        PiecewisePolynomial f =
            Approximate(Field.From((x, y) => double.Hypot(x - cx, y - cy) < 0.25 ? 1 : 0), Cube(2), 0.03, norm: 0);
        Assert.That(f.Error / Sqrt(PI / 16 - f.SquaredNorm), Is.InRange(1, 3));
    });

    [Test]
    public void KeepsTheTipsOfARotatedSquare() => ForPositions(8, (s, t, u) =>
    {
        (double cx, double cy) = (0.4 + 0.2 * s, 0.4 + 0.2 * t);
        double cos = Cos(PI * u);
        double sin = Sin(PI * u);
        double Square(double x, double y) => Max(Abs(cos * x + sin * y), Abs(cos * y - sin * x)) < 0.2 ? 1 : 0;
        PiecewisePolynomial f = Approximate(Field.From((x, y) => Square(x - cx, y - cy)), Cube(2), 2e-6);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(0.16).Within(1e-10), $"square at ({cx}, {cy}) turned by {u} π");
    });

    [Test]
    public void FollowsAWedgeToItsTip() => ForPositions(12, (s, t, u) =>
    {
        (double tipX, double tipY) = (0.2 + 0.1 * s, 0.45 + 0.1 * t);
        double tilt = 0.4 * u - 0.2;
        double Wedge(double x, double y) => x < 0.6 && Abs(y - tilt * x) < 0.05 * x ? 1 : 0;
        PiecewisePolynomial f = Approximate(Field.From((x, y) => Wedge(x - tipX, y - tipY)), Cube(2), 1e-5);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(0.018).Within(2e-8), $"tip at ({tipX}, {tipY}), tilt {tilt}");
    });

    [Test]
    public void ASingularLineIsNotMistakenForOneOnTheBoundary() => ForPositions(4, (s, _, _) =>
    {
        PiecewisePolynomial f = Approximate(Field.From((x, y) => Exp(y) / Sqrt(Abs(x - s))), Cube(2), 1e-9);

        // The mass that is missed lies on the line, where the test function has the mean 2/π · sin(πs).
        double missed = Abs(Integral(f, _ => 1) - 2 * (Sqrt(s) + Sqrt(1 - s)) * (E - 1));
        Assert.That(f.Error, Is.InRange(missed * 2 / PI * Sin(PI * s) / ModeNorm(2), 1e-5), $"line at {s}");
    });

    [Test]
    public void MomentsOfABallAreFarBetterThanItsError() => ForPositions(2, (s, t, u) =>
    {
        (double cx, double cy, double cz) = (0.4 + 0.2 * s, 0.4 + 0.2 * t, 0.4 + 0.2 * u);
        double k = PI * Sqrt(3);
        double Ball(double x, double y, double z) => x * x + y * y + z * z < 0.09 ? 1 : 0;
        PiecewisePolynomial f = Approximate(Field.From((x, y, z) => Ball(x - cx, y - cy, z - cz)), Cube(3), 1e-3);
        double exact = 4 * PI * (Sin(0.3 * k) - 0.3 * k * Cos(0.3 * k)) / Pow(k, 3) * Sin(PI * cx) * Sin(PI * cy) * Sin(PI * cz);
        Assert.That(f.Error, Is.LessThanOrEqualTo(1e-3));
        Assert.That(Load(f), Is.EqualTo(exact).Within(1e-6), $"ball at ({cx}, {cy}, {cz})");
    });

    [TestCase(1, 0.3137)]
    [TestCase(2, 0.3137)]
    [TestCase(3, 0.3137)]
    [TestCase(2, 1e-9)]
    [TestCase(2, 0.5 + 1e-10)]
    public void AStraightJumpCostsFewLeavesEvenNextToASide(int dimension, double position)
    {
        PiecewisePolynomial f = Approximate(Field.From(x => x < position ? 1 : 0), Cube(dimension), 1e-12 * position);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(position).Within(1e-11).Percent);
        Assert.That(f.Leaves, Is.LessThan(100));
    }

    [Test]
    public void AJumpOnASideCostsNothing()
    {
        PiecewisePolynomial f = Approximate(Field.From((x, _) => x <= 0 ? 1 : x < 0.5 ? 2 : 3), LShape, 1e-14);
        Assert.That((f.Leaves, f.Error, f.SquaredNorm), Is.EqualTo((3, 0.0, 8.5)));
    }

    /// <summary>The confluent hypergeometric function ₁F₁(a; 1; z), for small z.</summary>
    private static double Kummer(double a, double z)
    {
        double sum = 0, term = 1;
        for (int n = 0; n < 12; n++)
        {
            sum += term;
            term = term * (a + n) * z / ((n + 1) * (n + 1));
        }

        return sum;
    }
}
