using System.Globalization;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Every kind of coefficient and boundary condition, against known solutions.</summary>
[Parallelizable(ParallelScope.All)]
public class ManufacturedTests
{
    private const string Smooth = "exact = 'sin(2*x + 1) * exp(y)'";
    private const string Polar = ";[define];r = 'hypot(x, y)';t = 'mod(atan2(y, x) - pi/2, 2*pi)'";

    [TestCase(Smooth, TestName = "Rate(Dirichlet)")]
    [TestCase(Smooth + ";[[boundary]];robin = 0", TestName = "Rate(Neumann)")]
    [TestCase(Smooth + ";[[boundary]];robin = '1 + x^2'", TestName = "Rate(Robin)")]
    [TestCase(Smooth + ";[[boundary]];where = 'x == -1 and y > 0.3';robin = 0", TestName = "Rate(change within a side)")]
    [TestCase("exact = 'r^(1/3) * sin(t/3)';[[boundary]];where = 'y == 0 and x > 0';neumann = 0" + Polar,
        TestName = "Rate(change at the corner)")]
    [TestCase("exact = '1 + r^0.5 * cos(t/2 + 1)';source = 0" + Polar, TestName = "Rate(singular Dirichlet data)")]
    [TestCase(Smooth + ";diffusion = '2 + sin(3*x*y)'", TestName = "Rate(diffusion)")]
    [TestCase("exact = 'sin(3*x + 1.11) * cos(y) / a';diffusion = 'a';[define];a = 'if(x < -0.37, 1, 1e6)'",
        TestName = "Rate(jump)")]
    [TestCase(Smooth + ";reaction = '30 * (1 + x^2)'", TestName = "Rate(reaction)")]
    [TestCase(Smooth + ";reaction = -30", TestName = "Rate(indefinite)")]
    [TestCase(Smooth + ";convection = ['5*y', '3 - x']", TestName = "Rate(convection)")]
    [TestCase(Smooth + ";equation = 'biharmonic'", TestName = "Rate(plate)")]
    public void Rate(string lines)
    {
        Problem problem = Text.On("L", lines);
        (int order, double tolerance) =
            problem.Equation == Equation.Biharmonic ? (4, 1e-4) : (3, lines.Contains("r^") ? 1e-3 : 1e-4);
        Solution u = problem.Solve(new() { Order = order, Tolerance = tolerance, Threads = 1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));

        int from = u.History.ToList().FindLastIndex(step => 10 * step.Coefficients <= u.Coefficients);
        Assert.That(from, Is.Not.Negative, "the fit must span a factor 10");
        double rate = Shapes.Rate(u.History.Skip(from).Select(step => (step.Coefficients, step.TrueError.Value)));
        Assert.That(rate, Is.GreaterThan(0.85));
    }

    /// <summary>The data are written out, so a wrong sign cannot cancel against the same one in derived data.</summary>
    [TestCase("source = 0;[[boundary]];neumann = 0;[[boundary]];where = 'x == 0';dirichlet = 2;"
        + "[[boundary]];where = 'x == 1';neumann = 3", 2 + 3 * 0.25)]
    [TestCase("diffusion = 2;[[boundary]];neumann = 0;[[boundary]];where = 'x == 1';dirichlet = 0;"
        + "[[boundary]];where = 'x == 0';neumann = 3", 1.5 * 0.75)]
    [TestCase("[[boundary]];neumann = 0;[[boundary]];where = 'x == 0';"
        + "[[boundary]];where = 'x == 1';robin = 4;neumann = 10", 2 * 0.25)]
    [TestCase("source = 1;[[boundary]];neumann = -0.25", 1.0 / 24 - 0.0625 / 4 - 0.01 / 4)]
    [TestCase("source = 1;reaction = -4;[[boundary]];neumann = 0", -0.25)]
    [TestCase("source = 3;convection = [3, 5];[[boundary]];dirichlet = 'x'", 0.25)]
    [TestCase("diffusion = 'if(x < 0.4, 1, 3)';[[boundary]];neumann = 0;"
        + "[[boundary]];where = 'x == 0 or x == 1';dirichlet = 'x'", 0.25 / 0.6)]
    [TestCase("equation = 'biharmonic';[[boundary]];dirichlet = 'x';slope = 0;"
        + "[[boundary]];where = 'x == 0 or x == 1';dirichlet = 'x';slope = '2*x - 1'", 0.25)]
    public void SignsAndMeans(string lines, double value)
    {
        Solution u = Text.On("square", lines).Solve(new() { AbsoluteTolerance = 1e-7 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ValueAt(0.25, 0.6), Is.EqualTo(value).Within(1e-6));
    }

    [TestCase("L", "1 + x^2 - y^2 + x*y")]
    [TestCase("uneven L", "1000 + x*y")]
    [TestCase("two bricks", "1 + x*y*z")]
    public void PolynomialsNeedNoRefinementAtCorners(string shape, string exact)
    {
        Solution u = Text.On(shape, $"exact = '{exact}'").Solve(new() { Tolerance = 1e-6, Order = 4 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.History, Has.Count.LessThanOrEqualTo(5));
    }

    [Test]
    public void ThePapersFrameTakesCoefficientsOnAnyCommonGrid([Values(Method.Auto, Method.SteepestDescent)] Method method)
    {
        Solution u = Text.On("two intervals", "exact = 'sin(pi*x)';diffusion = '1 + x';reaction = 3")
            .Solve(new() { Basis = Basis.Primbs, Method = method });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));
    }

    [Test]
    public void TheBanksOfASlitAreApart([Values("", ";[[boundary]];where = 'y == 0 and x > 0';neumann = 0")] string banks)
    {
        Solution u = Text.On("slit", $"exact = 'sqrt(hypot(x, y)) * cos(mod(atan2(y, x), 2*pi)/2)'{banks}")
            .Solve(new() { Tolerance = 3e-2 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));
        Assert.That(new[] { u.ValueAt(0.25, 1e-9), u.ValueAt(0.25, -1e-9) }, Is.EqualTo([0.5, -0.5]).Within(0.005));
    }

    [TestCase("1 / hypot(x - 1, y - 2)", new double[0])]
    [TestCase("abs(x - 1.3)^0.3 + 1e9 * y", new double[0])]
    [TestCase("if(x < 1.3, y, 2) + floor(x - 0.1)", new[] { 0.1, 1.1, 1.3, 2.1 })]
    public void OnlyTrueJumpsBecomeRepeatedKnots(string source, double[] lines)
    {
        Tiling tiling = new Discretisation(Text.On("T", $"source = '{source}'"), new() { Basis = Basis.BSplines }).Tiled.Tiling;
        Assert.That(tiling.RepeatedKnots.Select(plane => plane.Position).Order(), Is.EqualTo(lines).Within(1e-15));
    }

    [Test]
    public void TheErrorAtANarrowStepIsSeen()
    {
        Domain domain = Shapes.Boxes([0.287, 1.032, 0.012, 0.987], [0.174, 1.369, 0.035, 0.995]);
        Solution u = Text.On(domain, "exact = 'sin(2.8*x + 2.24*y)';reaction = '250*x^2'").Solve(new() { Tolerance = 1e-3 });
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1.1, 5));
    }

    [TestCase(1e-3)]
    [TestCase(1e-6)]
    public void NearAResonanceTheAmplitudeIsRight(double gap)
    {
        double k = 2 * Math.PI * Math.PI * (1 + gap), centre = 0;
        for (int m = 1; m < 400; m += 2)
        {
            for (int n = 1; n < 400; n += 2)
                centre += ((m + n) % 4 == 2 ? 16 : -16) / (Math.PI * Math.PI * m * n * (Math.PI * Math.PI * (m * m + n * n) - k));
        }

        Solution u = new Problem(Shapes.Named("square")) { Source = 1, Reaction = -k }.Solve();
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ValueAt(0.5, 0.5), Is.EqualTo(centre).Within(0.01).Percent);
    }

    [Test]
    public void AModeThatTheLoadDoesNotExciteCountsToo()
    {
        // The L-shape's first eigenvalue is 9.6397238.
        Solution u = Text.On("L", "exact = 'sin(pi*x) * sin(pi*y) * exp(x)';reaction = -9.6397")
            .Solve(new() { MaxCoefficients = 20_000 });
        Assert.That(u.ErrorEstimate, Is.GreaterThan(u.TrueError));
    }

    [Test]
    public void AtAResonanceNothingConverges() => Assert.That(
        Text.On("square", "source = 1;reaction = '-2*pi^2'").Solve(new() { MaxCoefficients = 10_000 }).Status,
        Is.Not.EqualTo(SolverStatus.Converged));

    [TestCase(1e3)]
    [TestCase(1e-3)]
    public void ACurvedJumpIsEstimatedFairly(double inside)
    {
        Solution u = Text.On("square", FormattableString.Invariant(
            $"exact = '(s - 0.09) / a';diffusion = 'a';[define];s = '(x - 0.5)^2 + (y - 0.5)^2';a = 'if(s < 0.09, {inside}, 1)'"))
            .Solve(new() { MaxCoefficients = 6000 });
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 6));
    }

    [Test]
    public void NoFalseClaimOnRandomProblems([Range(1, 12)] int seed)
    {
        var random = new Random(seed);
        string Number(double low, double high) =>
            double.Lerp(low, high, random.NextDouble()).ToString("0.00", CultureInfo.InvariantCulture);
        string Either(params string[] choices) => choices[random.Next(choices.Length)];
        double[] From(double start) => [start, 0.7 + start + random.NextDouble() / 2];
        double[] Side() => From(0.6 * random.NextDouble());
        Domain domain = Shapes.Boxes([.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => (double[])[.. Side(), .. Side()])]);

        string near = $"hypot(x - {Number(0, 1.5)}, y - {Number(0, 1.5)})";
        Problem problem = Text.On(domain, string.Join(';',
            $"exact = 'sin({Number(1, 6)}*x + {Number(-4, 4)}*y) + "
                + $"{Either("0", $"{near}^1.3", $"exp(-300*{near}^2)", $"atan(15*({near} - 0.4))")}'",
            Either("", $"diffusion = 'exp({Number(-3, 3)}*x*y)'", $"diffusion = {Number(0.05, 20)}"),
            Either("", $"reaction = '{Number(0, 300)}*x^2'", $"reaction = {Number(-20, 0)}"),
            Either("", "", $"convection = [{Number(-4, 4)}, '{Number(-4, 4)}*x']"),
            Either("", $"[[boundary]];where = 'x > {Number(0.62, 0.68)}';robin = {Either("0", Number(0, 9))}",
                "[[boundary]];robin = '1 + y'")));
        double tolerance = Math.Pow(10, -1 - 2 * random.NextDouble());
        Solution u = problem.Solve(new() { AbsoluteTolerance = tolerance, Order = 3 + seed % 3, Threads = 1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThanOrEqualTo(u.ErrorEstimate).And.LessThanOrEqualTo(tolerance));
    }

    /// <summary>The solution is zero here, so the true error is the norm of cos πx.</summary>
    [Test]
    public void TheNormCountsDiffusionReactionAndRobin()
    {
        const string Lines = "exact = 'cos(pi*x)';source = 0;diffusion = 3;reaction = 5;[[boundary]];robin = 7;neumann = 0";
        double norm = Math.Sqrt(1.5 * Math.PI * Math.PI + 2.5 + 14);
        Assert.That(Text.On("interval", Lines).Solve().TrueError, Is.EqualTo(norm).Within(1e-5));
    }
}
