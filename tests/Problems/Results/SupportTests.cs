using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class SupportTests
{
    private const string Plate = "equation = 'biharmonic';source = 1;", Free = "[[boundary]];support = 'free';";

    [TestCase(Free + "[[boundary]];where = 'x == 0'", 1, 1.0 / 8)]
    [TestCase("[[boundary]];support = 'hinged'", 0.5, 5.0 / 384)]
    [TestCase("[[boundary]];where = 'x == 1';support = 'hinged'", 0.5, 1.0 / 192)]
    public void BeamsHaveTheirTextbookDeflections(string edges, double at, double deflection) =>
        Assert.That(Solve(Text.On("interval", Plate + edges), 1e-7).ValueAt(at), Is.EqualTo(deflection).Within(1e-8));

    /// <summary>Forces at its corners twist a plate into (x + 1)(y + 1)/(2(1 − ν)).</summary>
    [Test]
    public void ALoadAtAFreeReentrantCornerCountsOnce()
    {
        Solution solution = Text.Parse(
            "equation = 'biharmonic';boxes = [{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }];"
            + "point_load = [{ at = [1, 0], value = 1 }, { at = [0, 1], value = 1 }, { at = [0, 0], value = -1 }];"
            + "boundary = [{ support = 'free' }, { where = 'x == -1 or y == -1', support = 'hinged' }]").Solve();
        Assert.That(solution.ValueAt(0, 0), Is.EqualTo(1 / 1.4).Within(1e-5));
    }

    /// <summary>Lévy's series: each term is sin(kx) (p + A cosh ky + B ky sinh ky), with y from the middle.</summary>
    [Test]
    public void FreeEdgesFeelPoissonsRatio([Values(-0.5, 0, 0.3, 0.5)] double ratio)
    {
        double Term(int m)
        {
            double k = m * Math.PI, half = k / 2, p = 4 / Math.Pow(k, 5), sinh = Math.Sinh(half), cosh = Math.Cosh(half);
            double b = ratio * p * sinh / ((3 + ratio) * sinh * cosh - (1 - ratio) * half);
            double a = b * ((1 + ratio) * sinh - (1 - ratio) * half * cosh) / ((1 - ratio) * sinh);
            return Math.Sin(half) * (p + a * cosh + b * half * sinh);
        }

        Problem problem = Text.On("square", Plate + Free + "[[boundary]];where = 'x == 0 or x == 1';support = 'hinged'");
        Solution solution = Solve(problem with { PoissonRatio = ratio }, 1e-6);
        Assert.That(solution.ValueAt(0.5, 0), Is.EqualTo(Enumerable.Range(0, 100).Sum(j => Term(2 * j + 1))).Within(1e-8));
    }

    /// <summary>
    /// Two Poisson solves give a moment w whose deflection is not in H². The true moment is w less its projection on the
    /// harmonic function s = r^(−2/3) sin(2θ/3) − h, which vanishes on the boundary, and its squared norm is the energy.
    /// </summary>
    [Test]
    public void AHingedReentrantCornerIsConforming()
    {
        const string LShape = "boxes = [{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }];";
        const string Pole = "hypot(x, y)^(-2/3)*sin(2/3*(mod(atan2(y, x) - pi/4, 2*pi) - pi/4))";
        Solution w = Solve(Text.Parse(LShape + "source = 1"), 1e-4);
        Solution h = Solve(Text.Parse($"{LShape}[[boundary]];where = 'max(abs(x), abs(y)) == 1';dirichlet = '{Pole}'"), 1e-4);

        // In polar coordinates with r = t³, the integrands are smooth on each eighth of the turn.
        Formula pole = Formula.Parse(Pole);
        double Integral(Func<double, double, double> f) => Enumerable.Range(2, 6).Sum(eighth =>
            MathNet.Numerics.Integrate.OnRectangle(
                (angle, t) =>
                {
                    (double sin, double cos) = Math.SinCos(angle);
                    double edge = 1 / Math.Max(Math.Abs(sin), Math.Abs(cos)), r = edge * t * t * t;
                    double s = pole.ValueAt([r * cos, r * sin]) - h.ValueAt(r * cos, r * sin);
                    return f(w.ValueAt(r * cos, r * sin), s) * r * 3 * edge * t * t;
                },
                eighth * Math.PI / 4, (eighth + 1) * Math.PI / 4, 0, 1, order: 32));
        double split = Integral((moment, _) => moment * moment);
        double energy = split - Math.Pow(Integral((moment, s) => moment * s), 2) / Integral((_, s) => s * s);

        Solution plate = Solve(Text.Parse(LShape + Plate + "[[boundary]];support = 'hinged'"), 1e-2);
        Assert.That(energy - plate.Energy, Is.InRange(0, plate.ErrorEstimate * plate.ErrorEstimate));
        Assert.That(plate.Energy, Is.LessThan(0.7 * split));
    }

    /// <summary>With w = x² − y²·ν the moment across x = const is not zero, but that across y = const is.</summary>
    [Test]
    public void AHingeTakesADeflection()
    {
        Problem problem = Text.On("square",
            "equation = 'biharmonic';exact = 'x^2 - 0.3*y^2';[[boundary]];where = 'y == 0 or y == 1';support = 'hinged'");
        Assert.That(Solve(problem, 1e-6).TrueError, Is.LessThan(1e-6));
    }

    private static Solution Solve(Problem problem, double tolerance)
    {
        Solution solution = problem.Solve(new() { Tolerance = tolerance, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        return solution;
    }
}
