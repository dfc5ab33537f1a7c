using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The promise: a converged solution meets its tolerance, and the estimate is near the truth.</summary>
[Parallelizable(ParallelScope.All)]
public class AccuracyTests
{
    private const double PlateEnergy = 3.57857007158e-3;

    [TestCase(Basis.Auto, 1e-2)]
    [TestCase(Basis.Auto, 1e-5)]
    [TestCase(Basis.Auto, 1e-6)]
    [TestCase(Basis.ShortSupport, 1e-5)]
    [TestCase(Basis.Primbs, 1e-4)]
    [TestCase(Basis.DahmenSchneider, 1e-3)]
    public void LShapeMatchesTheReferenceEnergy(Basis basis, double tolerance)
    {
        Solution u = UnitLoad(Shapes.LShape).Solve(new() { AbsoluteTolerance = tolerance, Basis = basis });
        AssertHonest(u, Shapes.LShapeEnergy, tolerance);
        Assert.That(u.ValueAt(-0.5, -0.5), Is.EqualTo(0.13105296).Within(Math.Max(tolerance, 1e-8)));
        Assert.That(u.ValueAt(-0.5, 0.5), Is.EqualTo(0.10236216).Within(Math.Max(tolerance, 1e-8)));
        double[] onBoundary = [u.ValueAt(0, 0), u.ValueAt(1, -0.3), u.ValueAt(-1, 1), u.ValueAt(0, 0.4)];
        Assert.That(onBoundary, Is.All.EqualTo(0).Within(1e-13));
    }

    [TestCase(Equation.Poisson, "square", 0.0351442537, 1e-10, 0.5, 0.0736713533, 1e-9)]
    [TestCase(Equation.Biharmonic, "square", 3.8912008e-4, 1e-11, 0.5, 0.001265319087, 1e-11)]
    [TestCase(Equation.Biharmonic, "L", 3.57857007e-3, 1e-11, -0.5, 0.00312914, 1e-8)]
    public void ReferenceValues(
        Equation equation, string shape, double energy, double energyDigits, double at, double value, double valueDigits)
    {
        Solution u = (UnitLoad(Shapes.Named(shape)) with { Equation = equation })
            .Solve(new() { Tolerance = shape == "L" ? 1e-5 : 1e-7 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Energy, Is.EqualTo(energy).Within(energyDigits));
        Assert.That(u.ValueAt(at, at), Is.EqualTo(value).Within(valueDigits));
    }

    [TestCase(Equation.Poisson, Basis.Auto, 2, 2e-3)]
    [TestCase(Equation.Poisson, Basis.Auto, 3, 2e-5)]
    [TestCase(Equation.Poisson, Basis.Auto, 4, 1e-6)]
    [TestCase(Equation.Poisson, Basis.ShortSupport, 2, 2e-3)]
    [TestCase(Equation.Poisson, Basis.ShortSupport, 3, 2e-5)]
    [TestCase(Equation.Poisson, Basis.ShortSupport, 4, 1e-6)]
    [TestCase(Equation.Poisson, Basis.Primbs, 2, 2e-3)]
    [TestCase(Equation.Poisson, Basis.Primbs, 3, 3e-5)]
    [TestCase(Equation.Biharmonic, Basis.Auto, 3, 5e-4)]
    [TestCase(Equation.Biharmonic, Basis.Auto, 4, 1e-5)]
    public void RateIsOptimal(Equation equation, Basis basis, int order, double tolerance)
    {
        Solution u = (UnitLoad(Shapes.LShape) with { Equation = equation })
            .Solve(new() { AbsoluteTolerance = tolerance, Basis = basis, Order = order });
        (double exact, int t) = equation == Equation.Poisson ? (Shapes.LShapeEnergy, 1) : (PlateEnergy, 2);
        AssertHonest(u, exact, tolerance);
        int from = u.History.ToList().FindLastIndex(step => 10 * step.Coefficients <= u.Coefficients);
        Assert.That(from, Is.Not.Negative, "the fit must span a factor 10");
        Assert.That(
            Shapes.Rate(u.History.Skip(from).Select(step => (step.Coefficients, Math.Sqrt(exact - step.Energy.Value)))),
            Is.GreaterThan((order - t) / 2.0 - 0.15));
    }

    [Test]
    public void UniformRefinementTendsToAThird()
    {
        Solution u = UnitLoad(Shapes.LShape).Solve(new() { Method = Method.Uniform, Order = 3, MaxCoefficients = 200_000 });
        Assert.That(
            Shapes.Rate(u.History.TakeLast(3)
                .Select(step => (step.Coefficients, Math.Sqrt(Shapes.LShapeEnergy - step.Energy.Value)))),
            Is.EqualTo(1.0 / 3).Within(0.02));
    }

    /// <summary>
    /// Any conforming energy is a lower bound, so a much finer solve with other elements exposes a false claim.
    /// </summary>
    [Test]
    public void ToleranceHoldsOnOtherShapes(
        [Values("uneven L", "T", "H", "comb", "hole", "strip", "step", "neck", "notch", "slit")] string shape)
    {
        Problem problem = UnitLoad(Shapes.Named(shape));
        double energy = problem.Solve(new() { Tolerance = 5e-6, Order = 5 }).Energy.Value;
        (Basis, int, double)[] settings =
            [(Basis.Auto, 4, 1e-4), (Basis.Auto, 2, 3e-2), (Basis.ShortSupport, 3, 5e-3), (Basis.Primbs, 3, 1e-2)];
        foreach ((Basis basis, int order, double tolerance) in settings)
        {
            Solution u = problem.Solve(new() { Tolerance = tolerance, Basis = basis, Order = order });
            AssertHonest(u, energy, tolerance * Math.Sqrt(energy));
        }
    }

    [TestCase(1, 1, 1000.37, 1)]
    [TestCase(-1, 1, 0, 1)]
    [TestCase(1e-6, -1e-6, 0, 1)]
    [TestCase(-3.7e5, -3.7e5, 1e7, 1)]
    [TestCase(1, 1, 0, 1e-9)]
    [TestCase(1, 1, 0, -1e9)]
    public void MovingMirroringAndScalingChangeNothing(double xScale, double yScale, double shift, double load)
    {
        Interval Map(Interval side, double scale) => new(
            shift + Math.Min(scale * side.Lower, scale * side.Upper),
            shift + Math.Max(scale * side.Lower, scale * side.Upper));
        var domain = Domain.FromBoxes(Shapes.LShape.Patches.Select(box => new Box(Map(box[0], xScale), Map(box[1], yScale))));
        Solution u = new Problem(domain) { Source = load }.Solve(new() { Tolerance = 1e-4 });
        double energy = Shapes.LShapeEnergy * Math.Pow(xScale, 4) * load * load;
        AssertHonest(u, energy, 1e-4 * Math.Sqrt(energy));
        Assert.That(
            u.ValueAt(shift - xScale / 2, shift + yScale / 2),
            Is.EqualTo(0.10236216 * xScale * xScale * load).Within(0.01).Percent);
    }

    [TestCase("square", "x*(1-x)*y*(1-y)*exp(-1e6*((x-0.3137)^2+(y-0.7211)^2))", 1e-4)]
    [TestCase("square", "sin(pi*x)*sin(pi*y) + exp(-1e8*((x-0.5)^2+(y-0.2501)^2))/100", 1e-4)]
    [TestCase("square", "max(0, 0.09-(x-0.47)^2-(y-0.55)^2)^2", 1e-3)]
    [TestCase("square", "x*(1-x)*y*(1-y)*hypot(x-0.3,y-0.6)^0.5", 1e-3)]
    [TestCase("square", "sin(16*pi*x)*sin(16*pi*y)", 1e-1)]
    [TestCase("hole", "sin(pi*x)*sin(pi*y)*exp(x)", 1e-9)]
    [TestCase("interval", "x^0.75*(1-x)", 1e-3)]
    [TestCase("two intervals", "x*(1-x)*atan(300*(x-0.45))", 1e-8)]
    [TestCase("cube", "sin(pi*x)*sin(pi*y)*z*(1-z)*exp(z)", 1e-4)]
    public void ManufacturedSolutionsMeetTheTolerance(string shape, string exact, double tolerance)
    {
        Solution u = new Problem(Shapes.Named(shape)) { Exact = Formula.Parse(exact) }.Solve(new() { Tolerance = tolerance });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThanOrEqualTo(tolerance * Math.Sqrt(u.Energy.Value)));
        Assert.That(u.ErrorEstimate, Is.GreaterThanOrEqualTo(u.TrueError));
    }

    [Test]
    public void TrueErrorAgreesWithTheEnergy([Values(Basis.Auto, Basis.Primbs)] Basis basis)
    {
        Domain domain = Shapes.Patches([0, 0.71, 0, 1], [0.33, 1, 0, 1]);
        var problem = new Problem(domain) { Exact = Formula.Parse("sin(pi*x)*sin(2*pi*y)") };
        foreach (SolverStep step in problem.Solve(new() { Tolerance = 2e-3, Order = 3, Basis = basis }).History)
            Assert.That(step.TrueError, Is.EqualTo(Math.Sqrt(1.25 * Math.PI * Math.PI - step.Energy.Value)).Within(0.5).Percent);
    }

    [Test]
    public void PointLoadOnABeam()
    {
        const double a = 0.3137;
        var beam = new Problem(Shapes.Named("interval")) { Equation = Equation.Biharmonic, PointLoads = [new PointLoad([a], 1)] };
        double deflection = Math.Pow(a * (1 - a), 3) / 3;
        AssertHonest(beam.Solve(new() { Tolerance = 1e-5 }), deflection, 1e-5 * Math.Sqrt(deflection));
    }

    [Test]
    public void NoFalseClaimOnRandomDomains([Range(1, 10)] int seed)
    {
        var random = new Random(seed);
        double[] From(double start) => [start, start + 0.1 + random.NextDouble()];
        double[] Side() => From(random.NextDouble());
        Domain domain = Shapes.Boxes([.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => (double[])[.. Side(), .. Side()])]);
        Problem problem = UnitLoad(domain);
        double tolerance = Math.Pow(10, -1 - 2 * random.NextDouble());
        Solution u = problem.Solve(new() { Tolerance = tolerance, Order = 3 + seed % 4 });
        double energy = problem.Solve(new() { AbsoluteTolerance = u.ErrorEstimate / 30, Order = 5 }).Energy.Value;
        AssertHonest(u, energy, tolerance * Math.Sqrt(energy));
    }

    private static Problem UnitLoad(Domain domain) => new(domain) { Source = 1 };

    private static void AssertHonest(Solution u, double exactEnergy, double tolerance)
    {
        double error = Math.Sqrt(exactEnergy - u.Energy.Value);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged), u.Options.ToString());
        Assert.That(error, Is.LessThanOrEqualTo(tolerance), u.Options.ToString());
        Assert.That(u.ErrorEstimate / error, Is.InRange(1, 4), u.Options.ToString());
    }
}
