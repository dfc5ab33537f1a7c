using CsCheck;
using Frames.Problems;
using static Frames.Tests.Problems.FormulaSampling;

namespace Frames.Tests.Problems;

public class FormulaEvaluationTests
{
    private static readonly double[] Awkward =
    [
        .. new[] { 0, 5e-324, 1e-310, 1e-200, 1e-9, 0.3, 1, 2, Math.PI, 7.5, 709.7, 720, 745, 800, 1e5, 1e15, 1e200, 1 / 0.0 }
            .SelectMany(size => new[] { size, -size }),
        double.NaN,
    ];

    private static readonly Dictionary<string, Func<double, double, double>> Functions = new()
    {
        ["sin(x)"] = (x, _) => Math.Sin(x),
        ["cos(x)"] = (x, _) => Math.Cos(x),
        ["tan(x)"] = (x, _) => Math.Tan(x),
        ["asin(x)"] = (x, _) => Math.Asin(x),
        ["acos(x)"] = (x, _) => Math.Acos(x),
        ["atan(x)"] = (x, _) => Math.Atan(x),
        ["sinh(x)"] = (x, _) => Math.Sinh(x),
        ["cosh(x)"] = (x, _) => Math.Cosh(x),
        ["tanh(x)"] = (x, _) => Math.Tanh(x),
        ["exp(x)"] = (x, _) => Math.Exp(x),
        ["log(x)"] = (x, _) => Math.Log(x),
        ["sqrt(x)"] = (x, _) => Math.Sqrt(x),
        ["abs(x)"] = (x, _) => Math.Abs(x),
        ["floor(x)"] = (x, _) => Math.Floor(x),
        ["sign(x)"] = (x, _) => double.IsNaN(x) ? x : Math.Sign(x),
        ["x^0"] = (x, _) => Math.Pow(x, 0),
        ["x^7"] = (x, _) => Math.Pow(x, 7),
        ["x^16"] = (x, _) => Math.Pow(x, 16),
        ["x^-3"] = (x, _) => Math.Pow(x, -3),
        ["x^y"] = Math.Pow,
        ["x/y"] = (x, y) => x / y,
        ["0*x"] = (x, _) => 0 * x,
        ["atan2(x, y)"] = Math.Atan2,
        ["hypot(x, y)"] = double.Hypot,
        ["min(x, y)"] = Math.Min,
        ["max(x, y)"] = Math.Max,
        ["x < y"] = (x, y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : x < y ? 1 : 0,
        ["x != y"] = (x, y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : x != y ? 1 : 0,
        ["if(x, y, 2)"] = (x, y) => double.IsNaN(x) ? x : x != 0 ? y : 2,
    };

    private static IEnumerable<string> FunctionTexts => Functions.Keys;

    [TestCaseSource(nameof(FunctionTexts))]
    public void AgreesWithMathOnAwkwardArguments(string text)
    {
        // Each x appears among its like and among the others, since a vector's path depends on all its lanes.
        (double X, double Y)[] pairs =
            [.. from a in Awkward from b in Awkward select (a, b), .. from a in Awkward from b in Awkward select (b, a)];
        double[] values = Formula.Parse(text).At([.. pairs.Select(pair => pair.X)], [.. pairs.Select(pair => pair.Y)]);
        foreach (((double x, double y), double value) in pairs.Zip(values))
        {
            double expected = Functions[text](x, y);
            double slack = double.IsFinite(expected) ? 4e-15 * Math.Abs(expected) + 1e-322 : 0;
            Assert.That(value, Is.EqualTo(expected).Within(slack), $"x = {x}, y = {y}");
        }
    }

    [Test]
    public void BatchesOfAnyLengthOnManyThreads()
    {
        var formula = Formula.Parse("if(x < y, sin(x*y), x^3) + (x - y)*(x - y)");
        Parallel.For(0, 600, length =>
        {
            double[] x = [.. Enumerable.Range(0, length).Select(i => Math.Cos(i + length))], y = [.. x.Reverse()];
            double[] expected = [.. x.Zip(y, (a, b) => (a < b ? Math.Sin(a * b) : a * a * a) + (a - b) * (a - b))];
            Assert.That(formula.At(x, y), Is.EqualTo(expected).Within(1e-14));
        });
    }

    [Test]
    public void RepeatedCallsDoNotAllocate()
    {
        var formula = Formula.Parse("if(x < y, sin(x*y), hypot(x, y)^0.3)");
        double[] points = new double[500], values = new double[500];
        Interval[] box = [(0, 1), (0, 1)];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            formula.Evaluate(points, points, points, values);
            formula.Enclose(box);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.That(Enumerable.Range(0, 5).Min(_ => Allocated()), Is.Zero);
    }

    [TestCase("2*pi - 1", Math.Tau - 1, Math.Tau - 1)]
    [TestCase("x^2", 0, 4)]
    [TestCase("x*x", 0, 4)]
    [TestCase("x^20", 0, 1 << 20)]
    [TestCase("abs(x)", 0, 2)]
    [TestCase("hypot(x + 1, y)", 3, 5)]
    [TestCase("sin(pi*(x + 1)/3)", 0, 1)]
    [TestCase("cos(pi*y/3)", -1, -0.5)]
    [TestCase("exp(-x^2/4)", 1 / Math.E, 1)]
    [TestCase("mod(y, 2.5)", 0.5, 1.5)]
    [TestCase("if(y > 2, 7, log(-y))", 7, 7)]
    [TestCase("if(x > 0, 7, y)", 3, 7)]
    [TestCase("if(x > 0 and y > 5, 1, 0) * 1/x", 0, 0)]
    [TestCase("z", 0, 0)]
    [TestCase("1/x^2", 0.25, double.PositiveInfinity)]
    [TestCase("1/x", double.NegativeInfinity, double.PositiveInfinity)]
    [TestCase("sqrt(x - 2)", double.NegativeInfinity, double.PositiveInfinity)]
    public void EnclosureIsTight(string text, double lower, double upper)
    {
        Interval bounds = Formula.Parse(text).Enclose([(-1, 2), (3, 4)])!.Value;
        Assert.That(new[] { bounds.Lower, bounds.Upper }, Is.EqualTo(new[] { lower, upper }).Within(1e-15));
    }

    [Test]
    public void EnclosureHoldsTheValues()
    {
        Gen<Interval> side =
            Gen.Select(Gen.Int[-40, 40], Gen.Int[1, 24], (start, length) => new Interval(start / 8.0, (start + length) / 8.0));
        double[] shares = [.. Enumerable.Range(1, 40).Select(i => i * Math.Sqrt(2) % 1)];
        Gen.Select(AnyFormula, side, side).ForSeeded(4000, sample =>
        {
            (string text, Interval x, Interval y) = sample;
            var formula = Formula.Parse(text);
            (double lower, double upper) = formula.Enclose([x, y])!.Value;
            double[] values = formula.At(
                [.. shares.Select(t => x.Lower + t * x.Length)], [.. shares.Select(t => y.Lower + 7 * t % 1 * y.Length)]);
            foreach (double value in values.Where(double.IsFinite))
                Assert.That(value, Is.InRange(lower - 1e-9 * (1 + Math.Abs(value)), upper + 1e-9 * (1 + Math.Abs(value))));
        });
    }
}
