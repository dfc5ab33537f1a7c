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
        const string Lines = "equation = 'navier-stokes';viscosity = '1/1000';force = [0, 0];"
            + "exact = 'y - exp((500 - sqrt(250000 + 4*pi^2))*x)*sin(2*pi*y)/(2*pi)'";
        Solution u = Text.On("square", Lines).Solve(new() { Tolerance = 1e-3 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThan(1e-3 * u.Norm));
    }

    [Test]
    public unsafe void TheDerivativesMatrixAgreesWithItsProducts([Values(3, 6)] int order)
    {
        Problem flow = Text.On("uneven L", "equation = 'navier-stokes';force = [1, 0]");
        Tiling tiling = new Discretisation(flow, new SolverOptions { Order = order }).Tiled.Tiling;
        var products = new TileProducts(tiling, TrilinearForm.Convection, mostPoints: 16);
        var random = new Random(order);
        double[] functions = [.. Enumerable.Range(0, 128).Select(_ => random.NextDouble())];
        double[] expected = new double[64], found = new double[64];
        fixed (double* u = functions, one = expected, other = found)
        {
            products.AddDerivative(tiling.Forest[0], 0.7, u, u + 64, one);
            new DerivativeMatrix(tiling, TrilinearForm.Convection, products)
                .Add(tiling.Forest[0], 0.7, u, new DenseView(u + 64, 1, 64, 64), new DenseView(other, 1, 64, 64));
        }

        Assert.That(found, Is.EqualTo(expected).Within(1e-11 * expected.Max(Math.Abs)));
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
