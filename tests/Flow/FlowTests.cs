using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Flow;

/// <summary>Stokes and Navier–Stokes flow against exact solutions and reference values.</summary>
public class FlowTests
{
    /// <summary>A lopsided vortex with a top speed of about 1 in each unit square.</summary>
    internal const string Vortex = "(sin(pi*x) * sin(pi*y))^2 * (1 + x*y/4) / 3.4";

    internal static Problem Flow(string shape, double viscosity, params string[] force) => new(Shapes.Named(shape))
    {
        Equation = Equation.NavierStokes,
        Viscosity = viscosity,
        Force = [.. force.Select(text => Formula.Parse(text))],
    };

    internal static Problem Known(string shape, double viscosity, string psi) =>
        Flow(shape, viscosity) with { Exact = Formula.Parse(psi) };

    /// <summary>The energy norm √ν ‖∇v‖ of the exact flow: the true error of the fluid at rest.</summary>
    internal static double NormOf(Problem problem)
    {
        Problem rest = problem with { Force = [0, 0], Boundary = [new BoundaryCondition { Dirichlet = 0, Slope = 0 }] };
        return rest.Solve().TrueError!.Value;
    }

    [TestCase(3, 2e-2)]
    [TestCase(4, 3e-4)]
    [TestCase(5, 1e-5)]
    public void ErrorFallsAtTheBestRate(int order, double tolerance)
    {
        Solution flow = Known("square", 0.02, Vortex).Solve(new SolverOptions { Order = order, Tolerance = tolerance });
        double rate = Shapes.Rate(flow.History.Where(step => step.Coefficients > flow.Coefficients / 30)
            .Select(step => (step.Coefficients, step.TrueError!.Value)));
        Assert.That(flow.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(rate, Is.EqualTo((order - 2) / 2.0).Within(0.1 * order - 0.15));
    }

    [TestCase("square", 0.02, 1e-5, Vortex)]
    [TestCase("L", 0.02, 1e-2, Vortex)]
    [TestCase("square", 0.02, 1e-4, "if(y > 0.3, 20 * ((y - 0.3) * sin(pi*x))^2 * (y - 0.3) * (1 - y)^2, 0)")]
    public void ToleranceIsMet(string shape, double viscosity, double tolerance, string psi)
    {
        Problem problem = Known(shape, viscosity, psi);
        Solution flow = problem.Solve(new SolverOptions { Tolerance = tolerance });
        Assert.That((flow.Status, flow.Energy), Is.EqualTo((SolverStatus.Converged, (double?)null)));
        Assert.That(flow.TrueError, Is.LessThan(flow.ErrorEstimate).And.LessThan(tolerance * NormOf(problem)));
    }

    [Test]
    public void FlowStartsFromOneOfLargerViscosity()
    {
        Problem problem = Known("square", 0.01, Vortex);
        Solution flow = problem.Solve(new SolverOptions { Start = Known("square", 0.05, Vortex).Solve() });
        Assert.That(flow.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(flow.TrueError, Is.LessThan(1e-4 * NormOf(problem)));
    }

    [Test]
    public void KovasznayFlowNeedsNoForce()
    {
        double lambda = 20 - Math.Sqrt(400 + 4 * Math.PI * Math.PI);
        Problem problem = Known("square", 1 / 40.0, FormattableString.Invariant($"y - exp({lambda}*x) * sin(2*pi*y) / (2*pi)"));
        Solution flow = (problem with { Force = [0, 0] }).Solve(new SolverOptions { Tolerance = 1e-4 });
        Assert.That(flow.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(flow.TrueError, Is.LessThan(1e-4 * NormOf(problem)));
        Assert.That(flow.VelocityAt(0.4, 0.1).X, Is.EqualTo(1 - Math.Exp(0.4 * lambda) * Math.Cos(0.2 * Math.PI)).Within(1e-5));
    }

    /// <summary>A force of curl 1 is the plate's unit load, whose energy is known.</summary>
    [TestCase(Basis.BSplines, "-y", "0")]
    [TestCase(Basis.ShortSupport, "0", "x")]
    public void StokesFlowIsThePlate(Basis basis, string alongX, string alongY)
    {
        Problem problem = Flow("L", 0.25, alongX, alongY) with { Equation = Equation.Stokes };
        Solution flow = problem.Solve(new SolverOptions { Basis = basis, Tolerance = 3e-3 });
        Assert.That(3.57857007e-3 / 0.25 - flow.Energy, Is.InRange(0, Math.Pow(flow.ErrorEstimate, 2)));
        Assert.That(flow.ValueAt(-0.5, -0.5), Is.EqualTo(0.00312914 / 0.25).Within(0.01).Percent);
    }

    [Test]
    public void StokesFlowIsThePlateOnGridsThatDoNotMatch()
    {
        var options = new SolverOptions { Basis = Basis.Primbs, Order = 4, MaxCoefficients = 3000, Method = Method.Uniform };
        Solution flow = (Flow("uneven L", 1, "-y*x", "x") with { Equation = Equation.Stokes }).Solve(options);
        Solution plate = new Problem(Shapes.Named("uneven L")) { Equation = Equation.Biharmonic, Source = Formula.Parse("1 + x") }
            .Solve(options);
        Assert.That(flow.Function.Tiling.Matching, Is.False);
        Assert.That(flow.Energy, Is.EqualTo(plate.Energy).Within(1e-6).Percent);
    }

    [TestCase("square", "3e6 * cos(3*x) * exp(y)", "1e6 * sin(3*x) * exp(y)")]
    [TestCase("square", "0", "if(y < 0.3, -1e7, -12)")]
    [TestCase("slit", "if(y > 0 and x > 0, 2e5 * x, 0)", "0")]
    public void GradientLeavesTheVelocityUnchanged(string shape, string alongX, string alongY)
    {
        // On the slit domain the pressure x² jumps across the slit, and nowhere else.
        var options = new SolverOptions { Tolerance = shape == "slit" ? 1e-2 : 1e-5 };
        Solution plain = Flow(shape, 0.1, "y^2", "0").Solve(options);
        Solution pressed = Flow(shape, 0.1, $"y^2 + {alongX}", alongY).Solve(options);
        Assert.That(pressed.Status, Is.EqualTo(SolverStatus.Converged));
        (double X, double Y) v = plain.VelocityAt(0.3, 0.8), w = pressed.VelocityAt(0.3, 0.8);
        Assert.That(double.Hypot(v.X - w.X, v.Y - w.Y), Is.LessThan(options.Tolerance * double.Hypot(v.X, v.Y)));
    }

    [TestCase("0", "0")]
    [TestCase("0", "-9.81")]
    [TestCase("3 * cos(3*x) * exp(y)", "sin(3*x) * exp(y)")]
    [TestCase("5 * cos(5*x) * exp(y)", "sin(5*x) * exp(y)")]
    [TestCase("sign(x + 0.37)", "0")]
    public void GradientAloneLeavesTheFluidAtRest(string alongX, string alongY)
    {
        Solution flow = Flow("L", 0.01, alongX, alongY).Solve();
        Assert.That(flow.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(flow.VelocityAt(-0.3, 0.4).X, Is.EqualTo(0).Within(1e-11));
    }

    [Test]
    public void FlowBelowTheRoundOffOfAGradientIsNotConverged()
    {
        Solution flow = Flow("square", 0.1, "y^2 + 1e11 * cos(x)", "0").Solve(new SolverOptions { Tolerance = 1e-6 });
        Assert.That(flow.Status, Is.EqualTo(SolverStatus.RoundOff));
    }

    [Test]
    public void NoFluidCrossesASectionOrSlipsAlongAWall()
    {
        Solution flow = Flow("T", 0.1, "if(y > 2.6, 1, 0)", "x").Solve(new SolverOptions { Tolerance = 0.05 });
        double[] across = [.. Enumerable.Range(0, 4000).Select(i => flow.VelocityAt(0.7, 2 + (i + 0.5) / 4000).X)];
        Assert.That(across.Sum(), Is.EqualTo(0).Within(1e-6 * across.Sum(Math.Abs)));
        Assert.That(across.Max(), Is.GreaterThan(0.01));
        foreach ((double x, double y) in new (double, double)[] { (0.7, 3), (1, 1.3), (2, 2), (2.5, 2) })
            Assert.That(flow.VelocityAt(x, y), Is.EqualTo((0.0, 0.0)).Within(1e-12));
    }

    [Test]
    public void ThreadsDoNotChangeTheResult()
    {
        (double, double) Run(int threads) => Known("square", 0.05, Vortex).Solve(
            new SolverOptions { Order = 3, Method = Method.Uniform, MaxCoefficients = 60_000, Threads = threads })
            .VelocityAt(0.3, 0.4);
        Assert.That(Run(2), Is.EqualTo(Run(1)));
    }
}
