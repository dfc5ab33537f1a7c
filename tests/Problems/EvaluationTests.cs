using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Values, gradients and integrals, against polynomials, identities and each other.</summary>
public class EvaluationTests
{
    private static readonly object[][] Grids =
    [
        ["two intervals", Basis.Primbs, 3], ["L", Basis.BSplines, 5], ["L", Basis.Primbs, 2], ["uneven L", Basis.Primbs, 3],
        ["notch", Basis.BSplines, 4], ["slit", Basis.BSplines, 4], ["comb", Basis.ShortSupport, 4],
        ["two bricks", Basis.BSplines, 3], ["two bricks", Basis.Primbs, 2],
    ];

    [TestCase("interval", "1 + x^3", "3*x^2")]
    [TestCase("L", "x^3*y - y^2", "3*x^2*y", "x^3 - 2*y")]
    [TestCase("cube", "(x-x^2)*(y-y^2)*(z-z^3)", "(1-2*x)*(y-y^2)*(z-z^3)", "(x-x^2)*(1-2*y)*(z-z^3)",
        "(x-x^2)*(y-y^2)*(1-3*z^2)")]
    public void PolynomialsComeBackWithTheirGradients(string shape, string exact, params string[] partials)
    {
        var problem = new Problem(Shapes.Named(shape)) { Exact = Formula.Parse(exact) };
        Solution u = problem.Solve(new() { AbsoluteTolerance = 1e-3, Order = 4 });
        double[][] points = Points(problem.Domain, onSides: true);
        (double[] values, double[][] gradients) = Evaluate(u, points);
        Assert.That(values, Is.EqualTo(points.Select(at => problem.Exact.ValueAt(at))).Within(1e-3));
        foreach ((int axis, Formula partial) in partials.Select(text => Formula.Parse(text)).Index())
            Assert.That(gradients.Select(g => g[axis]), Is.EqualTo(points.Select(at => partial.ValueAt(at))).Within(1e-2));
    }

    [TestCaseSource(nameof(Grids))]
    public void GradientsAreDifferenceQuotients(string shape, Basis basis, int order)
    {
        const double Step = 1e-7;
        Solution u = Membrane(shape, basis, order);
        double[][] points = Points(u.Domain, onSides: false);
        (double[] values, double[][] gradients) = Evaluate(u, points);
        Assert.That(values, Is.EqualTo(points.Select(at => u.ValueAt(at))));
        for (int axis = 0; axis < u.Domain.Dimension; axis++)
        {
            double Moved(double[] at, double by) => u.ValueAt([.. at.Select((x, i) => i == axis ? x + by : x)]);
            IEnumerable<double> quotients = points.Select(at => (Moved(at, Step) - Moved(at, -Step)) / (2 * Step));
            Assert.That(gradients.Select(g => g[axis]), Is.EqualTo(quotients).Within(1e-7));
        }
    }

    [TestCaseSource(nameof(Grids))]
    public void IntegralsMeetGreensFormulaAndTheEnergy(string shape, Basis basis, int order)
    {
        Solution u = Membrane(shape, basis, order);
        double mass = u.Integral(), round = 1e-12 * mass;
        double stiffness = u.Integrate((_, _, g) => VectorMath.Dot(g, g));
        Assert.That(2 * mass - stiffness, Is.EqualTo(u.Energy).Within(round));
        Assert.That(u.Integrate((_, value, _) => value), Is.EqualTo(mass).Within(round));
        Assert.That(u.Integrate((x, _, gradient) => -x[^1] * gradient[^1]), Is.EqualTo(mass).Within(round));

        var region = new Box([(-9, 0.31), .. Enumerable.Repeat(new Interval(0.123, 0.789), u.Domain.Dimension - 1)]);
        Assert.That(u.Integral(region), Is.GreaterThan(0).And.LessThan(mass));
        Assert.That(u.Integrate((_, value, _) => value, region), Is.EqualTo(u.Integral(region)).Within(round));
    }

    [Test]
    public void IntegralOverARegionIsThatOfThePolynomial()
    {
        Solution u = new Problem(Shapes.Named("square")) { Exact = Formula.Parse("x*(1-x) * y*(1-y)") }.Solve();
        static double Primitive(double x) => x * x / 2 - x * x * x / 3;
        double expected = Primitive(0.3) * (Primitive(0.7) - Primitive(0.1));
        Assert.That(u.Integral(new Box((-5, 0.3), (0.1, 0.7))), Is.EqualTo(expected).Within(1e-13));
        Assert.That(u.Integral(new Box((1, 2), (0.1, 1))), Is.Zero);
        Assert.That(() => u.Integral(new Box((0, 1))), Throws.TypeOf<ProblemException>());
    }

    [Test]
    public void GradientOnTheBoundaryIsTheLimitFromInsideWhereGridsDoNotMatch()
    {
        Solution u = Membrane("uneven L", Basis.Primbs, 3);
        double[][] boundary = [[0.2, 1.5], [0.37, 1.2], [1.3, 0.4], [0.9, 0.81], [0, 0.81], [0.37, 0], [0, 0.3]];
        double[][] inside = [.. boundary.Select(at => new[] { at[0] + 1e-11 * (0.2 - at[0]), at[1] + 1e-11 * (0.4 - at[1]) })];
        Assert.That(u.Function.Tiling.Matching, Is.False);
        Assert.That(Evaluate(u, boundary).Gradients, Is.EqualTo(Evaluate(u, inside).Gradients).Within(2e-2));
        Assert.That(Evaluate(u, boundary).Gradients.Select(g => double.Hypot(g[0], g[1])), Is.All.GreaterThan(0.1));
    }

    [Test]
    public void EachSideOfASlitHasItsOwnGradient()
    {
        double[][] gradients = Evaluate(Membrane("slit", Basis.BSplines, 4), [[0.5, 1e-300], [0.5, -1e-300]]).Gradients;
        Assert.That(gradients[0][1], Is.GreaterThan(0.3).And.EqualTo(-gradients[1][1]).Within(1e-2));
    }

    [Test]
    public void GradientFollowsTheSingularityDeepIntoACorner()
    {
        Solution u = new Problem(Shapes.LShape) { Source = 1 }.Solve(new() { Tolerance = 1e-7 });
        double[][] gradients = Evaluate(u, [[-1e-5, -1e-5], [-1e-8, -1e-8]]).Gradients;
        Assert.That(gradients[1][0] / gradients[0][0], Is.EqualTo(10).Within(1e-2));
    }

    [Test]
    public void PointsOutsideGiveNaNAndWrongLengthsAreRefused()
    {
        Solution u = Membrane("L", Basis.BSplines, 4);
        (double[] values, double[][] gradients) = Evaluate(u, [[0.5, 0.5], [double.NaN, 0], [1e300, -1e300], [1 + 2e-16, -0.5]]);
        Assert.That(values[..3].Concat(gradients[0]), Is.All.NaN);
        Assert.That(values[3], Is.Zero.Within(1e-14));
        Assert.That(() => u.Evaluate([0, 0, 0], new double[1]), Throws.ArgumentException);
        Assert.That(() => u.Evaluate([0, 0], new double[2]), Throws.ArgumentException);
        Assert.That(() => u.Evaluate([0, 0], [], new double[1]), Throws.ArgumentException);
    }

    [Test]
    public void ThreadsGetTheSameBits()
    {
        Solution u = Membrane("comb", Basis.BSplines, 4);
        double[][] points = Points(u.Domain, onSides: true);
        double[][] results = [.. ParallelEnumerable.Range(0, 8).Select(_ => Evaluate(u, points).Values)];
        Assert.That(results, Is.All.EqualTo(Evaluate(u, points).Values));
    }

    private static Solution Membrane(string shape, Basis basis, int order) => new Problem(Shapes.Named(shape)) { Source = 1 }
        .Solve(new() { Basis = basis, Order = order, Tolerance = 1e-3, MaxCoefficients = 2500 });

    private static double[][] Points(Domain domain, bool onSides)
    {
        var random = new Random(1);
        double Fraction() => onSides && random.Next(3) == 0 ? random.Next(2) : 0.001 + 0.998 * random.NextDouble();
        double[] In(Box box) => [.. box.Sides.ToArray().Select(side => side.Lower + Fraction() * side.Length)];
        return [.. domain.Patches.SelectMany(patch => Enumerable.Range(0, 100).Select(_ => In(patch)))];
    }

    private static (double[] Values, double[][] Gradients) Evaluate(Solution u, double[][] points)
    {
        double[] values = new double[points.Length], gradients = new double[points.Length * u.Domain.Dimension];
        u.Evaluate([.. points.SelectMany(point => point)], values, gradients);
        return (values, [.. gradients.Chunk(u.Domain.Dimension)]);
    }
}
