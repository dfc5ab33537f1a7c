using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Problems;

namespace Frames.Tests.Flow;

/// <summary>Flows that the boundary drives, and that Newton's method cannot reach from Stokes flow in one go.</summary>
[Parallelizable(ParallelScope.All)]
public class ContinuationTests
{
    /// <summary>Kovasznay's wake behind a grid, an exact solution without a force.</summary>
    [Test]
    public void AWakeIsFoundAtAHighReynoldsNumber()
    {
        const string Lines = "equation = 'navier-stokes';viscosity = '1/2000';force = [0, 0];"
            + "exact = 'y - exp((1000 - sqrt(1e6 + 4*pi^2))*x)*sin(2*pi*y)/(2*pi)'";
        Solution u = Text.On("square", Lines).Solve(new() { Tolerance = 1e-3 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThan(1e-3 * u.Norm));
    }

    /// <summary>In Gartling's benchmark at Re = 800 the flow reattaches to the lower wall at x = 6.1.</summary>
    [Test]
    public void TheFlowBehindAStepReattaches()
    {
        const string Lines = "equation = 'navier-stokes';viscosity = '1/800';boxes = [{ x = [0, 15], y = [-0.5, 0.5] }];"
            + "[[boundary]];where = 'y == 0.5';dirichlet = 0.5;"
            + "[[boundary]];where = 'x == 0';dirichlet = 'if(y > 0, 6*y^2 - 8*y^3, 0)';"
            + "[[boundary]];where = 'x == 15';dirichlet = '0.25 + 0.75*y - y^3'";
        Solution u = Text.Parse(Lines).Solve(new() { Tolerance = 5e-2 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.VelocityAt(6.0, -0.499).X, Is.Negative);
        Assert.That(u.VelocityAt(6.2, -0.499).X, Is.Positive);
        Assert.That(u.History.Sum(step => step.Iterations), Is.LessThan(2000));
    }
}
