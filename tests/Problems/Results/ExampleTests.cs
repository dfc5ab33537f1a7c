using Frames.Adaptive;
using Frames.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Problems;

/// <summary>The examples of the validation page, as they are shipped.</summary>
[Parallelizable(ParallelScope.All)]
public class ExampleTests
{
    [Test]
    public void IsoCase1MatchesItsFourierSeries()
    {
        (Solution solution, ProblemFile file) = Solve("iso10211/case1");
        static double Series(double x, double y) => Enumerable.Range(0, 100).Select(k => (2 * k + 1) * Math.PI)
            .Sum(n => 80 / n * Math.Sin(n * x) * Math.Exp(n * (y - 1)) * (1 - Math.Exp(-2 * n * y)) / (1 - Math.Exp(-2 * n)));
        Assert.That(file.Probes, Has.Count.EqualTo(28));
        Assert.That(AtProbes(solution, file), Is.EqualTo(file.Probes.Select(at => Series(at[0], at[1]))).Within(1e-4));
        Assert.That(solution.Boundaries["warm"].Flow, Is.EqualTo(double.PositiveInfinity));
        Assert.That(solution.Boundaries["cold"].Maximum.Value, Is.Zero.Within(1e-9));
    }

    [Test]
    public void IsoCase2MeetsTheStandard()
    {
        (Solution solution, ProblemFile file) = Solve("iso10211/case2");
        Assert.That(AtProbes(solution, file), Is.EqualTo(new[] { 7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3 }).Within(0.1));
        AssertFlow(solution, "inside", 9.49145, lastDigit: 1e-5);
    }

    [Test]
    public void IsoCase3MeetsTheStandard()
    {
        Solution solution = Solve("iso10211/case3").Solution;
        Assert.That(solution.Boundaries["lower room"].Minimum.Value, Is.EqualTo(11.32).Within(0.1));
        Assert.That(solution.Boundaries["upper room"].Minimum.Value, Is.EqualTo(11.11).Within(0.1));
        AssertFlow(solution, "lower room", 46.096, lastDigit: 1e-3);
        AssertFlow(solution, "upper room", 13.899, lastDigit: 1e-3);
        AssertFlow(solution, "outside", -59.995, lastDigit: 1e-3);
    }

    [Test]
    public void IsoCase4MeetsTheStandard()
    {
        Solution solution = Solve("iso10211/case4").Solution;
        Assert.That(solution.Boundaries["outside"].Maximum.Value, Is.EqualTo(0.805).Within(0.005));
        Assert.That(solution.Boundaries["outside"].Maximum.At, Is.EqualTo(new[] { 0.5, 0, 0.5 }).Within(0.01));
        AssertFlow(solution, "inside", 0.5400, lastDigit: 1e-4);
    }

    [Test]
    public void TheChipLosesItsPowerAndIsHottestInItsCore()
    {
        Solution solution = Solve("chip-package", tolerance: 5e-2).Solution;
        BoundaryResult sink = solution.Boundaries["heat sink"];
        Assert.That(solution.Boundaries.Values.Sum(boundary => boundary.Flow), Is.EqualTo(-15).Within(1e-11));
        Assert.That(sink.Flow, Is.EqualTo(2000 * 0.016 * 0.016 * (25 - sink.Mean)).Within(0.1).Percent);
        Assert.That(solution.Regions["core"].Maximum.Value, Is.EqualTo(solution.Maximum.Value).Within(0.1));
    }

    /// <summary>The charge is Σ cₖ T₂ₖ(t)/√(1 − t²), and its potential on the strip comes from a series of images.</summary>
    [Test]
    public void TheMicrostripMatchesTheMethodOfImages()
    {
        const int Terms = 6, Nodes = 64;
        const double Permittivity = 9.8, Reflection = (1 - Permittivity) / (1 + Permittivity);
        static double Images(double x) => Enumerable.Range(1, 300)
            .Sum(n => Math.Pow(Reflection, n - 1) * (1 - Reflection) * Math.Log(double.Hypot(x, 2 * n)));
        static double Potential(int point, int k)
        {
            double angle = (point + 0.5) * Math.PI / (2 * Terms);
            double own = k == 0 ? Math.Log(4) : Math.Cos(2 * k * angle) / (2 * k);
            return own + Enumerable.Range(0, Nodes).Select(j => (j + 0.5) * Math.PI / Nodes)
                .Average(node => Math.Cos(2 * k * node) * Images((Math.Cos(angle) - Math.Cos(node)) / 2));
        }

        double charge = Matrix<double>.Build.Dense(Terms, Terms, Potential).Solve(Vector<double>.Build.Dense(Terms, 1))[0];
        double capacitance = 8.8541878 * Math.PI * (1 + Permittivity) * charge;
        Assert.That(Solve("microstrip").Solution.Boundaries["strip"].Flow, Is.EqualTo(capacitance).Within(2e-3).Percent);
    }

    /// <summary>Under a pile of no thickness that reaches halfway, the flow net is its own conjugate, so q = kH/2.</summary>
    [Test]
    public void TheSeepageIsALittleBelowThatUnderAThinPile() =>
        Assert.That(Solve("seepage").Solution.Boundaries["upstream"].Flow / (1e-4 * 4), Is.InRange(0.498, 0.5));

    /// <summary>The warping function bounds the torsion constant from above, as the stress function does from below.</summary>
    [Test]
    public void TheTubesTorsionConstantMatchesThatFromItsWarping()
    {
        (Solution stress, ProblemFile file) = Solve("tube-torsion");
        BoundaryCondition Twist(string where, string flux) =>
            new() { Where = Formula.Parse(where), Neumann = Formula.Parse(flux) };
        Problem warping = file.Problem with
        {
            Source = 0,
            Boundary =
            [
                Twist("abs(x) == 1", "y*sign(x)"), Twist("abs(y) == 1", "-x*sign(y)"),
                Twist("abs(x) == 0.5 and abs(y) <= 0.5", "-y*sign(x)"), Twist("abs(y) == 0.5 and abs(x) <= 0.5", "x*sign(y)"),
            ],
        };
        double polarMoment = (16 - 1) / 6.0;
        Assert.That(polarMoment - warping.Solve(file.Options).Energy - stress.Energy, Is.InRange(0, 3e-6));
    }

    [Test]
    public void TheCavityMatchesTheBenchmark()
    {
        Solution solution = Solve("cavity").Solution;
        Assert.That(solution.VelocityAt(0.5, 0.1717).X, Is.EqualTo(-0.38857).Within(1e-4));
        Assert.That(solution.Minimum.Value, Is.EqualTo(-0.1189366).Within(1e-5));
    }

    [Test]
    public void TheHingedPlateMatchesNaviersSeries() =>
        Assert.That(Solve("hinged-plate").Solution.ValueAt(0.5, 0.5), Is.EqualTo(0.00406235).Within(5e-9));

    private static (Solution Solution, ProblemFile File) Solve(string name, double? tolerance = null)
    {
        var file = ProblemFile.Load(Path.Combine(AppContext.BaseDirectory, "Examples", $"{name}.toml"));
        Solution solution =
            file.Problem.Solve(file.Options with { Tolerance = tolerance ?? file.Options.Tolerance, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(solution.Warnings, Is.Empty);
        return (solution, file);
    }

    private static double[] AtProbes(Solution solution, ProblemFile file) =>
        [.. file.Probes.Select(at => solution.ValueAt([.. at]))];

    /// <summary>The references are extrapolated finite-volume solutions.</summary>
    private static void AssertFlow(Solution solution, string name, double reference, double lastDigit)
    {
        BoundaryResult boundary = solution.Boundaries[name];
        Assert.That(boundary.Flow, Is.EqualTo(reference).Within(0.1).Percent);
        Assert.That(boundary.Flow, Is.EqualTo(reference).Within(boundary.FlowError.Value + lastDigit / 2));
    }
}
