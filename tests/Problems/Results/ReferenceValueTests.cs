using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class ReferenceValueTests
{
    private const string Insulated = "[[boundary]];neumann = 0;";
    private const string Blocks = "[[region]];x = [0, 1];y = [0, 1];[[region]];x = [0.4, 0.6];y = [0, 1.5];diffusion = 50;";

    /// <summary>T stands for the temperature of melting ice.</summary>
    private static readonly string[] Problems =
    [
        Blocks + Insulated + "[[boundary]];name = 'a';where = 'y == 0';robin = 10;ambient = 'T';[[boundary]];where = "
            + "'y >= 1';robin = 4;ambient = 'T + 20'",
        Blocks + Insulated + "[[boundary]];name = 'a';where = 'y == 0';robin = 10;neumann = '10*T';[[boundary]];where "
            + "= 'y >= 1';robin = 4;neumann = '4*(T + 20)'",
        Blocks + "power = 7;[[boundary]];name = 'a';robin = '3 + x';ambient = 'T + 25'",
        Blocks + "[[boundary]];robin = 0.2;ambient = 'T';[[boundary]];name = 'a';where = 'y == 0';dirichlet = 'T + 100'",
        Blocks + Insulated + "[[boundary]];name = 'a';where = 'y == 0';dirichlet = 'T - 10';[[boundary]];where = 'y == "
            + "1.5';dirichlet = 'T + 20'",
        "source = 1;" + Blocks + "[[boundary]];name = 'a';dirichlet = 'T'",
        "exact = 'T + sin(3*x + y)';" + Blocks.Replace("diffusion = 50", "reaction = 3") + "[[boundary]];name = 'a'",
        "reaction = 40;source = '40*(T + 37) + 1e3*exp(-100*((x - 0.3)^2 + (y - 0.4)^2))';" + Blocks
            + "[[boundary]];name = 'a';neumann = 0",
        "boxes = [{ x = [0, 1], y = [0, 1] }];[[boundary]];dirichlet = 'T';[[boundary]];where = 'y == 1';dirichlet = 'T + 20'",
    ];

    [Test]
    public void KelvinTakesTheSameStepsAsCelsius([Range(0, 8)] int number,
        [Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        Solution Solve(string ice) =>
            Text.Parse($"{Problems[number]};[define];T = {ice}").Solve(new() { Tolerance = 1e-2, Basis = basis, Threads = 1 });
        Solution celsius = Solve("0"), kelvin = Solve("273.15");
        Assert.That(kelvin.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(
            kelvin.History.Select(step => (step.Coefficients, step.Iterations)),
            Is.EqualTo(celsius.History.Select(step => (step.Coefficients, step.Iterations))));
        Assert.That(kelvin.Norm, Is.EqualTo(celsius.Norm).Within(1e-7).Percent);
        Assert.That(kelvin.ErrorEstimate, Is.EqualTo(celsius.ErrorEstimate).Within(1e-9 * celsius.Norm));
        Assert.That(kelvin.ValueAt(0.45, 0.7) - 273.15, Is.EqualTo(celsius.ValueAt(0.45, 0.7)).Within(1e-9));
        Assert.That(kelvin.Maximum.Value - 273.15, Is.EqualTo(celsius.Maximum.Value).Within(1e-9));
        Assert.That(kelvin.Maximum.At, Is.EqualTo(celsius.Maximum.At).Within(1e-6));
        Assert.That(kelvin.Boundaries.Values.Select(a => a.Flow),
            Is.EqualTo(celsius.Boundaries.Values.Select(a => a.Flow)).Within(1e-8));
    }

    /// <summary>u = T + 3/k + 3x(2 − x)/2 on [0, 2], so its norm is known.</summary>
    [TestCase(0, true)]
    [TestCase(-1.4, true)]
    [TestCase(20, false)]
    public void TheToleranceNeverLoosensAndZeroDataKeepIt(double ambient, bool isKept)
    {
        var problem = new Problem(Shapes.Boxes([0, 2])) { Source = 3, Boundary = [new() { Robin = 2, Ambient = ambient }] };
        Solution solution = problem.Solve();
        double end = ambient + 1.5, ofSolution = Math.Sqrt(6 + 4 * end * end), ofRise = Math.Sqrt(6 + 4 * 1.5 * 1.5);
        Assert.That(solution.Norm, Is.EqualTo(isKept ? ofSolution : ofRise).Within(1e-6));
        Assert.That(solution.Energy, Is.EqualTo(ofSolution * ofSolution).Within(1e-6));
    }

    [TestCase("interval", "exact = '101325 + 0.1*sin(3*x)'")]
    [TestCase("square", "exact = '101325 + 0.1*sin(3*x)*exp(y)'")]
    [TestCase("square", "exact = '1e5 + cos(3*x)*y';[[boundary]];robin = 5")]
    public void ALargeOffsetCostsNoDigits(string shape, string lines)
    {
        Solution solution = Text.On(shape, lines).Solve(new() { Tolerance = 1e-7 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(solution.TrueError, Is.LessThan(1e-7 * solution.Norm));
        Assert.That(solution.Norm, Is.LessThan(10));
    }

    [TestCase("reaction = '2 + sin(x*y)';source = '7.3*(2 + sin(x*y))';[[boundary]];neumann = 0")]
    [TestCase("[[boundary]];dirichlet = '7.3*(sin(x)^2 + cos(x)^2)'")]
    [TestCase("[[boundary]];robin = '1 + x';neumann = '7.3 + 7.3*x'")]
    public void AConstantSolutionIsFound(string lines)
    {
        Solution solution = Text.On("square", lines).Solve();
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(solution.ValueAt(0.3, 0.6), Is.EqualTo(7.3).Within(1e-11));
    }
}
