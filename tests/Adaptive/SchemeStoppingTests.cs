using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Cli;

namespace Frames.Tests.Adaptive;

/// <summary>Limits, bad constants and hopeless runs of the papers' schemes.</summary>
[Parallelizable(ParallelScope.All)]
public class SchemeStoppingTests
{
    private const string IntervalFile = """
        equation = "poisson"
        boxes = [{ x = [0, 1] }]
        source = "exp(x)"
        tolerance = 1e-3
        """;

    private static readonly Method[] Methods =
        [Method.SteepestDescent, Method.Richardson, Method.RichardsonStevenson, Method.Schwarz];

    private static readonly Problem Interval = new(Shapes.Patches([0, 0.75], [0.25, 1])) { Exact = Formula.Parse("sin(3*pi*x)") };

    [Test]
    public void TheCoefficientLimitHolds([ValueSource(nameof(Methods))] Method method)
    {
        Solution u = Interval.Solve(new() { Method = method, Tolerance = 1e-9, MaxCoefficients = 100 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.CoefficientLimit));
        Assert.That(u.Elements.Count(), Is.InRange(40, 100).And.EqualTo(u.Coefficients));
        Assert.That(u.ErrorEstimate, Is.GreaterThan(u.TrueError));
    }

    [Test]
    public void CancellingReturnsTheLastStepReported([ValueSource(nameof(Methods))] Method method)
    {
        using var source = new CancellationTokenSource();
        Solution u = Interval.Solve(new() { Method = method, Tolerance = 1e-9 }, _ => source.Cancel(), source.Token);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Cancelled));
        Assert.That(u.Elements.Count(), Is.Positive.And.EqualTo(u.History.Single().Coefficients));
    }

    [Test]
    public void NoTimeGivesZero([ValueSource(nameof(Methods))] Method method)
    {
        Solution u = Interval.Solve(new() { Method = method, MaxSeconds = 1e-9 });
        Assert.That((u.Status, u.Coefficients, u.ValueAt(0.5)), Is.EqualTo((SolverStatus.TimeLimit, 0, 0)));
    }

    [Test]
    public void NoLoadGivesZero([ValueSource(nameof(Methods))] Method method)
    {
        Solution u = new Problem(Interval.Domain).Solve(new() { Method = method });
        Assert.That((u.Status, u.Coefficients), Is.EqualTo((SolverStatus.Converged, 0)));
    }

    [Test]
    public void TheScaleOfTheLoadDoesNotMatter([ValueSource(nameof(Methods))] Method method, [Values(1e-40, 1e40)] double load)
    {
        // The solution is a parabola, which the coarsest level holds.
        Solution u = new Problem(Interval.Domain) { Source = load }.Solve(new() { Method = method, Tolerance = 1e-2 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ValueAt(0.5), Is.EqualTo(load / 8).Within(1).Percent);
    }

    [Test]
    public void AToleranceBelowRoundOffEnds([ValueSource(nameof(Methods))] Method method)
    {
        Solution u = new Problem(Shapes.Named("interval")) { Source = 1 }.Solve(new() { Method = method, Tolerance = 1e-20 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.RoundOff));
        Assert.That(u.ValueAt(0.5), Is.EqualTo(0.125).Within(1e-10));
    }

    [Test]
    public void TooLongAStepDiverges()
    {
        Assert.That(Interval.Solve(new() { Constants = new Richardson { Alpha = 2 } }).Status, Is.EqualTo(SolverStatus.Diverged));

        // Here the bounds hide it, and only the growing residual tells.
        var misled = new RichardsonStevenson { Spectrum = new SpectralBounds(0.1, 1) };
        Assert.That(Interval.Solve(new() { Constants = misled }).Status, Is.EqualTo(SolverStatus.Diverged));
    }

    [Test]
    public void APoorStepCostsIterations()
    {
        int Iterations(double? alpha) => Interval
            .Solve(new() { Constants = new Richardson { Alpha = alpha }, Tolerance = 1e-2 }).History.Sum(step => step.Iterations);
        Assert.That(Iterations(0.1), Is.GreaterThan(2 * Iterations(null)));
    }

    [Test]
    public void ThePapersConstantsWorkToo([Values] bool descent)
    {
        Scheme scheme = descent ? new SteepestDescent { Mu = 1.0001, Beta = 0.9, Delta = 1 } : new Richardson { Theta = 2.0 / 7 };
        Solution u = Interval.Solve(new() { Constants = scheme, AbsoluteTolerance = 0.2 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Options.Method, Is.EqualTo(descent ? Method.SteepestDescent : Method.Richardson));
        Assert.That(u.TrueError, Is.LessThan(0.2));
    }

    [Test]
    public void ConstantsOfAnotherMethodAreRefused() =>
        Assert.Throws<ProblemException>(() => Interval.Solve(new() { Method = Method.Schwarz, Constants = new Richardson() }));

    [Test]
    public void ProblemsOutsideTheTheoryAreRefused([ValueSource(nameof(Methods))] Method method)
    {
        var plain = new Problem(Shapes.Named("interval")) { Source = 1 };
        Problem[] problems =
            [plain with { Convection = [1] }, plain with { Reaction = -1 }, plain with { Boundary = [new() { Dirichlet = 1 }] }];
        foreach (Problem problem in problems)
            Assert.Throws<ProblemException>(() => problem.Solve(new() { Method = method }));
    }

    [TestCase("--method richardson --constants alpha=0.3,theta=0.5,k=60", 0, "")]
    [TestCase("--method schwarz --constants reduction=0.3,beta=0.5", 0, "")]
    [TestCase("--method richardson --constants alpha=5", 3, "diverges")]
    [TestCase("--method richardson --constants k=1", 2, "too few")]
    [TestCase("--method richardson --constants k=2.5", 2, "whole number")]
    [TestCase("--method richardson --constants mu=1", 2, "it has alpha, theta, k")]
    [TestCase("--method richardson --constants lower=1", 2, "both spectral bounds")]
    [TestCase("--method steepest-descent --constants beta=1", 2, "beta must lie between 0 and 1")]
    [TestCase("--method steepest-descent --constants delta", 2, "NAME=NUMBER")]
    [TestCase("--constants beta=0.5", 2, "needs --method")]
    public void TheCommandTakesConstants(string flags, int code, string message)
    {
        var run = Invocation.Solve(IntervalFile, flags);
        Assert.That(run.Code, Is.EqualTo(code), run.Error);
        Assert.That(run.Error, Does.Contain(message));
    }
}
