using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Stops at any moment of a solve. Time here is a count of looks at the clock.</summary>
[Parallelizable(ParallelScope.All)]
public class DeadlineTests
{
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\n";
    private const string LShape = "boxes = [{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }]\n";

    private const string Named = Square + """
        source = "sin(9*x*y)"
        reaction = "1 + x"
        [[region]]
        name = "core"
        x = [0.3, 0.6]
        y = [0.3, 0.6]
        diffusion = 10
        [[boundary]]
        name = "left"
        where = "x == 0"
        dirichlet = "y*(1 - y)"
        [[boundary]]
        name = "air"
        where = "x == 1"
        robin = "2 + y"
        """;

    private static readonly Problem Known = new(Shapes.Named("square")) { Exact = Formula.Parse("atan(20*(x*y - 0.3))") };

    /// <summary>A time limit that is never reached, but has the clock read.</summary>
    private const double Ample = 1e6;

    [TestCase(Named, Basis.Polynomials, Method.Auto, 1e-3)]
    [TestCase(Named, Basis.BSplines, Method.Auto, 1e-2)]
    [TestCase(LShape + "source = 'exp(x)'", Basis.BSplines, Method.Auto, 1e-3)]
    [TestCase(LShape + "source = 1", Basis.Primbs, Method.SteepestDescent, 5e-2)]
    [TestCase(LShape + "source = 1\nequation = 'biharmonic'", Basis.Auto, Method.Auto, 1e-2)]
    [TestCase(Square + "force = ['50*y', 0]\nequation = 'navier-stokes'", Basis.Auto, Method.Auto, 1e-4)]
    public void AStopAtAnyMomentGivesTheLastWholeStep(string text, Basis basis, Method method, double tolerance)
    {
        const int Stops = 24;
        Problem problem = ProblemFile.Parse(text).Problem;
        var options = new SolverOptions { Basis = basis, Method = method, Tolerance = tolerance, Threads = 1 };
        Solution whole = Solve(problem, options, Ample);

        // Runs that are stopped between the same two steps must agree to the bit, whatever was left half done.
        var valueAfter = new Dictionary<int, double>();
        for (int i = 1; i < Stops; i++)
        {
            double limit = whole.Seconds * i / Stops;
            Solution u = Solve(problem, options, limit);
            Assert.That(u.Seconds, Is.GreaterThan(0.99 * limit));
            if (u.IsBlank)
                continue;
            Assert.That(Untimed(u.History), Is.EqualTo(Untimed(whole.History.Take(u.History.Count))));
            Assert.That(u.Status, Is.EqualTo(u.History.Count < whole.History.Count ? SolverStatus.TimeLimit : whole.Status));
            Assert.That(u.Boundaries.Values.Select(boundary => boundary.Flow), Has.None.Null.And.None.NaN);
            double value = u.Integral();
            if (u.Status == SolverStatus.Converged)
                Assert.That(value, Is.EqualTo(whole.Integral()).Within(100 * tolerance).Percent);
            else if (!valueAfter.TryAdd(u.History.Count, value))
                Assert.That(value, Is.EqualTo(valueAfter[u.History.Count]));
        }

        Assert.That(valueAfter, Is.Not.Empty);
    }

    [Test]
    public void AStoppedSolveServesAsAStart([Values(Basis.Polynomials, Basis.BSplines)] Basis basis)
    {
        var problem = new Problem(Shapes.LShape) { Source = 1 };
        var options = new SolverOptions { Basis = basis, Tolerance = 1e-3, Threads = 1 };
        Solution stopped = Solve(problem, options, limit: 0.6 * Solve(problem, options, Ample).Seconds);
        Solution u = problem.Solve(options with { Start = stopped });
        Assert.That((stopped.Status, stopped.IsBlank), Is.EqualTo((SolverStatus.TimeLimit, false)));
        Assert.That(u.Energy, Is.EqualTo(Shapes.LShapeEnergy).Within(1e-4).Percent);
    }

    [Test]
    public void ASectionOutlivesAPlanThatIsStopped()
    {
        var discrete = new Discretisation(new Problem(Shapes.LShape), new() { Basis = Basis.BSplines, Threads = 1 });
        ISpace coarse = discrete.MakeFrame().FirstSpace();
        ISpace fine = coarse.Refine(coarse.Mesh.Leaves.Select(Split.Whole));
        var u = new TileVector(discrete.Tiled.Tiling);
        u.SetZero(coarse.Tiles);
        u.Values.Fill(1);
        double[] modes = coarse.Section.ToModes(u);
        int checks = 1;
        while (Stop.Attempt(new Deadline(++checks, new CountingClock(readingsPerSecond: 1)), () => fine.Section) is null)
            Assert.That(coarse.Section.ToModes(u), Is.EqualTo(modes));
        Assert.That(checks, Is.GreaterThan(2));
    }

    [Test]
    public void ASolveWithoutAStepIsZeroAndClaimsNothing()
    {
        Problem problem = ProblemFile.Parse(Named).Problem with { Domain = Shapes.LShape };
        Solution u = problem.Solve(cancellation: new CancellationToken(canceled: true));
        Assert.That((u.Status, u.Coefficients), Is.EqualTo((SolverStatus.Cancelled, 0)));
        Assert.That(u.ErrorEstimate, Is.EqualTo(double.PositiveInfinity));
        Assert.That((u.ValueAt(-0.5, 0.5), u.Integral(), u.Maximum.Value, u.Elements.Count()), Is.EqualTo((0.0, 0.0, 0.0, 0)));
        Assert.That((u.Boundaries["left"].Flow, u.Regions["core"].Mean), Is.EqualTo(((double?)null, double.NaN)));

        double[] values = new double[2];
        u.Evaluate([-0.5, -0.5, 0.5, 0.5], values);
        Assert.That(values, Is.EqualTo(new[] { 0, double.NaN }));

        Solution next = new Problem(Shapes.LShape) { Source = 1 }.Solve(u.Options with { Start = u });
        Assert.That(next.Status, Is.EqualTo(SolverStatus.Converged));
    }

    [Test]
    public void AFieldIsHardlyEvaluatedAfterCancellation([Values(1, 20_000, 300_000)] int cancelAt)
    {
        const int Batch = 5000;
        using var source = new CancellationTokenSource();
        int evaluations = 0;
        Field rough = Field.From((x, y) =>
        {
            if (Interlocked.Increment(ref evaluations) == cancelAt)
                source.Cancel();
            return Math.Sin(1 / (1e-4 + x * y));
        });
        Solution u = new Problem(Shapes.Named("square")) { Source = rough }.Solve(cancellation: source.Token);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Cancelled));
        Assert.That(evaluations, Is.InRange(cancelAt, cancelAt + Batch));
    }

    [Test]
    public void CoveringAThousandBoxesStops()
    {
        var random = new Random(1);
        Interval Side() => random.NextDouble() is var lower ? (lower, lower + 0.3) : default;
        Box[] boxes = [.. Enumerable.Range(0, 1000).Select(_ => new Box(Side(), Side(), Side()))];
        using (Deadline.Enter(new Deadline(seconds: 1, new CountingClock(readingsPerSecond: 100))))
            Assert.Throws<DeadlineException>(() => Domain.FromBoxes(boxes));
    }

    [Test]
    public void AReserveEndsTheStepsEarlyButNotWhatFollows()
    {
        var deadline = new Deadline(seconds: 100, new CountingClock(readingsPerSecond: 1));
        Assert.That(deadline.HasPassed, Is.False);
        deadline.Reserve(99);
        Assert.That((deadline.HasPassed, deadline.After(0).HasPassed), Is.EqualTo((true, false)));
    }

    [Test]
    public void HelperThreadsShareTheDeadline()
    {
        var deadline = new Deadline(Ample);
        var seen = new Deadline[2];
        using var both = new Barrier(2);
        using (Deadline.Enter(deadline))
        {
            new Workers(threads: 2).ForEach(2, tiles: 1000, i =>
            {
                both.SignalAndWait();
                seen[i] = Deadline.Current;
            });
        }

        Assert.That(seen, Has.All.SameAs(deadline));
        Assert.That(Deadline.Current, Is.Null);
    }

    [Test]
    public void TheCallersCodeOutlivesTheDeadline()
    {
        using var source = new CancellationTokenSource();
        var problem = new Problem(Shapes.LShape) { Source = 1 };
        Solution earlier = problem.Solve(new() { Tolerance = 0.1 });
        double peak = 0;
        problem.Solve(progress: _ =>
        {
            source.Cancel();
            peak = earlier.Maximum.Value;
        }, cancellation: source.Token);
        Assert.That(peak, Is.Positive);
    }

    [Test]
    public void TrueErrorsLeaveTheStepsMostOfTheTime()
    {
        var options = new SolverOptions { Tolerance = 1e-4, Threads = 1 };
        Solution whole = Solve(Known, options, Ample);
        Solution u = Solve(Known, options, limit: 1.5 * whole.Seconds);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.History[^2].TrueError, Is.Null);
        Assert.That(u.TrueError, Is.EqualTo(whole.TrueError).Within(2).Percent);
    }

    [Test]
    public void ResultsThatMissTheirTimeAreUnknown()
    {
        // A look at this clock takes a second, which is more than there is after a stop.
        using var source = new CancellationTokenSource();
        var deadline = new Deadline(seconds: null, new CountingClock(readingsPerSecond: 1), source.Token);
        Problem problem = ProblemFile.Parse(Named).Problem with { Exact = Known.Exact };
        var control = new SolveControl(deadline) { Progress = _ => source.Cancel() };
        Solution u = problem.SolveUnder(control, new SolverOptions());
        using (Deadline.Enter(deadline))
            u.Settle();
        Assert.That(u.Coefficients, Is.Positive);
        Assert.That(u.Boundaries["left"].Flow, Is.Null);
        Assert.That(new[] { u.Maximum.Value, u.Boundaries["left"].Mean, u.Regions["core"].Mean }, Has.All.NaN);
    }

    [Test]
    public void ACouplingWithoutTimeIsUnknown()
    {
        Coupling matrix = ProblemFile.Parse(Named).Problem.Coupling(cancellation: new CancellationToken(canceled: true));
        Assert.That((matrix.Status, matrix["left", "air"]), Is.EqualTo((SolverStatus.Cancelled, double.NaN)));
    }

    private static Solution Solve(Problem problem, SolverOptions options, double limit) =>
        problem.SolveUnder(new SolveControl(new Deadline(limit, new CountingClock())), options);

    private static SolverStep[] Untimed(IEnumerable<SolverStep> steps) => [.. steps.Select(step => step with { Seconds = 0 })];
}
