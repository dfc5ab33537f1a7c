using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Problems;

namespace Frames.Tests.Flow;

[Parallelizable(ParallelScope.All)]
public class VelocityTests
{
    private const string Channel = "equation = 'stokes';boxes = [{ x = [0, 5], y = [0, 1] }];";

    [Test]
    public void AMovingWallShearsAPeriodicChannel()
    {
        Solution couette = Text.On("square", "equation = 'stokes';periodic = ['x'];"
            + "[[boundary]];where = 'y == 1';velocity = [1, 0];dirichlet = 0.5").Solve();
        Assert.That(couette.VelocityAt(0.2, 0.3).X, Is.EqualTo(0.3).Within(1e-6));
    }

    /// <summary>Kovasznay's flow solves the Navier–Stokes equations without a force.</summary>
    [Test]
    public void VelocitiesOnAllWallsGiveTheFlowThatHasThem([Values("square", "L")] string shape)
    {
        Problem problem = Text.On(shape, "equation = 'navier-stokes';viscosity = 0.1;[[boundary]];"
            + "velocity = ['1 - exp(k*x)*cos(2*pi*y)', 'k/(2*pi)*exp(k*x)*sin(2*pi*y)'];[define];k = '5 - sqrt(25 + 4*pi^2)'");
        Solution solution = Solve(problem);
        double k = 5 - Math.Sqrt(25 + 4 * Math.PI * Math.PI), x = shape == "square" ? 0.3 : -0.3, y = x / 2;
        Assert.That(solution.VelocityAt(x, y).X, Is.EqualTo(1 - Math.Exp(k * x) * Math.Cos(2 * Math.PI * y)).Within(1e-2));
        Assert.That(solution.Neighbourhoods, Is.Empty);
    }

    [TestCase("velocity = ['6*y*(1 - y)', 0]", 0)]
    [TestCase("velocity = [1, 0]", 2)]
    [TestCase("velocity = ['if(y < 0.5, 2, 0)', 0]", 2)]
    [TestCase("dirichlet = '7 + 3*y^2 - 2*y^3'", 0)]
    public void AnyInflowBecomesPoiseuillesFlow(string inflow, int jumps)
    {
        Solution solution = Solve(Text.Parse(
            $"{Channel}[[boundary]];where = 'x == 0';{inflow};[[boundary]];where = 'x == 5';velocity = ['6*y*(1 - y)', 0]"));
        Assert.That(solution.VelocityAt(3, 0.5).X, Is.EqualTo(1.5).Within(1e-3));
        Assert.That(solution.Neighbourhoods, Has.Count.EqualTo(jumps));
    }

    private static Solution Solve(Problem problem)
    {
        Solution solution = problem.Solve(new() { Tolerance = 1e-3, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        return solution;
    }
}
