using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Problems;

namespace Frames.Tests.Polynomials;

/// <summary>Every part of the second-order equation on polynomial tiles, against exact solutions and reference values.</summary>
[Parallelizable(ParallelScope.All)]
public class EquationTests
{
    private const string Insulated = "[[boundary]];neumann = 0;[[boundary]];";
    private const string UnitFlux = Insulated + "where = 'x == 0';dirichlet = 0;[[boundary]];where = 'x == 1';neumann = 1";
    private const string Corner = "exact = 'hypot(x, y)^(2/3) * sin(2/3 * (atan2(x - y, -x - y) + 3*pi/4))'";
    private const string Crack = "sqrt(hypot(x, y)) * cos((atan2(-y, -x) + pi)/2)";

    private static readonly Domain Slab = Shapes.Boxes([0, 1, 0, 1, 0, 0.1]);

    [TestCase("L", Corner, 1e-5, TestName = "Converges(Dirichlet data at a corner)")]
    [TestCase("slit", $"exact = '{Crack}'", 1e-3, TestName = "Converges(a slit with other data on each bank)")]
    [TestCase("slit", $"exact = '{Crack}';source = 0;[[boundary]];where = 'y == 0';neumann = 0", 1e-3,
        TestName = "Converges(an insulating slit)")]
    [TestCase("square", "exact = 'sqrt(hypot(x - 0.3, y)) * sin(atan2(y, x - 0.3)/2)';source = 0;"
        + "[[boundary]];where = 'y == 0 and x < 0.3';neumann = 0", 1e-3, TestName = "Converges(a change in mid-side)")]
    [TestCase("L", "exact = 'sin(9*x + 5*y)';[[boundary]];robin = 0", 1e-6, TestName = "Converges(pure Neumann)")]
    [TestCase("T", "exact = 'sin(7*x*y)';[[boundary]];robin = '1 + x'", 1e-5, TestName = "Converges(Robin)")]
    [TestCase("square", "exact = 'sin(20*x + 9*y)';diffusion = [[2, 1], [1, '3 + x']]", 1e-5, TestName = "Converges(a tensor)")]
    [TestCase("square", "exact = 'sin(20*x*y)';convection = [30, '5*x']", 1e-5, TestName = "Converges(convection)")]
    [TestCase("square", "exact = 'sin(20*x*y)';reaction = -60", 1e-5, TestName = "Converges(negative reaction)")]
    [TestCase("interval", "exact = 'exp(-1e5*x) + sin(9*x)';reaction = 1e10;[[boundary]];robin = 0", 1e-6,
        TestName = "Converges(a flux into a layer)")]
    [TestCase("two bricks", "exact = 'sin(6*x + 5*y - 4*z)';diffusion = '2 + z';[[boundary]];where = 'z == 0';robin = 3", 1e-4,
        TestName = "Converges(3D)")]
    [TestCase("square", "exact = 'x^0.6'", 5e-2, TestName = "Converges(a singular edge)")]
    public void Converges(string shape, string lines, double tolerance)
    {
        Solution u = Solve(Text.On(shape, lines), tolerance);
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 10));
    }

    [Test]
    public void TheEstimateBoundsTheErrorOnRandomBoxes([Range(1, 24)] int seed)
    {
        Formula source = Formula.Parse("if(x < 0.5 and y < 0.5, 9, 1)");
        Solution u = Solve(RandomBoxes.Problem(seed, dimension: 2) with { Source = source }, 1e-6);

        // The energy rises by the squared error that is removed.
        SolverStep[] steps = [.. u.History.Where(step => step.ErrorEstimate > 5 * u.ErrorEstimate).Skip(2)];
        Assert.That(steps, Is.Not.Empty);
        double Error(SolverStep step) => Math.Sqrt(u.Energy.Value - step.Energy.Value);
        Assert.That(steps.Select(step => step.ErrorEstimate / Error(step)), Is.All.InRange(1, 10));
    }

    [TestCase(Insulated + "where = 'z == 0 or z == 0.1';dirichlet = 'z'", 0.075)]
    [TestCase("[[boundary]];robin = 1;neumann = 300", 300)]
    [TestCase("[[boundary]];dirichlet = 300", 300)]
    [TestCase("exact = 'x^3*y - z^2'", 0.337375)]
    public void ASolutionInTheFirstSpaceEndsTheRun(string lines, double value)
    {
        Solution u = Solve(Text.On(Slab, lines), 1e-4);
        Assert.That(u.History, Has.Count.EqualTo(1));
        Assert.That(u.ValueAt(0.7, 1, 0.075), Is.EqualTo(value).Within(1e-8).Percent);
    }

    [Test]
    public void ThereIsNoLimitOnLayers()
    {
        Solution u = Solve(Text.On("square", "diffusion = 'if(mod(x*251, 1) < 0.5, 1, 1000)';" + UnitFlux), 1e-4);
        Assert.That(u.ValueAt(1, 0.5), Is.EqualTo(0.5005).Within(1e-9));
    }

    [Test]
    public void JumpsOfAFunctionInCodeAreFoundToo()
    {
        Problem problem = Text.On("square", UnitFlux);
        Solution u = Solve(problem with { Diffusion = Field.From((x, _) => x is > 0.3 and < 0.31 ? 1e-3 : 1) }, 1e-6);
        Assert.That(u.Energy, Is.EqualTo(10.99).Within(1e-8));
    }

    /// <summary>u = x(1 − x)/2 but for the ends, which together take 0.0525 from ∫ u.</summary>
    [Test]
    public void NoDomainIsTooSlender()
    {
        Solution u = Solve(new Problem(Shapes.Boxes([0, 1, 0, 1e7])) { Source = 1 }, 1e-6);
        double end = 16 / Math.Pow(Math.PI, 5) * Enumerable.Range(0, 100).Sum(k => Math.Pow(2 * k + 1, -5));
        Assert.That(u.Energy, Is.EqualTo(1e7 / 12 - end).Within(1e-5));
    }

    /// <summary>The two squares meet in a point, and are joined only by way of a long, thin loop.</summary>
    [Test]
    public void BoxesThatMeetInAPointAreNotJoinedThere()
    {
        Domain domain = Shapes.Boxes([0, 1, 0, 1], [1, 2, 1, 2], [0, 0.01, 0, 2], [0, 2, 1.99, 2]);
        const string Ends = "where = 'y == 0';dirichlet = 0;[[boundary]];where = 'x == 2';neumann = 1";
        Solution u = Solve(Text.On(domain, Insulated + Ends), 1e-3);
        Assert.That(u.ValueAt(1.001, 1.001) - u.ValueAt(0.999, 0.999), Is.InRange(198, 205));
    }

    /// <summary>
    /// A point has no capacity, so the flux must pass through the insulator, however well the two cubes conduct. A mesh that
    /// does not resolve their common corner gives u = 0 and next to no residual.
    /// </summary>
    [Test]
    public void ConductorsThatTouchInAPointAreNotTakenAsJoined()
    {
        Problem problem = Text.On("cube", "diffusion = 'if(max(x, max(y, z)) < 0.5 or min(x, min(y, z)) > 0.5, 1e8, 1)';"
            + "source = '30*sin(30*x)';" + Insulated + "where = 'x == 0';dirichlet = 0;"
            + "[[boundary]];where = 'x == 1 and y > 0.5 and z > 0.5';neumann = 4");
        Solution u = problem.Solve(new() { Tolerance = 5e-2, MaxCoefficients = 60_000 });
        Assert.That(u.History, Has.Count.GreaterThan(2));

        // With a contrast of 1e4, which a mesh can resolve, the energy is 0.7056; it hardly falls as the contrast grows.
        Assert.That(u.ErrorEstimate, Is.GreaterThan(Math.Sqrt(0.7 - u.Energy.Value)));
    }

    [Test]
    public void APointLoadMakesAKink()
    {
        Solution u = Solve(Text.On("interval", "[[point_load]];at = [0.3];value = 2"), 1e-9);
        Assert.That(u.History, Has.Count.EqualTo(1));
        Assert.That(u.ValueAt(0.3), Is.EqualTo(2 * 0.3 * 0.7).Within(1e-12));
    }

    /// <summary>Unless the source is cut where it jumps, its error enters the energy in the first power.</summary>
    [Test]
    public void TheEnergyOfAChipStaysBelowTheReference()
    {
        const double Reference = 0.017146053172;
        Problem chip = Text.On(Shapes.Boxes([0, 10, 0, 10, 0, 1.17]), "diffusion = 'if(z < 0.15, 130, if(z < 0.17, 4, 400))';"
            + "source = 'if(2 < x < 4 and 3 < y < 6 and z < 0.15, 1, 0)';" + Insulated + "where = 'z == 1.17';robin = 0.5");
        Assert.That(new Discretisation(chip, new() { Basis = Basis.BSplines }).Tiled.Load.Volume.Error, Is.Zero);
        Assert.That(Solve(chip, 1e-4).Energy, Is.InRange(Reference * (1 - 1e-8), Reference));
    }

    [Test]
    public void TheFicheraCornerHasItsEnergy()
    {
        Domain fichera = Shapes.Boxes([-1, 0, -1, 1, -1, 1], [-1, 1, -1, 0, -1, 1], [-1, 1, -1, 1, -1, 0]);
        Solution u = Solve(new Problem(fichera) { Source = 1 }, 5e-3);
        Assert.That(u.ErrorEstimate / Math.Sqrt(0.3979688477 - u.Energy.Value), Is.InRange(1, 5));
        Assert.That(u.Coefficients, Is.LessThan(150_000));
    }

    /// <summary>Stretching x by 1/100 gives the Laplacian on a strip, whose ends take as much as a slender box's.</summary>
    [Test]
    public void ADiagonalTensorOnlyStretches()
    {
        Solution u = Solve(Text.On("square", "source = 1;diffusion = [1e4, 1]"), 1e-6);
        Solution strip = Solve(new Problem(Shapes.Boxes([0, 0.01, 0, 1])) { Source = 1 }, 1e-6);
        Assert.That(u.Energy, Is.EqualTo(100 * strip.Energy).Within(1e-9).Percent);
        Assert.That(u.History.Sum(step => step.Iterations), Is.LessThan(30));
    }

    private static Solution Solve(Problem problem, double tolerance)
    {
        Solution u = problem.Solve(new() { Basis = Basis.Polynomials, Tolerance = tolerance, MaxCoefficients = 1_000_000 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        return u;
    }
}
