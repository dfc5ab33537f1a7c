using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Short waves and strong convection, on which GMRES stalls without a factorisation.</summary>
[Parallelizable(ParallelScope.All)]
public class WaveTests
{
    /// <summary>The solution of −u″ − 10⁶ u = 1 that is zero at both ends.</summary>
    private const string Waves = "(cos(1000*(x - 0.5))/cos(500) - 1)/1e6";

    [Test]
    public void ShortWavesOnALine([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        Solution u = Text.On("interval", $"source = 1;reaction = -1e6;exact = '{Waves}'").Solve(new() { Basis = basis });
        AssertHonest(u);
        Assert.That(u.History, Has.Count.LessThan(20));
        Assert.That(Iterations(u), Is.LessThan(200));
    }

    /// <summary>A coarse mesh sees the smooth part and two thin layers, and nothing of the waves.</summary>
    [Test]
    public void FaintWavesOnASmoothSolutionAreFound([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        string lines = $"source = '1 + (pi^2 - 1e6)*sin(pi*x)';reaction = -1e6;exact = 'sin(pi*x) + {Waves}'";
        AssertHonest(Text.On("interval", lines).Solve(new() { Basis = basis, Tolerance = 1e-4 }));
    }

    [TestCase(Basis.Auto, 100)]
    [TestCase(Basis.BSplines, 40)]
    public void WavesInASquareMatchTheSeries(Basis basis, int k)
    {
        Solution u = Text.On("square", $"source = 1;reaction = {-k * k}").Solve(new() { Basis = basis, Tolerance = 1e-3 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ValueAt(0.5, 0.5), Is.EqualTo(CentreOfSquare(k * k)).Within(0.1).Percent);
        Assert.That(Iterations(u), Is.LessThan(500));
    }

    [Test]
    public void StrongConvection([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        const string Lines = "convection = ['5000*(0.5 - y)', '5000*(x - 0.5)'];exact = 'sin(3*x + 2*y)*exp(y)'";
        Solution u = Text.On("square", Lines).Solve(new() { Basis = basis, Tolerance = 1e-5 });
        AssertHonest(u);
        Assert.That(Iterations(u), Is.LessThan(400));
    }

    /// <summary>At an eigenvalue there is no solution, however well the factors solve on each mesh.</summary>
    [Test]
    public void AResonanceNeverConverges([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        Problem problem = Text.On("interval", "source = 1;reaction = '-(101*pi)^2'");
        Solution u = problem.Solve(new() { Basis = basis, Tolerance = 1e-2, MaxCoefficients = 50_000 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.RoundOff));
    }

    private static void AssertHonest(Solution u)
    {
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThanOrEqualTo(u.ErrorEstimate));
    }

    private static int Iterations(Solution u) => u.History.Sum(step => (int?)step.Iterations ?? 0);

    /// <summary>A sine series in x, whose terms solve −v″ + (m²π² − k²) v = 4/(mπ) along y.</summary>
    private static double CentreOfSquare(double squaredWavenumber) => Enumerable.Range(0, 5000).Sum(n =>
    {
        double frequency = (2 * n + 1) * Math.PI, shift = frequency * frequency - squaredWavenumber;
        double atWalls = shift > 0 ? Math.Cosh(Math.Sqrt(shift) / 2) : Math.Cos(Math.Sqrt(-shift) / 2);
        return (n % 2 == 0 ? 4 : -4) / frequency * (1 - 1 / atWalls) / shift;
    });
}
