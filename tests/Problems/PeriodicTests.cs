using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Periodic axes, against manufactured solutions, against symmetry, and against the same medium cut elsewhere.</summary>
[Parallelizable(ParallelScope.All)]
public class PeriodicTests
{
    private const string Wave = "exact = 'exp(sin(2*pi*x + 1) + y)'";
    private const string Waves = "exact = 'exp(sin(2*pi*x + 1) + cos(2*pi*(x + y)))'";
    private const string Channel = "periodic = ['x'];exact = 'y^2*(3 - 2*y) + 0.1*sin(pi*y)^2*cos(2*pi*x + 1)'";
    private const string Insulated = "[[boundary]];neumann = 0;[[boundary]];where = 'y == 0';dirichlet = 0";

    private static readonly Basis[] Bases = [Basis.Polynomials, Basis.BSplines];

    private static readonly TestCaseData[] SecondOrder = [..
        from basis in Bases
        from problem in new (string Shape, string Lines, double Tolerance)[]
        {
            ("interval", "periodic = ['x'];exact = 'exp(sin(2*pi*x + 1))'", 1e-7),
            ("square", $"periodic = ['x', 'x'];{Wave}", 1e-4),
            ("square", $"periodic = ['x'];convection = [20, 2];{Wave};[[boundary]];where = 'y == 1';robin = 2", 1e-4),
            ("square", $"periodic = ['y', 'x'];diffusion = '2 + sin(2*pi*x)';{Waves}", 1e-4),
            ("hole", "periodic = ['x', 'y'];exact = 'sin(2*pi*(x + y)/3)';[[boundary]];robin = 0", 1e-4),
            ("H", "periodic = ['y'];exact = 'x + sin(x + 2*pi*y/3)'", 1e-4),
            ("cube", "periodic = ['x', 'y', 'z'];exact = 'sin(2*pi*(x + z) + 1) * cos(2*pi*y)'", 1e-2),
        }
        select new TestCaseData(problem.Shape, problem.Lines, problem.Tolerance, basis)];

    [TestCaseSource(nameof(SecondOrder))]
    [TestCase("interval", "equation = 'biharmonic';periodic = ['x'];exact = 'exp(sin(2*pi*x + 1))'", 1e-5, Basis.Auto)]
    [TestCase("square", $"equation = 'biharmonic';periodic = ['x', 'y'];{Waves}", 1e-3, Basis.Auto)]
    [TestCase("square", $"equation = 'stokes';{Channel}", 1e-4, Basis.Auto)]
    [TestCase("square", $"equation = 'navier-stokes';viscosity = 0.1;{Channel}", 1e-4, Basis.Auto)]
    public void TheEstimateBoundsTheTrueError(string shape, string lines, double tolerance, Basis basis)
    {
        Solution solution = Solve(Text.On(shape, lines), basis, tolerance);
        Assert.That(solution.ErrorEstimate / solution.TrueError, Is.InRange(1, 10));
    }

    [Test]
    public void TheEnergyDoesNotDependOnWhereTheCellIsCut([Range(2, 5)] int seed, [ValueSource(nameof(Bases))] Basis basis)
    {
        var cell = new PeriodicCell(seed, dimension: 2);
        Solution moved = Solve(cell.Moved(cell.Shift(new Random(seed))), basis, 1e-2);
        AssertSameEnergy(moved, Solve(cell.Moved([0, 0]), Basis.Polynomials, 2e-3));
        Assert.That(moved.History.Average(step => step.Iterations), Is.LessThan(basis == Basis.Polynomials ? 8 : 15));
    }

    /// <summary>The first has its singularities on the seams, and jumps there that no formula shows.</summary>
    [TestCaseSource(nameof(Bases))]
    public void AChequerboardMayHaveItsCornersOnTheSeams(Basis basis)
    {
        Problem Board(string dark, string x) =>
            Text.On("square", $"periodic = ['x', 'y'];diffusion = 'if({dark}, 5, 1)';source = 'sin(2*pi*({x}))'");
        AssertSameEnergy(
            Solve(Board("(x < 0.5) == (y < 0.5)", "x"), basis, 1e-2),
            Solve(Board("(0.2 < x < 0.7) == (0.3 < y < 0.8)", "x - 0.2"), Basis.Polynomials, 2e-3));
    }

    [TestCaseSource(nameof(Bases))]
    public void ASlitMayEndOnTheSeamOrCrossIt(Basis basis)
    {
        Problem Slit(double from, double to) => Text.On(
            Shapes.Patches([0, 1, 0, 0.5], [0, 1, 0.5, 1], [from, to, 0, 1]), $"periodic = ['x'];source = 1;{Insulated}");

        // By symmetry, no flux passes the middle of the slit or that of the gap.
        Domain half = Shapes.Patches([0, 0.5, 0, 0.5], [0, 0.5, 0.5, 1], [0, 0.3, 0, 1]);
        Solution mirrored = Solve(Text.On(half, $"source = 1;{Insulated}"), Basis.Polynomials, 1e-3);
        AssertSameEnergy(Solve(Slit(0, 0.6), basis, 1e-2), mirrored, copies: 2);
        AssertSameEnergy(Solve(Slit(0.1, 0.7), basis, 1e-2), mirrored, copies: 2);
    }

    [TestCaseSource(nameof(Bases))]
    public void PartsThatMeetOnlyInTheSeamAreOne(Basis basis)
    {
        const string Lines = "source = 'y - 0.5 + if(x < 1, 2, -1)';[[boundary]];neumann = 0";
        Domain apart = Shapes.Boxes([0, 0.25, 0, 1], [2.5, 3, 0, 1]);
        Solution joined = Solve(Text.On(apart, $"periodic = ['x'];{Lines}"), basis, 1e-5);
        Solution whole = Solve(Text.On(Shapes.Boxes([-0.5, 0.25, 0, 1]), Lines.Replace("x < 1", "x > 0")), basis, 1e-5);
        Assert.That(joined.ValueAt(0.1, 0.3), Is.EqualTo(whole.ValueAt(0.1, 0.3)).Within(1e-6));
        Assert.That(joined.ValueAt(2.7, 0.9), Is.EqualTo(whole.ValueAt(-0.3, 0.9)).Within(1e-6));
        Assert.That(joined.Integral(), Is.Zero.Within(1e-12));
    }

    [Test]
    public void APointLoadOnTheSeamCountsOnce([Values(0, 1)] int end, [ValueSource(nameof(Bases))] Basis basis)
    {
        Problem ring = Text.On("interval", $"periodic = ['x'];reaction = 1;[[point_load]];at = [{end}];value = 1");
        Solution solution = Solve(ring, basis, 1e-7);
        foreach (double x in new[] { 0, 0.3, 1 })
            Assert.That(solution.ValueAt(x), Is.EqualTo(Math.Cosh(x - 0.5) / (2 * Math.Sinh(0.5))).Within(1e-7));
    }

    /// <summary>A uniform force across the channel only bears the pressure, and the walls' values fix the flow rate.</summary>
    [Test]
    public void AChannelHasPoiseuillesProfile()
    {
        const string Lines = "equation = 'stokes';periodic = ['x'];force = [0, 7];[[boundary]];where = 'y == 1';dirichlet = 1";
        (double along, double across) = Solve(Text.On("square", Lines), Basis.Auto, 1e-6).VelocityAt(1, 0.25);
        Assert.That(along, Is.EqualTo(6 * 0.25 * 0.75).Within(1e-7));
        Assert.That(across, Is.Zero.Within(1e-7));
    }

    [TestCaseSource(nameof(Bases))]
    public void RootsAreNeighboursThroughTheSeam(Basis basis)
    {
        Domain domain = Shapes.Boxes([0, 2, 0, 0.3], [0, 2, 0.6, 1], [0.4, 1.5, 0, 1]);
        Problem problem = Text.On(domain, "periodic = ['x'];source = 1;diffusion = 'if(x < 0.2 and y < 0.1, 2, 1)'");
        Root[] roots = [.. new Discretisation(problem, new() { Basis = basis }).Tiled.Tiling.Forest.Roots];
        foreach (Root root in roots)
        {
            foreach (Side side in Side.All(2))
            {
                Side back = side with { Upper = !side.Upper };
                bool Meets(Root other) => back.Of(other.Box) % 2 == side.Of(root.Box) % 2
                    && other.Box[1 - side.Axis].Overlaps(root.Box[1 - side.Axis]);
                Assert.That(root.Neighbours(side), Is.EquivalentTo(roots.Where(Meets)));
                Assert.That(root.HasSeamAt(side), Is.EqualTo(side.Axis == 0 && side.Of(root.Box) % 2 == 0));
            }
        }
    }

    [TestCaseSource(nameof(Bases))]
    public void AStartServesOnlyWithTheSameSeams(Basis basis)
    {
        Problem open = Text.On("square", $"source = 'exp(3*x)';diffusion = 'if(x < 0.5 and y < 0.5, 9, 1)';{Insulated}");
        Problem joined = open with { Periodic = [0] };
        foreach ((Problem one, Problem other) in new[] { (open, joined), (joined, open) })
        {
            Solution cold = Solve(one, basis, 1e-3), foreign = Solve(other, basis, 1e-3);
            Solution warm = (one with { Domain = foreign.Domain }).Solve(cold.Options with { Start = foreign });
            Assert.That(warm.Energy, Is.EqualTo(cold.Energy));
            Assert.That(() => one.SectionOn(foreign), Throws.TypeOf<ProblemException>());

            Solution again = one.Solve(cold.Options with { Start = cold });
            Assert.That(again.History[0].Coefficients, Is.GreaterThan(cold.History[0].Coefficients));
            AssertSameEnergy(again, cold);
        }
    }

    [TestCaseSource(nameof(Bases))]
    public void TheResultLiesInTheCell(Basis basis)
    {
        Solution solution = Solve(Text.On("square", $"periodic = ['x', 'y'];{Waves}"), basis, 1e-2);
        Assert.That(solution.ValueAt(0, 0.3), Is.EqualTo(solution.ValueAt(1, 0.3)).Within(1e-12));
        Assert.That(solution.ValueAt(0.3, 0), Is.EqualTo(solution.ValueAt(0.3, 1)).Within(1e-12));
        Assert.That(solution.ToField().ValueAt([1.01, 0.3]), Is.Zero);
        Assert.That(solution.Elements.Count(element => Shapes.ToBox([0, 1, 0, 1]).Contains(element.Support)),
            Is.EqualTo(solution.Coefficients));
    }

    [Test]
    public void AutoTakesPolynomials() =>
        Assert.That(Solve(Text.On("square", "periodic = ['x'];source = 1"), Basis.Auto, 1e-2).Options.Basis,
            Is.EqualTo(Basis.Polynomials));

    [TestCase("L", "periodic = ['x']", "axis x cannot be joined: the domain reaches (-1, 0.5), but not (1, 0.5)")]
    [TestCase("T", "periodic = ['x', 'y']", "axis y cannot be joined: the domain reaches (0.5, 3), but not (0.5, 0)")]
    [TestCase("square", "equation = 'biharmonic';periodic = ['x'];[[boundary]];dirichlet = 'x'", "the Dirichlet data jump at (")]
    [TestCase("square", "periodic = ['x'];[[boundary]];where = 'x == 0';dirichlet = 1", "matches no part of the boundary")]
    [TestCase("square", "periodic = ['x', 'y'];source = 1", "the imbalance is 1")]
    public void IllPosedProblemsAreRefused(string shape, string lines, string reason)
    {
        foreach (Basis basis in Bases)
            AssertRefused(Text.On(shape, lines), new() { Basis = basis }, reason);
    }

    [TestCase(2, "the axis z cannot be periodic")]
    [TestCase(-1, "the axis number -1 cannot be periodic")]
    public void TheAxisMustExist(int axis, string reason) =>
        AssertRefused(Text.On("square", "source = 1") with { Periodic = [axis] }, new(), reason);

    [TestCase(Basis.Primbs, Method.Auto)]
    [TestCase(Basis.ShortSupport, Method.Uniform)]
    [TestCase(Basis.Auto, Method.Schwarz)]
    [TestCase(Basis.BSplines, Method.SteepestDescent)]
    public void WaveletsAndSchemesAreRefused(Basis basis, Method method) => AssertRefused(
        Text.On("square", "periodic = ['x'];source = 1"), new() { Basis = basis, Method = method }, "periodic axes need");

    [Test]
    public void AHoleMayLieAcrossTheSeam()
    {
        Assert.That(Holes.Find(Shapes.Named("H").Joined([0])), Is.Null);
        Assert.That(Holes.Find(Shapes.Named("H").Joined([1])), Is.EqualTo(new[] { 1.0, 0 }));
        Assert.That(Holes.Find(Shapes.Named("square").Joined([0, 1])), Is.Null);
        Assert.That(Holes.Find(Shapes.Named("hole").Joined([0, 1])), Is.Not.Null);
        Assert.That(Holes.Find(Shapes.Named("slit").Joined([0])), Is.Not.Null);
    }

    private static Solution Solve(Problem problem, Basis basis, double tolerance)
    {
        Solution solution = problem.Solve(new() { Basis = basis, Tolerance = tolerance, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        return solution;
    }

    /// <summary>Each energy falls short of the true one by its squared error.</summary>
    private static void AssertSameEnergy(Solution one, Solution other, int copies = 1) => Assert.That(
        one.Energy - copies * other.Energy,
        Is.InRange(-one.ErrorEstimate * one.ErrorEstimate, copies * other.ErrorEstimate * other.ErrorEstimate));

    private static void AssertRefused(Problem problem, SolverOptions options, string reason) =>
        Assert.That(() => problem.Solve(options), Throws.TypeOf<ProblemException>().With.Message.Contains(reason));
}
