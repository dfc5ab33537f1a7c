using Frames.Adaptive;
using Frames.Problems;
using MathNet.Numerics;

namespace Frames.Tests.Problems;

/// <summary>Problems that invite a false verdict: converged but wrong, or stopped although nothing is in the way.</summary>
[Parallelizable(ParallelScope.All)]
public class VerdictTests
{
    private const string UnitFlux =
        ";[[boundary]];neumann = 0;[[boundary]];where = 'x == 0';[[boundary]];where = 'x == 1';neumann = 1";

    private const string Fin = ", { x = [0.4, 0.4001], y = [0.5, 2] }";

    private static readonly Basis[] Bases = [Basis.BSplines, Basis.Polynomials];

    private static readonly (double Place, double Power, double Least)[] Cusps =
        [(0, 0.8, 1e-9), (0, 0.95, 1e-12), (0.3, 0.8, 1e-9), (0.5, 0.9, 1e-7), (1, 0.8, 1e-9)];

    /// <summary>Under a unit flux the energy is ∫ 1/a, which is smooth in the logarithm of the distance from the cusp.</summary>
    [Test]
    public void ADipInTheDiffusionCountsByItsReciprocal([Range(0, 4)] int number, [ValueSource(nameof(Bases))] Basis basis)
    {
        (double place, double power, double least) = Cusps[number];
        double Resistance(double length) => length == 0 ? 0
            : Integrate.GaussLegendre(t => Math.Exp(t) / (Math.Exp(power * t) + least), -80, Math.Log(length), 1024);
        string diffusion = FormattableString.Invariant($"diffusion = 'abs(x - {place})^{power} + {least}'");
        Solution u = Solve(Text.On("interval", diffusion + UnitFlux), 0.03, basis);
        Assert.That(u.Energy, Is.EqualTo(Resistance(place) + Resistance(1 - place)).Within(u.ErrorEstimate * u.ErrorEstimate));
    }

    /// <summary>∫ dx/(ε + tanh²(x/w)) exceeds the length by πw/√ε, to within w.</summary>
    [Test]
    public void ASmoothDipCountsToo([Values(0.1, 0.01, 1e-3)] double tolerance, [ValueSource(nameof(Bases))] Basis basis)
    {
        Solution u = Solve(Text.On("interval", "diffusion = '1e-8 + tanh((x - 0.3137)/1e-5)^2'" + UnitFlux), tolerance, basis);
        Assert.That(u.ValueAt(1), Is.EqualTo(1 + Math.PI / 10).Within(u.ErrorEstimate * u.Norm));
    }

    [Test]
    public void SplinesRefuseAContactThatTheyWouldLose()
    {
        Problem problem = Text.On("square", "[[boundary]];neumann = 0;[[boundary]];where = 'y == 0 and abs(x - 0.3) < 1e-12'");
        Assert.That(() => problem.Solve(new() { Basis = Basis.BSplines }),
            Throws.TypeOf<ProblemException>().With.Message.StartsWith("boundary condition 2 at (0.3, 0) is too narrow"));
    }

    [Test]
    public void ADipAlongALineIsFollowed()
    {
        Solution u = Solve(Text.On("square", "diffusion = 'x^0.8 + 1e-9'" + UnitFlux), 0.03);
        Assert.That(u.Energy, Is.EqualTo(4.968769793).Within(u.ErrorEstimate * u.ErrorEstimate));
    }

    /// <summary>
    /// A contact of width w has a resistance of about ln(1/w)/π, so a tiny one still draws a share of the heat.
    /// </summary>
    [Test]
    public void ATinyContactCounts()
    {
        const string Contact = "source = 1;[[boundary]];neumann = 0;[[boundary]];where = 'y == 0 and abs(x - 0.5) < W or y == 1'";

        // The contact lies at 1/2 without it, so it takes (1/2)²/R off the energy 1/3.
        double Resistance(string halfWidth) =>
            0.25 / (1 / 3.0 - Solve(Text.On("square", Contact.Replace("W", halfWidth)), 1e-2).Energy.Value);
        Assert.That(Resistance("1e-10") - Resistance("1e-6"), Is.EqualTo(Math.Log(1e4) / Math.PI).Within(0.5).Percent);
    }

    /// <summary>A far finer run has the energy that the opening adds, which coarse leaves do not feel.</summary>
    [TestCase(Fin, "")]
    [TestCase(Fin, "[[boundary]];neumann = 0;[[boundary]];where = 'x == 0'")]
    [TestCase("", "[[boundary]];where = 'y == 1 and 0.4 < x < 0.4001';neumann = 0")]
    public void ANarrowOpeningCounts(string fin, string conditions)
    {
        Problem problem = Text.Parse($"boxes = [{{ x = [0, 1], y = [0, 1] }}{fin}];source = 1;{conditions}");
        Solution fine = Solve(problem, 1e-6);
        SolverStep[] steps = [.. fine.History.Where(step => step.ErrorEstimate > 5 * fine.ErrorEstimate)];
        Assert.That(steps, Is.Not.Empty);
        Assert.That(steps.Select(step => step.ErrorEstimate / Math.Sqrt(fine.Energy.Value - step.Energy.Value)),
            Is.All.AtLeast(1));
    }

    /// <summary>The disc all but pins u to zero, as a wire would that is thinner by the depth 1/√c.</summary>
    [Test]
    public void ASmallStrongSinkIsResolved()
    {
        Problem problem = Text.On("square", "source = 1;reaction = 'if(hypot(x - 0.5, y - 0.5) < 0.001, 1e7, 0)'");
        double depth = Math.Sqrt(1e7) * 0.001,
        inside = SpecialFunctions.BesselI0(depth) / depth / SpecialFunctions.BesselI1(depth);

        // The square's conformal radius at its centre is 0.53935, where its own solution is 0.0736714.
        double resistance = (Math.Log(0.53935 / 0.001) + inside) / (2 * Math.PI);
        Assert.That(Solve(problem, 0.1).Energy, Is.EqualTo(0.0351443 - 0.0736714 * 0.0736714 / resistance).Within(0.3).Percent);
    }

    [TestCase("interval", "exact = '101325 + sin(x)/4'", 1e-6)]
    [TestCase("square", "exact = 'exp(-((x - 0.3)^2 + (y - 0.6)^2)/1e-7)'", 1e-3)]
    [TestCase("square", "source = 0;exact = 'hypot(x, y)^0.3*cos(0.3*atan2(y, x))'", 1e-2)]
    [TestCase("interval", "reaction = '-49*pi^2*(1 + 1e-7)';exact = 'sin(7*pi*x) + 1e-6*x*(1 - x)'", 1e-3)]
    public void TheToleranceIsMet(string shape, string lines, double tolerance)
    {
        Solution u = Solve(Text.On(shape, lines), tolerance);
        Assert.That(u.TrueError, Is.LessThan(u.ErrorEstimate));
    }

    [TestCase("[[boundary]];dirichlet = 'x';[[boundary]];where = 'y == 1';dirichlet = 'x + 1e-7'")]
    [TestCase("exact = 'x + sin(x + 2*y)/1e3';diffusion = 'exp(sin(4*x + 3*y))'")]
    public void AnErrorFarBelowTheToleranceNeedNotFall(string lines) =>
        Assert.That(Solve(Text.On("square", lines), 1e-2).History, Has.Count.LessThanOrEqualTo(4));

    [TestCase("convection = ['-1/x', 0];source = 1;[[boundary]];where = 'x == 0';neumann = 0", "the convection along x")]
    [TestCase("reaction = '1/((x - 0.5)^2 + y^2)^1.5';source = 1", "the reaction")]
    public void ACoefficientWithoutAnIntegralIsRefusedByName(string lines, string name) => Assert.That(
        () => Text.On("square", lines).Solve(),
        Throws.TypeOf<ProblemException>().With.Message.StartsWith($"{name} has no finite integral near ("));

    private static Solution Solve(Problem problem, double tolerance, Basis basis = Basis.Auto)
    {
        Solution u = problem.Solve(new() { Tolerance = tolerance, Basis = basis, Threads = 1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        return u;
    }
}
