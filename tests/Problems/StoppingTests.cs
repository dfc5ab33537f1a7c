using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Limits, hopeless tolerances and bad input.</summary>
[Parallelizable(ParallelScope.All)]
public class StoppingTests
{
    private static readonly Problem LShape = new(Shapes.LShape) { Source = 1 };

    [Test]
    public void TheCoefficientLimitHoldsAndTheEstimateStaysHonest([Values(1, 50, 400, 3000)] int limit)
    {
        Solution u = LShape.Solve(new() { Tolerance = 1e-8, MaxCoefficients = limit });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.CoefficientLimit));
        Assert.That(u.Coefficients, Is.InRange(limit / 2, limit));
        Assert.That(u.ErrorEstimate, Is.GreaterThan(Math.Sqrt(Shapes.LShapeEnergy - u.Energy.Value)));
    }

    [Test]
    public void CancellingReturnsTheLastStepReported()
    {
        using var source = new CancellationTokenSource();
        var reported = new List<SolverStep>();
        Solution u = LShape.Solve(new() { Tolerance = 1e-8 }, step =>
        {
            reported.Add(step);
            if (reported.Count == 5)
                source.Cancel();
        }, source.Token);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Cancelled));
        Assert.That(u.History, Is.EqualTo(reported).And.Count.EqualTo(5));
        Assert.That(u.Elements.Count(), Is.EqualTo(u.Coefficients));
    }

    [Test]
    public void NoTimeGivesZero()
    {
        Solution u = LShape.Solve(new() { MaxSeconds = 1e-9 });
        Assert.That((u.Status, u.History.Single().Coefficients), Is.EqualTo((SolverStatus.TimeLimit, 0)));
    }

    [TestCase("1")]
    [TestCase("exp(x)")]
    [TestCase("x^-0.75")]
    [TestCase("if(x < 0.3137, 1, 0)")]
    public void AToleranceBelowRoundOffEnds(string source)
    {
        Solution u = new Problem(Shapes.Named("interval")) { Source = Formula.Parse(source) }.Solve(new() { Tolerance = 1e-20 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.RoundOff));
        Assert.That(u.ErrorEstimate, Is.InRange(1e-20, 1e-8));
    }

    [TestCase("interval", "x^-2")]
    [TestCase("square", "1/((x-0.3)^2 + (y-0.4)^2)")]
    public void ASourceOfInfiniteEnergyNeverConverges(string shape, string source) => Assert.That(
        new Problem(Shapes.Named(shape)) { Source = Formula.Parse(source) }.Solve(new() { Tolerance = 0.1 }).Status,
        Is.Not.EqualTo(SolverStatus.Converged));

    [Test]
    public void NoLoadGivesZero()
    {
        Solution u = new Problem(Shapes.LShape).Solve();
        Assert.That((u.Status, u.Energy, u.ValueAt(-0.5, -0.5)), Is.EqualTo((SolverStatus.Converged, 0.0, 0.0)));
    }

    [Test]
    public void ThreadsDoNotChangeTheSolution()
    {
        Solution Solve(int threads) => LShape.Solve(new() { Order = 3, Tolerance = 3e-5, Threads = threads });
        IEnumerable<double> Coefficients(int threads) => Solve(threads).Elements.Select(element => element.Coefficient);
        Assert.That(Coefficients(1).SequenceEqual(Coefficients(3)));
    }

    [TestCaseSource(nameof(BadInput))]
    public void BadInputNamesItsCause(string cause, Problem problem, SolverOptions options) =>
        Assert.That(() => problem.Solve(options), Throws.TypeOf<ProblemException>().With.Message.Contains(cause));

    [Test]
    public void APointOutsideIsRefused() => Assert.That(
        () => LShape.Solve(new() { Tolerance = 0.5 }).ValueAt(0.5, 0.5),
        Throws.TypeOf<ProblemException>().With.Message.EqualTo("the point (0.5, 0.5) lies outside the domain"));

    private static IEnumerable<TestCaseData> BadInput() => new (string Cause, Problem Problem, SolverOptions Options)[]
    {
        ("order 1 is too low", LShape, new() { Order = 1 }),
        ("order 7 is too high", LShape, new() { Order = 7 }),
        ("the plate needs splines of order 3", LShape with { Equation = Equation.Biharmonic }, new() { Order = 2 }),
        ("both even or both odd", LShape, new() { Basis = Basis.Primbs, Order = 3, Moments = 4 }),
        ("cannot have 1 vanishing moments", LShape, new() { Order = 5, Moments = 1 }),
        ("the tolerance must be a positive number, not NaN", LShape, new() { Tolerance = double.NaN }),
        ("threads must be a positive number", LShape, new() { Threads = 0 }),
        ("the source is not a number at", LShape with { Source = Formula.Parse("sqrt(x)") }, null),
        ("uses z", LShape with { Source = Formula.Parse("z") }, null),
        ("lies where u is given", LShape with { PointLoads = [new PointLoad([0, 0], 1)] }, null),
        ("overflows", LShape with { Source = 1e200 }, null),
        ("underflows", LShape with { Source = 1e-200 }, null),
        ("too slender", new Problem(Shapes.Boxes([0, 1e7, 0, 1])) { Source = 1 }, new() { Basis = Basis.BSplines }),
    }.Select(bad => new TestCaseData(bad.Cause, bad.Problem, bad.Options).SetArgDisplayNames(bad.Cause));
}
