using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class InfiniteEnergyTests
{
    private const string Plane = "boxes = [{ x = [-1, 1], y = [-1, 1] }];source = 0;";
    private const string HalfPlane = "boxes = [{ x = [-1, 1], y = [0, 1] }];source = 0;";
    private const string LShape = "boxes = [{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }];source = 0;";
    private const string UnitLoad = ";[[point_load]];at = [0, 0];value = 1";

    private static readonly string[] Problems =
    [
        "boxes = [{ x = [0, 1], y = [0, 2] }];source = 0;exact = 'atan2(y, x) + x*y + 3*x'",
        HalfPlane + "exact = 'atan2(y, x - 0.3)'",
        HalfPlane + "diffusion = [4, 1];exact = 'atan2(2*y, x)'",
        HalfPlane + "exact = 'if(x > 0, atan2(y, x)/9, atan2(y, x) - 4*pi/9)';[[region]];x = [0, 1];diffusion = 9",
        LShape + "exact = 'mod(atan2(y, x) - pi/4, 2*pi)'",
        Plane + "exact = '-log(hypot(x, y))/(2*pi)'" + UnitLoad,
        Plane + "diffusion = [4, 1];exact = '-log(hypot(x/2, y))/(4*pi)'" + UnitLoad,
        Plane + "exact = '-log(hypot(x, y))/(101*pi)';[[region]];y = [0, 1];diffusion = 100" + UnitLoad,
        HalfPlane + "exact = '-log(hypot(x, y))/pi';[[boundary]];where = 'y == 0';neumann = 0" + UnitLoad,
        LShape + "exact = '-log(hypot(x, y))/(1.5*pi)';[[boundary]];where = 'min(x, y) == 0';neumann = 0" + UnitLoad,
        "axisymmetric = true;boxes = [{ x = [0, 1], y = [-1, 1] }];source = 0;exact = '1/(4*pi*hypot(x, y))'" + UnitLoad,
    ];

    [Test]
    public void TheErrorOutsideTheNeighbourhoodIsWithinTheEstimate([Range(0, 10)] int number)
    {
        Solution solution = Solve(Problems[number], tolerance: 1e-3);
        Assert.That(solution.TrueError, Is.LessThan(solution.ErrorEstimate));
        Assert.That(solution.Neighbourhoods.Single().Radius, Is.InRange(0.01, 0.02));
        Assert.That(solution.Energy, Is.Null);
    }

    [TestCase(1, " + x*x")]
    [TestCase(4, "")]
    [TestCase(5, "")]
    public void TheSourceMayFollowFromAnExactSolutionWithAPole(int number, string smoothPart)
    {
        string problem = Problems[number].Replace("source = 0;", "").Replace(")'", $"){smoothPart}'");
        Solution solution = Solve(problem, tolerance: 1e-3);
        Assert.That(solution.TrueError, Is.LessThan(solution.ErrorEstimate));
    }

    [Test]
    public void AJumpMayLieBetweenMaterialsOfHighContrast()
    {
        Solution solution = Solve(
            HalfPlane + "exact = 'if(x > 0, atan2(y, x)/1000, atan2(y, x) - 0.4995*pi)';[[region]];x = [0, 1];diffusion = 1000",
            tolerance: 1e-3);
        Assert.That(solution.TrueError, Is.LessThan(solution.ErrorEstimate));
    }

    [Test]
    public void ARampLeavesTheMeanOfConstantDataAlone()
    {
        Solution solution = Solve(Plane + "[[boundary]];name = 'hot';where = 'y == 1';dirichlet = 20", tolerance: 1e-2);
        Assert.That(solution.Boundaries["hot"].Mean, Is.EqualTo(20).Within(1e-9));
    }

    [Test]
    public void SplinesSolveThemToo([Values(0, 1, 5)] int number)
    {
        Solution solution = Solve(Problems[number], tolerance: 1e-3, Basis.BSplines);
        Assert.That(solution.TrueError, Is.LessThan(solution.ErrorEstimate));
    }

    /// <summary>The solutions for all sides add up to 1.</summary>
    [TestCase("{ x = [0, 1], y = [0, 1] }", 1e-5, new[] { 0.5, 0.5 })]
    [TestCase("{ x = [0, 1], y = [0, 1], z = [0, 1] }", 5e-2, new[] { 0.5, 0.5, 0.5 })]
    public void OneHotSideGivesItsShareAtTheCentre(string box, double tolerance, double[] centre)
    {
        Solution solution = Solve($"boxes = [{box}];[[boundary]];name = 'hot';where = 'y == 1';dirichlet = 1", tolerance);
        Assert.That(solution.ValueAt(centre), Is.EqualTo(0.5 / centre.Length).Within(tolerance / 10));
        Assert.That(solution.Boundaries["hot"].Flow, Is.EqualTo(double.PositiveInfinity));
        Assert.That(solution.Boundaries["hot"].FlowError, Is.Null);
    }

    [Test]
    public void OnlyTheFlowsBesideAJumpAreInfinite()
    {
        Solution solution = Solve(
            "boxes = [{ x = [0, 1], y = [0, 1] }];[[boundary]];name = 'sides';[[boundary]];name = 'far';where = 'y == 0';"
            + "[[boundary]];where = 'y == 1';dirichlet = 1",
            tolerance: 1e-4);
        double series = Enumerable.Range(0, 9).Select(k => (2 * k + 1) * Math.PI).Sum(n => -8 / (n * Math.Sinh(n)));
        Assert.That(solution.Boundaries["far"].Flow, Is.EqualTo(series).Within(solution.Boundaries["far"].FlowError.Value));
        Assert.That(solution.Boundaries["sides"].Flow, Is.EqualTo(double.NegativeInfinity));
    }

    [Test]
    public void APointSourceInSpaceHasItsFieldAndItsFlow()
    {
        Solution solution = Solve(
            "boxes = [{ x = [0, 1], y = [0, 1], z = [0, 1] }];[[point_load]];at = [0, 0, 0];value = 2;[[boundary]];neumann = 0;"
            + "[[boundary]];name = 'far';where = 'max(x, y, z) == 1';dirichlet = '4/(pi*hypot(x, y, z))'",
            tolerance: 1e-2);
        Assert.That(solution.ValueAt(0.1, 0.2, 0.2), Is.EqualTo(4 / (0.3 * Math.PI)).Within(0.1).Percent);
        Assert.That(solution.Boundaries["far"].Flow, Is.EqualTo(-2).Within(1e-11));
        Assert.That(solution.Maximum.Value, Is.EqualTo(double.PositiveInfinity));
    }

    [Test]
    public void AToleranceBeyondTheNarrowestRampIsNotClaimed()
    {
        Problem problem = Text.Parse(Plane
            + "[[region]];x = [0, 1];y = [0, 1];diffusion = 1e3;[[region]];x = [-1, 0];y = [-1, 0];diffusion = 1e3" + UnitLoad);
        Assert.That(problem.Solve(new() { Tolerance = 1e-3, Threads = 1 }).Status, Is.EqualTo(SolverStatus.RoundOff));
    }

    private static Solution Solve(string lines, double tolerance, Basis basis = Basis.Auto)
    {
        Solution solution = Text.Parse(lines).Solve(new() { Tolerance = tolerance, Basis = basis, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        return solution;
    }
}
