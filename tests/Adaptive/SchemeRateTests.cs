using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Adaptive;

/// <summary>The papers' schemes converge at the optimal rate (d − t)/n, and meet the tolerance.</summary>
[Parallelizable(ParallelScope.All)]
public class SchemeRateTests
{
    private static readonly Problem Interval = new(Shapes.Named("two intervals"))
    {
        Exact = Formula.Parse("-sin(3*pi*x) + 2*min(x, 1 - x)^2"),
        PointLoads = [new([0.5], 4)],
    };

    private static readonly Problem Corner = new(Shapes.LShape)
    {
        Exact = Formula.Parse("inner/(inner + outer) * r^(2/3) * sin(2*theta/3)", new Dictionary<string, string>
        {
            ["theta"] = "3*pi/4 + atan2(x - y, -x - y)",
            ["r"] = "hypot(x, y)",
            ["inner"] = "if(r < 0.99, exp(-1/(0.99 - r)^2), 0)",
            ["outer"] = "if(r > 0.01, exp(-1/(r - 0.01)^2), 0)",
        }),
    };

    [TestCase(Method.SteepestDescent, Basis.Primbs, 2, 0.15)]
    [TestCase(Method.SteepestDescent, Basis.DahmenSchneider, 3, 3e-3)]
    [TestCase(Method.Richardson, Basis.DahmenSchneider, 2, 0.2)]
    [TestCase(Method.Richardson, Basis.Primbs, 3, 2e-4)]
    [TestCase(Method.RichardsonStevenson, Basis.Primbs, 3, 2e-4)]
    [TestCase(Method.Schwarz, Basis.Primbs, 3, 5e-3)]
    public void OnTheIntervalWithAPointLoad(Method method, Basis basis, int order, double tolerance)
    {
        Solution u = Interval.Solve(new() { Method = method, Basis = basis, Order = order, AbsoluteTolerance = tolerance });
        AssertOptimal(u, rate: order - 1);
    }

    [TestCase(Method.SteepestDescent, Basis.Primbs, 0.04)]
    [TestCase(Method.SteepestDescent, Basis.DahmenSchneider, 0.1)]
    [TestCase(Method.Richardson, Basis.Primbs, 0.06)]
    [TestCase(Method.Schwarz, Basis.Primbs, 0.05)]
    public void AtTheReentrantCorner(Method method, Basis basis, double tolerance) =>
        AssertOptimal(Corner.Solve(new() { Method = method, Basis = basis, AbsoluteTolerance = tolerance }), rate: 1);

    [Test]
    public void EverySchemeSolvesTheClampedBeam(
        [Values(Method.SteepestDescent, Method.Richardson, Method.RichardsonStevenson, Method.Schwarz)] Method method)
    {
        // u = x²(1 − x)²/24.
        var beam = new Problem(Shapes.Patches([0, 0.75], [0.25, 1])) { Equation = Equation.Biharmonic, Source = 1 };
        AssertMeets(beam.Solve(new() { Method = method, Tolerance = 0.2 }), energy: 1.0 / 720);
    }

    [Test]
    public void SteepestDescentSolvesTheLShapedPlate()
    {
        // The energy is from high-degree splines on graded grids.
        var plate = new Problem(Shapes.LShape) { Equation = Equation.Biharmonic, Source = 1 };
        AssertMeets(plate.Solve(new() { Method = Method.SteepestDescent, Tolerance = 0.4 }), energy: 3.57857007e-3);
    }

    [Test]
    public void SteepestDescentSolvesTheBeamUnderAPointLoad()
    {
        // The energy is the deflection under the load, a³(1 − a)³/3. The grids do not match.
        var beam = new Problem(Shapes.Named("two intervals")) { Equation = Equation.Biharmonic, PointLoads = [new([0.41], 1)] };
        AssertMeets(beam.Solve(new() { Method = Method.SteepestDescent, Tolerance = 0.05 }), Math.Pow(0.41 * 0.59, 3) / 3);
    }

    [Test]
    public void EverySchemeTakesVariableCoefficients(
        [Values(Method.SteepestDescent, Method.Richardson, Method.RichardsonStevenson, Method.Schwarz)] Method method)
    {
        var problem = new Problem(Shapes.Named("interval"))
        {
            Exact = Formula.Parse("sin(3*pi*x)"),
            Diffusion = Formula.Parse("1e-3*(2 + sin(40*x))"),
            Reaction = Formula.Parse("x^2"),
        };
        Solution u = problem.Solve(new() { Method = method, AbsoluteTolerance = 1e-3 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThan(1e-3));
    }

    [Test]
    public void TheRoutinesResolveACoefficientByThemselves()
    {
        // −(a u′)′ = 1 with a = 1 on (0, s) and 2 beyond: a u′ = c − x, where c makes u(1) vanish.
        const double s = 0.37, c = (s * s / 2 + (1 - s * s) / 4) / (s + (1 - s) / 2);
        var problem = new Problem(Shapes.Named("interval")) { Source = 1, Diffusion = Formula.Parse("if(x < 0.37, 1, 2)") };
        FrameCoefficients w = new SteepestDescent().Solve(problem.Discretise(), 1e-4).Solution;
        Assert.That(w.ValueAt(s), Is.EqualTo(c * s - s * s / 2).Within(1e-6));
    }

    private static void AssertMeets(Solution u, double energy)
    {
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(Math.Sqrt(1 - u.Energy.Value / energy), Is.LessThan(u.Options.Tolerance));
    }

    /// <summary>Fits the last steps that span a factor 10 in coefficients.</summary>
    private static void AssertOptimal(Solution u, double rate)
    {
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThan(u.Options.AbsoluteTolerance));

        int first = u.History.ToList().FindLastIndex(step => 10 * step.Coefficients <= u.Coefficients);
        Assert.That(first, Is.Not.Negative, "the run spans too few coefficients");
        double fitted = Shapes.Rate(u.History.Skip(first).Select(step => (step.Coefficients, step.TrueError.Value)));
        Assert.That(fitted, Is.GreaterThan(rate - 0.15));
    }
}
