using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Adaptive;

/// <summary>The adaptive loop drives a frame that shares no code with the splines.</summary>
[Parallelizable(ParallelScope.All)]
public class SeamTests
{
    private const double Steepness = 200, Front = 0.3, Tolerance = 1e-4;

    /// <summary>Solves −(a u′)′ + b u′ + c u = f with a = 1 + growth · x, for a steep front.</summary>
    [TestCase(0, 0, 0, TestName = "ASecondFrameConverges(plain)")]
    [TestCase(2, 0, 10, TestName = "ASecondFrameConverges(diffusion and reaction)")]
    [TestCase(0, 5, 0, TestName = "ASecondFrameConverges(convection)")]
    [TestCase(0, 0, -20, TestName = "ASecondFrameConverges(indefinite)")]
    public void ASecondFrameConverges(double growth, double b, double c)
    {
        var problem = new Problem(Shapes.Named("interval"))
        {
            Diffusion = Field.From(x => 1 + growth * x),
            Convection = [b],
            Reaction = c,
            Source = Field.From(x => -(1 + growth * x) * Curvature(x) + (b - growth) * Slope(x) + c * Value(x)),
        };
        var options = new SolverOptions { Order = 4, Tolerance = Tolerance, Threads = 1, MaxCoefficients = 20_000 };
        var discrete = new Discretisation(problem, options);
        SolveControl control = discrete.Configure(new SolveControl());
        var frame = new LeafFrame(discrete.Tiled.Tiling);
        (Iterate last, SolverStatus status) = new AdaptiveGalerkin(discrete.Tiled, frame, control).Run();

        Solution u = discrete.ToSolution(last, status, control);
        double error = Math.Sqrt(u.Integrate((at, value, slope) =>
            (1 + growth * at[0]) * Math.Pow(slope[0] - Slope(at[0]), 2) + Math.Max(0, c) * Math.Pow(value - Value(at[0]), 2)));
        Assert.That(status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(error, Is.LessThan(Tolerance * u.Norm));
        Assert.That(u.ErrorEstimate / error, Is.InRange(1, 5));

        Tile[] leaves = [.. last.Space.Mesh.Leaves];
        Assert.That(leaves.Length * leaves.Min(leaf => leaf.Width(0)), Is.LessThan(0.2), "a uniform mesh would give 1");
    }

    private static double Rise(double x) => Math.Atan(Steepness * (x - Front));

    private static double Value(double x) => Rise(x) - double.Lerp(Rise(0), Rise(1), x);

    private static double Slope(double x) => Steepness / (1 + Math.Pow(Steepness * (x - Front), 2)) - (Rise(1) - Rise(0));

    private static double Curvature(double x) =>
        -2 * Math.Pow(Steepness, 3) * (x - Front) / Math.Pow(1 + Math.Pow(Steepness * (x - Front), 2), 2);
}
