using static System.Math;
using static Frames.Tests.Core.SourceOracle;
using Polynomial = MathNet.Numerics.Polynomial;

namespace Frames.Tests.Core;

public class PiecewisePolynomialTests
{
    private static readonly Field Disc = Field.From((x, y) => double.Hypot(x - 0.47, y - 0.52) < 0.3 ? 1 + x : 0);

    [Test]
    public void LegendrePolynomialsMatchTheirClosedForms()
    {
        double[] values = new double[4];
        Legendre.Evaluate(0.8, values);
        Assert.That(values, Is.EqualTo(new[] { 1, Sqrt(3) * 0.6, Sqrt(5) * 0.04, Sqrt(7) * -0.36 }).Within(1e-15));
    }

    [Test]
    public void AConstantIsExactAndZeroIsEmpty()
    {
        PiecewisePolynomial two = Approximate(2, LShape, 0), zero = Approximate(0, LShape, 0);
        Assert.That((two.Leaves, two.Error, two.SquaredNorm, two.Roots[0].Terms(0)), Is.EqualTo((2, 0.0, 12.0, 1)));
        Assert.That(zero.Roots[1].Coefficients, Is.Empty);
    }

    [Test]
    public void APolynomialTakesOneLeafAndNoMoreTermsThanItsDegree()
    {
        PolynomialCell cell = Approximate(Field.From((x, y, z) => (2 * x - 1) * Pow(z, 7)), Cube(3), 1e-13).Roots[0];
        Assert.That(cell.Children, Is.Null);
        Assert.That((cell.Terms(0), cell.Terms(1), cell.Terms(2)), Is.EqualTo((2, 1, 8)));
        Assert.That(cell.Coefficients[1 + 64 * 7], Is.EqualTo(1 / (Sqrt(3) * Sqrt(15) * 3432)).Within(1e-15));
    }

    [Test]
    public void ASmoothSourceIsNearRoundOffWithoutATarget([Range(1, 3)] int dimension)
    {
        var f = new PiecewisePolynomial(Field.From((x, y, z) => Exp(2 * (x + y + z))), Cube(dimension), 1, "the source");
        double load = Pow(PI * (E * E + 1) / (4 + PI * PI), dimension);
        Assert.That(f.Error, Is.LessThan(1e-11 * load));
        Assert.That(Load(f), Is.EqualTo(load).Within(1e-14 * load));
        Assert.That(f.SquaredNorm, Is.EqualTo(Pow((Exp(4) - 1) / 4, dimension)).Within(1e-12).Percent);
    }

    [TestCase(0, 1e-6)]
    [TestCase(1, 1e-10)]
    public void ErrorIsCloseToTheTruthForASmoothSource(int norm, double target)
    {
        PiecewisePolynomial f = Approximate(Field.From(x => Cos(5000 * x)), Cube(1), target, norm);
        double truth = norm == 0 ? L2Error(f, 0, x => Cos(5000 * x)) : DualError(f, 0, x => Sin(5000 * x) / 5000);
        Assert.That(f.Error, Is.InRange(truth, Min(target, 3 * truth)));
    }

    [Test]
    public void TheScanFindsWhatIsWiderThanItsSpacing() => ForPositions(10, (s, t, _) =>
    {
        (double cx, double cy) = (0.01 + 0.98 * s, 0.01 + 0.98 * t);
        PiecewisePolynomial f =
            Approximate(Field.From((x, y) => y + (double.Hypot(x - cx, y - cy) < 0.0015 ? 1 : 0)), Cube(2), 1e-6);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(0.5 + PI * 0.0015 * 0.0015).Within(1e-12), $"disc at ({cx}, {cy})");
    });

    [Test]
    public void DetailsAddUpToWhatTheRootCannotRepresent()
    {
        PiecewisePolynomial f = Approximate(Disc, Cube(2), 0.05, norm: 0);
        Assert.That(f.Roots[0].Detail, Is.EqualTo(f.SquaredNorm - f.Roots[0].MeanSquare).Within(1e-14));
        Assert.That(f.Roots[0].Mean, Is.EqualTo(1.47 * PI * 0.09).Within(f.Error * f.Error));
    }

    [Test]
    public void ASourcesMeanIsFarBetterThanItsTarget() =>
        Assert.That(Approximate(Disc, Cube(2), 1e-3, norm: 1).Roots[0].Mean, Is.EqualTo(1.47 * PI * 0.09).Within(1e-6));

    [Test]
    public void DetailIsWeightedByTheSideThatWasHalved([Values(0, 2)] int norm)
    {
        // The sign function has the Legendre coefficients √(2k + 1) · (1/2, 1/8, 1/16, 5/128) for k = 1, 3, 5, 7.
        PiecewisePolynomial f = Approximate(Field.From((x, _) => Sign(x)), [new((-1, 1), (0, 3))], 0, norm);
        double lost = 1 - (3 / 4.0 + 7 / 64.0 + 11 / 256.0 + 15 * 25 / 16384.0);
        Assert.That(f.Roots[0].Detail, Is.EqualTo(6 * lost * Pow(2 / 16.0, 2 * norm)).Within(1e-10).Percent);
    }

    /// <summary>In H⁻¹ it is the norm of its antiderivative, |x| less that of the sign function's Legendre series.</summary>
    [Test]
    public void DetailOfASourceIsItsDualNorm()
    {
        PiecewisePolynomial f = Approximate(Field.From((x, _) => Sign(x)), [new((-1, 1), (0, 3))], 0, norm: 1);
        Polynomial series = 1.5 * new Polynomial(0, 1) - 7 / 16.0 * new Polynomial(0, -3, 0, 5)
            + 11 / 128.0 * new Polynomial(0, 15, 0, -70, 0, 63) - 75 / 2048.0 * new Polynomial(0, -35, 0, 315, 0, -693, 0, 429);
        Polynomial flux = (series - 1).Integrate();
        flux -= flux.Evaluate(1.0);
        double half = (flux * flux).Integrate().Evaluate(1.0);
        Assert.That(f.Roots[0].Detail, Is.EqualTo(6 * half).Within(1e-6).Percent);
    }

    [TestCase(1e-9, 1.0)]
    [TestCase(1e9, 1e-6)]
    [TestCase(1.0, 1e7)]
    public void ScalesWithTheFieldAndTheDomain(double height, double length)
    {
        static PiecewisePolynomial Scaled(double height, double length) => Approximate(
            Field.From((x, y) => double.Hypot(x / length - 0.47, y / length - 0.52) < 0.3 ? height : 0),
            [new((0, length), (0, length))],
            1e-5 * height * length * length);
        PiecewisePolynomial unit = Scaled(1, 1), scaled = Scaled(height, length);
        Assert.That(scaled.Leaves, Is.EqualTo(unit.Leaves));
        Assert.That(scaled.Error / (height * length * length), Is.EqualTo(unit.Error).Within(1e-4).Percent);
    }

    [Test]
    public void HandlesALongStripFarFromTheOrigin()
    {
        PiecewisePolynomial f = Approximate(Field.From((x, y) => x < 1_031_234.5 ? y : 0), [new((1e6, 1.1e6), (0, 1))], 1e-6);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(31_234.5 / 2).Within(1e-8));
        Assert.That(f.Error, Is.LessThan(1e-6));
        Assert.That(f.Leaves, Is.LessThan(100));
    }

    [Test]
    public void RefineKeepsToItsLimitsAndResumes()
    {
        var f = new PiecewisePolynomial(Disc, Cube(2), 1, "the source");
        int version = f.Version;
        f.Refine(1e-6, int.MaxValue, mostEvaluations: 0);
        Assert.That(f.Version, Is.EqualTo(version));

        f.Refine(1e-6, int.MaxValue, mostEvaluations: f.Evaluations + 1000);
        Assert.That(f.Version, Is.InRange(version + 1, version + 50));

        f.Refine(1e-6, 2000);
        Assert.That(f.Leaves, Is.InRange(1990, 2000));
        Assert.That(f.Error, Is.InRange(1e-6, 1e-5));

        f.Refine(1e-6, int.MaxValue);
        Assert.That(f.Error, Is.InRange(5e-7, 1e-6));
        Assert.That(LeavesOf(f).Count(), Is.EqualTo(f.Leaves));

        long evaluations = f.Evaluations;
        f.Refine(1e-6, int.MaxValue);
        Assert.That(f.Evaluations, Is.EqualTo(evaluations));
    }

    [Test]
    public void NeverEvaluatesOnTheBoundary()
    {
        static double Guarded(double x, double y) => x is > 1 and < 2 && y is > 0 and < 1
            ? Pow(2 - x, -0.3) + (x + y < 1.7 ? Log(y) : 0)
            : throw new InvalidOperationException($"evaluated at ({x}, {y})");
        Assert.That(Approximate(Field.From(Guarded), [new((1, 2), (0, 1))], 1e-3).Error, Is.LessThanOrEqualTo(1e-3));
    }

    [Test]
    public void StepsAroundAnIsolatedFlaw()
    {
        double node = Frames.Approximation.PanelRule.Nodes[5];
        PiecewisePolynomial f = Approximate(Field.From(x => (x * x - node * node) / (x - node) + 0 / (x - node)), Cube(1), 1e-12);
        Assert.That(Integral(f, _ => 1), Is.EqualTo(0.5 + node).Within(1e-13));
    }

    [TestCase(double.NaN, "not a number")]
    [TestCase(double.NegativeInfinity, "infinite")]
    public void ARegionOfBadValuesIsReportedWithAPlace(double value, string fault)
    {
        Field field = Field.From((x, y) => x is > 0.25 and < 0.26 && y is > -0.5 and < -0.49 ? value : 1);
        Assert.That(
            () => Approximate(field, LShape, 1e-3),
            Throws.TypeOf<ProblemException>().With.Message.Match($@"^the source is {fault} at \(0\.25\d*, -0\.49\d*\)$"));
        Assert.That(
            () => Approximate(value, Cube(1), 1e-3),
            Throws.TypeOf<ProblemException>().With.Message.EqualTo($"the source is {fault} at (0)"));
    }
}
