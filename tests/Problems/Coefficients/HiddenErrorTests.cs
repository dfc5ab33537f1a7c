using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Problems whose error a plain residual does not show, and those on which round-off can pass for error.</summary>
[Parallelizable(ParallelScope.All)]
public class HiddenErrorTests
{
    private const string UnitFlux = ";[[boundary]];neumann = 0;[[boundary]];where = 'x == 0';dirichlet = 0;"
        + "[[boundary]];where = 'x == 1';neumann = 1";

    /// <summary>Under a unit flux, u(1) is the sum of the resistances.</summary>
    [TestCase("square", "if(0.4 < x < 0.4001, 1e-4, 1)", 2 - 1e-4)]
    [TestCase("square", "if(x < 1e-7, 1e-7, 1)", 2 - 1e-7)]
    [TestCase("interval", "if(mod(floor(300*x), 2) == 0, 1, 0.01)", 50.5)]
    public void ThinLayersResist(string shape, string diffusion, double resistance)
    {
        foreach (Basis basis in new[] { Basis.BSplines, Basis.Polynomials })
        {
            Solution u = Text.On(shape, $"diffusion = '{diffusion}'{UnitFlux}")
                .Solve(new() { Basis = basis, MaxCoefficients = 5000 });
            Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
            Assert.That(u.Energy, Is.EqualTo(resistance).Within(1e-6));
        }
    }

    /// <summary>The square's energy with u = 0 on its sides, and the 1/(4k) that a uniform flux would add.</summary>
    [Test]
    public void ALargeRobinCoefficientIsNoNoise([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        Solution u = Text.On("square", "source = 1;[[boundary]];robin = 1e10").Solve(new() { Basis = basis, Tolerance = 1e-5 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Energy, Is.EqualTo(0.035144253738788 + 0.25e-10).Within(1e-11));
    }

    /// <summary>Each of the 4200 strips is a string under a unit load, of the energy h³/12.</summary>
    [Test]
    public void ASourceWithMoreJumpsThanLinesCounts([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        Solution u = Text.On("interval", "source = '1 - 2 * mod(floor(4200*x), 2)'")
            .Solve(new() { Basis = basis, Tolerance = 0.1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Energy, Is.EqualTo(1 / 12.0 / 4200 / 4200).Within(1).Percent);
    }

    /// <summary>The flux is continuous, and u varies as much within the soft layer as in all the rest.</summary>
    [Test]
    public void ASourceWithinAThinLayerCounts([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        const string Lines = "diffusion = 'if(x < 0.02, 0.02, 1)';exact = 'sin(2*(min(x, 0.02)/0.02 + max(x, 0.02)))'";
        Solution u = Text.On("interval", Lines).Solve(new() { Basis = basis, Tolerance = 1e-7 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate, Is.GreaterThan(u.TrueError));
    }

    [Test]
    public void LayersOffTheGridOfAWaveletBasisCount([Values(Basis.Primbs, Basis.ShortSupport)] Basis basis)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            double from = 0.1 + 0.7 * random.NextDouble(), to = from + Math.Pow(10, -1 - 4 * random.NextDouble());
            double a = Math.Pow(10, 8 * random.NextDouble() - 4), tolerance = Math.Pow(10, -1.5 - 2 * random.NextDouble());

            // The flux is c − x, and the energy follows from the moments of 1/a.
            double Moment(int k) => (1 + (1 / a - 1) * (Math.Pow(to, k + 1) - Math.Pow(from, k + 1))) / (k + 1);
            double energy = Moment(2) - Moment(1) * Moment(1) / Moment(0);
            string diffusion = FormattableString.Invariant($"if({from:R} < x < {to:R}, {a:R}, 1)");
            Solution u = Text.On("interval", $"source = 1;diffusion = '{diffusion}'")
                .Solve(new() { Basis = basis, Tolerance = tolerance });
            Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged), diffusion);
            Assert.That(u.Energy, Is.EqualTo(energy).Within(tolerance * tolerance * energy), diffusion);
        }
    }

    [Test]
    public void AThinCurvedBarrierCounts()
    {
        Solution u = Text.On("square", "diffusion = 'if(0.5 < r < 0.501, 1e-3, 1)';source = -4;"
            + "exact = 'r^2 + 999*(min(max(r, 0.5), 0.501)^2 - 0.25)';[define];r = 'hypot(x, y)'")
            .Solve(new() { Tolerance = 0.2, MaxCoefficients = 1000 });
        Assert.That(u.ErrorEstimate, Is.GreaterThan(u.TrueError));
    }

    [Test]
    public void EveryLineOfAnArrayOfInclusionsIsFound()
    {
        Problem problem = Text.On("square", "diffusion = 'if(mod(floor(24*x), 2) == 1 and mod(floor(24*y), 2) == 1, 1e4, 1)'");
        Tiling tiling = new Discretisation(problem, new() { Basis = Basis.BSplines }).Tiled.Tiling;
        Assert.That(tiling.RepeatedKnots, Has.Length.EqualTo(46));
    }

    [Test]
    public void NarrowStepsWithDataAreEstimatedFairly([Range(1, 6)] int seed)
    {
        var random = new Random(seed);
        double Step() => (random.Next(2) * 2 - 1) * Math.Pow(10, -2 - 3 * random.NextDouble());
        Solution u = Text.On(Shapes.Boxes([0, 1, 0, 1], [1, 1.8, Step(), 1 + Step()]), $"exact = 'sin({seed}*x + y)'")
            .Solve(new() { Tolerance = 1e-3 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 8));
    }

    /// <summary>The inverse grows like exp(b), though no eigenvalue is small.</summary>
    [TestCase(15, SolverStatus.Converged)]
    [TestCase(30, SolverStatus.RoundOff)]
    public void AFlowMayEnterWhereUIsFree(int b, SolverStatus status)
    {
        Solution u = Text.On("interval", $"convection = [{b}];source = 1;"
            + $"exact = '(x - 1)/{b} + (exp({b}) - exp({b}*x))/{b}^2';[[boundary]];where = 'x == 0';neumann = 0").Solve();
        Assert.That(u.Status, Is.EqualTo(status));
        Assert.That(u.ErrorEstimate, Is.GreaterThan(u.TrueError));
    }

    /// <summary>Between the loads the slope is −1000, so u drops by 10⁻⁴ and gains the energy 0.1.</summary>
    [Test]
    public void OppositePointLoadsDoNotHideEachOther()
    {
        Solution u = Text.On("interval", "source = '25*pi^2*sin(5*pi*x)';[[point_load]];at = [0.3];value = 1e3;"
            + "[[point_load]];at = [0.3000001];value = -1e3").Solve(new() { Tolerance = 1e-3 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Energy, Is.EqualTo(12.5 * Math.PI * Math.PI + 0.1).Within(2e-4));
    }

    [Test]
    public void BothModesOfADoubleEigenvalueCount()
    {
        Solution u = Text.On("square", "reaction = -200;exact = 'sin(pi*x) * y * (1 - y) * exp(x)'").Solve();
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));
    }

    [TestCase("interval", "exact = 'x^2'", 1e-4)]
    [TestCase("square", "exact = 'x'", 1e-9)]
    [TestCase("L", "exact = 'sin(2*x + y)'", 1e-10)]
    [TestCase("square", "exact = 'sqrt(hypot(x, y)) * sin(atan2(y, x)/2)'", 3e-2)]
    public void PureNeumannConverges(string shape, string exact, double tolerance)
    {
        Solution u = Text.On(shape, exact + ";[[boundary]];robin = 0").Solve(new() { Tolerance = tolerance });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThan(u.ErrorEstimate));
    }

    [Test]
    public void ASourceOfMereRoundOffEnds()
    {
        Solution u = Text.On("square", "equation = 'biharmonic';exact = 'log(hypot(x + 0.5, y + 0.5))'").Solve();
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));
    }

    /// <summary>The squares of these coefficients underflow, and they must not pass for zero.</summary>
    [Test]
    public void TinyCoefficientsScaleTheSolution()
    {
        double Centre(string a, string f) => Text
            .On("square", $"source = {f};diffusion = '{a}*(1 + y)';reaction = '100*{a}*(1 + x)'").Solve().ValueAt(0.5, 0.5);
        Assert.That(Centre("1e-170", "1e-100"), Is.EqualTo(1e70 * Centre("1", "1")).Within(0.01).Percent);
    }

    /// <summary>The plain residual of a long insulated rod shows only a trace of its energy, which is L³/3.</summary>
    [Test]
    public void AggregatesHoldTheFunctionsOfLowEnergy()
    {
        Problem rod = Text.On(Shapes.Boxes([0, 200, 0, 1]), "source = 1;[[boundary]];where = 'x > 0';neumann = 0");
        SplineElements frame = new Discretisation(rod, new() { Basis = Basis.BSplines }).Elements;
        FrameVector zero = new(frame.Coarsest), load = new(zero.Set), solution = new(zero.Set);
        Section section = new Section(frame.Tiling).Plan(zero.Set, zero.Set, new Mesh(frame.Tiling.Forest, []));
        frame.Problem.On(section.Mesh).Residual(section, zero, load);
        solution.Add(1, load);
        new CoarseAggregates(frame, []).Correct(solution.Values);
        Assert.That(solution.Dot(load) / (200.0 * 200 * 200 / 3), Is.InRange(0.1, 1));
    }

    [Test]
    public void AMovingJumpLeavesNoLinesBehind()
    {
        Solution Step(double front, Solution start) => Text
            .On("square", FormattableString.Invariant($"source = 'if(x < {front}, 1, 0)'"))
            .Solve(new() { Basis = Basis.BSplines, Tolerance = 1e-2, Start = start });
        Solution u = Step(0.7, Step(0.5, Step(0.3, null)));
        Assert.That(u.Function.Tiling.RepeatedKnots, Is.EqualTo([new AxisPlane(0, 0.7)]));
        Solution smooth = Text.On("square", "source = 1").Solve(new() { Tolerance = 1e-2, Start = u });
        AxisPlane[] kept = smooth.Function.Tiling.RepeatedKnots;
        Assert.That(kept, Is.EqualTo(u.Function.Tiling.RepeatedKnots), "a start that fits keeps its grid");
    }
}
