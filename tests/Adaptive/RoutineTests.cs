using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Core;

namespace Frames.Tests.Adaptive;

/// <summary>APPLY, RHS and COARSE keep their tolerance, against the exact product on a far finer mesh.</summary>
[Parallelizable(ParallelScope.All)]
public class RoutineTests
{
    [TestCase("two intervals", Equation.Poisson, Basis.Primbs, 2, 0.1)]
    [TestCase("two intervals", Equation.Poisson, Basis.Primbs, 3, 0.01)]
    [TestCase("two intervals", Equation.Poisson, Basis.DahmenSchneider, 3, 0.01)]
    [TestCase("two intervals", Equation.Biharmonic, Basis.Primbs, 4, 0.01)]
    [TestCase("two intervals", Equation.Poisson, Basis.BSplines, 4, 0.05)]
    [TestCase("L", Equation.Poisson, Basis.Primbs, 3, 0.3)]
    [TestCase("L", Equation.Biharmonic, Basis.Primbs, 3, 1)]
    [TestCase("uneven L", Equation.Poisson, Basis.Primbs, 3, 0.5)]
    public void ApplyKeepsItsTolerance(string shape, Equation equation, Basis basis, int order, double finest)
    {
        var problem = new Problem(Shapes.Named(shape)) { Equation = equation };
        SplineElements frame = Discretise(problem, basis, order);
        var g = new FrameOperator(frame, new SolveControl());
        foreach ((string name, FrameVector w) in AwkwardVectors(frame))
        {
            foreach (double share in new[] { 6 * finest, finest })
            {
                // COARSE discards the window, so no call profits from an earlier one.
                double tolerance = share * w.Norm;
                FrameVector z = g.Apply(g.Coarse(new FrameCoefficients(w), 0), tolerance).Vector;
                double error = Distance(frame, z, w, hasLoad: false);
                Assert.That(error, Is.LessThan(tolerance), $"{name}, at {share:G2} of its norm");
            }
        }
    }

    [TestCase("two intervals", "90*sin(3*pi*x)", 0.5, 1e-4)]
    [TestCase("two intervals", "if(x < 0.41, 30, 0)", null, 1e-6)]
    [TestCase("two intervals", "abs(x - 0.4)^(-0.4)", null, 1e-4)]
    [TestCase("two intervals", "1e3*exp(-1e6*(x - 0.6)^2)", null, 1e-5)]
    [TestCase("L", "if(x + 2*y < -0.5, 10, 0)", null, 1e-2)]
    [TestCase("uneven L", "1e4*exp(-1e4*((x - 0.2)^2 + (y - 0.3)^2))", null, 1e-2)]
    public void RhsKeepsItsTolerance(string shape, string source, double? pointLoad, double finest)
    {
        var problem = new Problem(Shapes.Named(shape))
        {
            Source = Formula.Parse(source),
            PointLoads = pointLoad is double x ? [new([x], 4)] : [],
        };
        SplineElements frame = Discretise(problem, Basis.Primbs, 3);
        var g = new FrameOperator(frame, new SolveControl());
        var results = new List<(double Tolerance, FrameVector Z)>();
        for (double tolerance = 1; tolerance > 0.99 * finest; tolerance /= 10)
            results.Add((tolerance, g.Rhs(tolerance).Vector));

        frame.Problem.Load.Volume.Refine(finest / 100, 200_000);
        foreach ((double tolerance, FrameVector z) in results)
        {
            double error = Distance(frame, z, g.Zero.Vector, hasLoad: true, finerThan: results[^1].Z.Set);
            Assert.That(error, Is.LessThan(tolerance));
        }
    }

    /// <summary>Here the large entries of f and G w cancel, and the window is one that earlier calls have left.</summary>
    [TestCase("two intervals", 2, 0.3)]
    [TestCase("two intervals", 3, 0.01)]
    [TestCase("L", 3, 1)]
    public void TheResidualOfIteratesKeepsItsTolerance(string shape, int order, double accuracy)
    {
        var problem = new Problem(Shapes.Named(shape)) { Source = Formula.Parse("10*exp(x)") };
        SplineElements frame = Discretise(problem, Basis.Primbs, order);
        var g = new FrameOperator(frame, new SolveControl());
        FrameCoefficients w = new SteepestDescent().Solve(g, 10 * accuracy).Solution;
        double norm = g.Residual(w, accuracy).Norm;
        foreach (double tolerance in new[] { 4 * norm, norm, norm / 2 })
        {
            FrameCoefficients r = g.Residual(w, tolerance);
            double error = Distance(frame, r.Vector, w.Vector, hasLoad: true);
            Assert.That(error, Is.LessThan(tolerance));
            w = g.Add(w, 0.1, r);
        }
    }

    [Test]
    public void RhsGrowsAtTheRateOfItsVanishingMoments()
    {
        // The entries of a smooth source fall like 2^−(t + d̃) a level, which is rate 4 on the interval.
        FrameOperator g = new Problem(Shapes.Named("two intervals")) { Source = Formula.Parse("exp(3*x)") }.Discretise();
        double[] tolerances = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10];
        Assert.That(Shapes.Rate(tolerances.Select(tolerance => (g.Rhs(tolerance).Count, tolerance))), Is.EqualTo(4).Within(0.3));
    }

    [Test]
    public void CoarseKeepsItsToleranceWithNearlyTheFewestEntries([Values(0.5, 1e-2, 1e-4)] double tolerance)
    {
        FrameOperator g = new Problem(Shapes.LShape) { Source = Formula.Parse("10*sin(9*x*y)") }.Discretise();
        FrameCoefficients w = g.Rhs(1e-4), z = g.Coarse(w, tolerance);

        double dropped = 0;
        int fewest = w.Vector.Values.ToArray().Select(x => x * x).Order()
            .Count(square => (dropped += square) > tolerance * tolerance);
        Assert.That(g.Add(w, -1, z).Norm, Is.LessThanOrEqualTo(tolerance));
        Assert.That(z.Count, Is.InRange(fewest, 2 * fewest));
    }

    [Test]
    public void ImpossibleRequestsAreRefused()
    {
        var problem = new Problem(Shapes.LShape) { Source = Formula.Parse("if(x + 2*y < -0.5, 1, 0)") };
        FrameOperator g = problem.Discretise(new() { MaxCoefficients = 10 });
        FrameCoefficients w = g.Rhs(0.1);
        Assert.Throws<ArgumentOutOfRangeException>(() => g.Apply(w, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => g.Rhs(double.NaN));
        Assert.Throws<ArgumentException>(() => problem.Discretise().Apply(w, 1));
        Assert.That(() => g.Apply(w, 1e-9), Throws.InstanceOf<InvalidOperationException>().With.Message.Contains("limit"));
        Assert.That(g.Add(g.Rhs(0.1), -1, w).Norm, Is.LessThan(0.2), "the operator is still usable");
    }

    [Test]
    public void LanczosFindsTheEndsOfASingularSpectrum()
    {
        // The Laplacian of a cycle has the eigenvalues 4 sin²(kπ/n), of which one is zero.
        const int n = 60;
        var random = new Random(1);
        var bounds = SpectralBounds.Estimate(
            x => [.. x.Select((value, i) => 2 * value - x[(i + 1) % n] - x[(i + n - 1) % n])],
            [.. Enumerable.Range(0, n).Select(_ => random.NextDouble())]);
        Assert.That(bounds.Lower, Is.EqualTo(4 * Math.Pow(Math.Sin(Math.PI / n), 2)).Within(1).Percent);
        Assert.That(bounds.Upper, Is.InRange(4, 5));
    }

    private static SplineElements Discretise(Problem problem, Basis basis, int order) =>
        new Discretisation(problem, new() { Basis = basis, Order = order, Threads = 1 }).Elements;

    private static IEnumerable<(string Name, FrameVector W)> AwkwardVectors(SplineElements frame)
    {
        var random = new Random(1);
        IndexSet two = frame.CarriedBy(Uniform(frame, 1));
        IndexSet Where(Func<Block, bool> keep) =>
            IndexSet.Of(frame.Tiling, two.Blocks, [.. two.Blocks.Select((block, i) => keep(block) ? two.Masks[i] : default)]);

        yield return ("noise", RandomTrees.Vector(two, () => random.NextDouble() - 0.5));
        yield return ("a kink", RandomTrees.Vector(Where(block => block is { Level: 0, Patch.Id: 0 }), () => 1));
        yield return ("a sawtooth", RandomTrees.Vector(Where(block => block is { Level: 1, Patch.Id: 1 }), () => 1));
        if (frame.Tiling.Dimension == 1)
        {
            IndexSet deep = RandomTrees.Around(frame, [0.52], level: 6, random);
            yield return ("a few fine elements", RandomTrees.Vector(RandomTrees.Sample(deep, 4, random), () => 1));
        }
    }

    private static Mesh Uniform(SplineElements frame, int level) =>
        Enumerable.Range(0, level).Aggregate(new MeshBuilder(frame.Tiling.Forest).Build(), (mesh, _) => mesh.Refined());

    /// <summary>The distance of z from G w, or with a load from f − G w, on levels well beyond those of z.</summary>
    private static double Distance(SplineElements frame, FrameVector z, FrameVector w, bool hasLoad, IndexSet finerThan = null)
    {
        IndexSet everywhere = frame.CarriedBy(Uniform(frame, frame.Tiling.Dimension == 1 ? 6 : 2));
        Mesh mesh = everywhere.Union(z.Set).Union(w.Set).Union(finerThan ?? z.Set).CarryingMesh();
        for (int level = 0; level < (frame.Tiling.Dimension == 1 ? 3 : 2); level++)
            mesh = mesh.Refined();

        var exact = new FrameVector(frame.CarriedBy(mesh));
        Section section = new Section(frame.Tiling).Plan(exact.Set, w.Set, mesh);
        if (hasLoad)
            frame.Problem.On(mesh).Residual(section, w, exact);
        else
            section.Multiply(frame.Problem.Operator.On(mesh), w, exact);
        exact.Add(-1, z.On(exact.Set));
        return exact.Norm;
    }
}
