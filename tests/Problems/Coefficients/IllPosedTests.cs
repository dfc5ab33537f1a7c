using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class IllPosedTests
{
    [TestCase("source = 3;[[boundary]];neumann = 0.5", "the imbalance is 5")]
    [TestCase("diffusion = 'x - 0.3'", "must be positive, but is -0.3 at (0, ")]
    [TestCase("diffusion = 'if(hypot(x - 0.7, y - 0.2) < 1e-3, -1, 1)'", "is -1 at (0.")]
    [TestCase("diffusion = '(x - 0.3)^2 + (y - 0.4)^2'", "at (0.3, 0.4)")]
    [TestCase("diffusion = 'x'", "falls to 0")]
    [TestCase("equation = 'biharmonic';[[boundary]];where = 'y == 1';dirichlet = 1", "jump at (0, 1)")]
    [TestCase("equation = 'biharmonic';[[boundary]];dirichlet = 'if(x < 0.4, 1, 0)'", "jump at (0.4, 0)")]
    [TestCase("[[point_load]];at = [0.5, 1];value = 1", "at (0.5, 1) lies where u is given")]
    [TestCase("[[boundary]];name = 'a';where = 'x == 0';floating = true",
        "condition 1 ('a') cannot float: it touches the boundary")]
    [TestCase("[[boundary]];neumann = 0;[[boundary]];where = 'x == 0';floating = true;flow = 2", "the imbalance is 2")]
    [TestCase("[[boundary]];floating = true;dirichlet = 1", "takes only a 'flow'")]
    [TestCase("[[boundary]];flow = 1", "only a floating boundary")]
    [TestCase("[[boundary]];ambient = 20", "needs the coefficient 'robin'")]
    [TestCase("[[boundary]];support = 'hinged'", "only a plate")]
    [TestCase("[[boundary]];velocity = [1, 0]", "needs the equation stokes")]
    [TestCase("poisson_ratio = 0.3", "belongs to a plate")]
    [TestCase("equation = 'biharmonic';poisson_ratio = 0.6", "at most 0.5")]
    [TestCase("equation = 'biharmonic';[[boundary]];support = 'free'", "can move freely: none of its edges")]
    [TestCase("equation = 'biharmonic';[[boundary]];support = 'free';[[boundary]];where = 'x == 1';support = 'hinged'",
        "hinge, x = 1")]
    [TestCase("equation = 'biharmonic';axisymmetric = true", "needs the equation poisson")]
    [TestCase("equation = 'stokes';[[boundary]];where = 'x == 0';velocity = ['6*y*(1 - y)', 0]", "differ by 1")]
    [TestCase("equation = 'stokes';periodic = ['x'];force = [1, 0]", "their difference is the flow rate")]
    [TestCase("[[boundary]];neumann = 0;[[boundary]];where = 'x == 2';dirichlet = 1", "condition 2 matches no part")]
    [TestCase("[[boundary]];dirichlet = 0;neumann = 1", "both Dirichlet data and a flux")]
    [TestCase("[[boundary]];slope = 0", "only a plate")]
    [TestCase("convection = [1, 0];[[boundary]];neumann = 0", "with convection")]
    public void IsRefusedWithTheReason(string lines, string reason) =>
        Assert.That(() => Text.On("square", lines).Solve(), Throws.TypeOf<ProblemException>().With.Message.Contains(reason));

    [TestCase("exact = '(1 - exp(10*(x - 1))) * cos(pi*(x + y))'")]
    [TestCase("exact = 'sin(pi*(x + y)) + sin(pi*(x - y))';[[boundary]];where = 'y == 0 or y == 1';robin = 0")]
    [TestCase("[[boundary]];where = 'y == 1';dirichlet = 'min(1, 100*x, 100*(1 - x))'")]
    public void RoundOffAndSteepRampsAreNoJumps(string lines) => Assert.That(
        Text.On("square", lines).Solve(new() { Tolerance = 1e-2 }).Status, Is.EqualTo(Frames.Adaptive.SolverStatus.Converged));
}
