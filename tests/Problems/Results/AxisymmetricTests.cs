using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class AxisymmetricTests
{
    private static readonly Basis[] Bases = [Basis.BSplines, Basis.Polynomials];

    [Test]
    public void ManufacturedSolutionsMeetTheirTolerance(
        [ValueSource(nameof(Bases))] Basis basis,
        [Values(
            "exact = 'cos(5*x^2)*exp(y)'",
            "exact = 'exp(-40*(x^2 + (y - 0.4)^2))';diffusion = '1 + x^2 + y';reaction = 3;[[boundary]];robin = '1 + y'",
            "exact = 'cos(3*x)*sin(4*y)';convection = ['x', 2];diffusion = [1, 5];[[boundary]];where = 'y == 1';robin = 0",
            "exact = 'hypot(x, y - 0.5)^0.5'")] string lines)
    {
        Solution solution = Text.On("square", $"axisymmetric = true;{lines}")
            .Solve(new() { Tolerance = 1e-3, Basis = basis, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(solution.TrueError, Is.LessThan(solution.ErrorEstimate));
    }

    /// <summary>A wire of radius 1 in a sleeve of radius 3, with resistances in series.</summary>
    [Test]
    public void FiguresAreThoseOfTheWholeBody([ValueSource(nameof(Bases))] Basis basis)
    {
        Solution solution = Text.Parse("axisymmetric = true;[[region]];x = [0, 3];y = [0, 2];diffusion = 0.5;"
            + "[[region]];name = 'wire';x = [0, 1];y = [0, 2];diffusion = 4;power = 10;"
            + "[[boundary]];neumann = 0;[[boundary]];name = 'skin';where = 'x == 3';robin = 2;ambient = 20")
            .Solve(new() { Tolerance = 1e-6, Basis = basis });
        double skin = 20 + 10 / (2 * 12 * Math.PI), wire = skin + 10 * Math.Log(3) / (2 * Math.PI), rise = 10 / (32 * Math.PI);
        Assert.That(solution.Boundaries["skin"].Area, Is.EqualTo(12 * Math.PI).Within(1e-12));
        Assert.That(solution.Boundaries["skin"].Flow, Is.EqualTo(-10).Within(1e-11));
        Assert.That(solution.Boundaries["skin"].Mean, Is.EqualTo(skin).Within(1e-6));
        Assert.That(solution.Regions["wire"].Volume, Is.EqualTo(2 * Math.PI).Within(1e-12));
        Assert.That(solution.Regions["wire"].Mean, Is.EqualTo(wire + rise / 2).Within(1e-6));
        Assert.That(solution.Maximum.Value, Is.EqualTo(wire + rise).Within(1e-5));
    }

    [Test]
    public void AFreeConstantLeavesTheBodysMeanZero([ValueSource(nameof(Bases))] Basis basis)
    {
        Solution solution = Text.On("square",
            "axisymmetric = true;source = -4;[[boundary]];neumann = 0;[[boundary]];where = 'x == 1';neumann = 2")
            .Solve(new() { Basis = basis });
        Assert.That(solution.ValueAt(0, 0.5), Is.EqualTo(-0.5).Within(1e-4));
    }

    [Test]
    public void TheRadiusCannotBeNegative() => Assert.That(
        () => Text.Parse("axisymmetric = true;boxes = [{ x = [-1, 1], y = [0, 1] }]").Solve(),
        Throws.TypeOf<ProblemException>().With.Message.Contains("reaches to x = -1"));
}
