using CsCheck;
using Frames.Problems;
using static Frames.Tests.Problems.FormulaSampling;

namespace Frames.Tests.Problems;

public class FormulaSyntaxTests
{
    [TestCase("1 + 2*3 - 4/8", 6.5)]
    [TestCase("8 - 3 - 2 + 16/4/2", 5)]
    [TestCase("-x^2", -9)]
    [TestCase("2^3^2", 512)]
    [TestCase("2**x**2 * 2", 1024)]
    [TestCase("2^-y", 4)]
    [TestCase("x - -y * +2", -1)]
    [TestCase(".5 + 5. + 1e1 + 2.5E-1 + 1.e+2", 115.75)]
    [TestCase("mod(-x, 5) + 10*mod(x, -5)", -18)]
    [TestCase("min(x, y, z) + max(1, x, 2) + hypot(1, y, 2)", 4)]
    [TestCase("log(e) + ln(e^2) + cos(pi)", 2)]
    [TestCase("x > 1 + 1", 1)]
    [TestCase("0 < x < 2", 0)]
    [TestCase("-3 < y <= z < x", 1)]
    [TestCase("1 or 1 and 0", 1)]
    [TestCase("not x < 0 and y != -2", 0)]
    [TestCase("!(x == 3) || y >= -2 && z", 1)]
    [TestCase("if(x > 0, 1, log(-1)) + if(y > 0, sqrt(y), 2)", 3)]
    [TestCase("y > 0 and log(y) < 1", 0)]
    [TestCase(" SIN (PI/2)\t*\nX AND NOT 0", 1)]
    [TestCase("−x² + 2·y³ × 10⁻¹ ÷ 4", -9.4)]
    [TestCase("cos(π) – 1e−1\u00A0+\u200B(x ≥ 3) + (x ≤ 2) + (x ≠ 1)", 0.9)]
    public void MeansWhatMathematicsDoes(string text, double expected) =>
        Assert.That(Formula.Parse(text).At(3, -2, 0.5), Is.EqualTo(expected).Within(1e-14));

    [TestCase(" ", 2, "empty")]
    [TestCase("1 +", 4, "ends where")]
    [TestCase("1 + * 2", 5, "not '*'")]
    [TestCase("2*(x + 1", 3, "never closed")]
    [TestCase("sin(x", 4, "never closed")]
    [TestCase("x + 1)", 6, "no '('")]
    [TestCase("2x", 2, "write '*'")]
    [TestCase("sin(2π)", 6, "write '*'")]
    [TestCase("2e", 2, "write '*'")]
    [TestCase("(x)(y)", 4, "write '*'")]
    [TestCase("x(1 - x)", 1, "put '*'")]
    [TestCase("xy", 1, "x*y")]
    [TestCase("1,5*x", 2, "with a point")]
    [TestCase("sin(0,5)", 1, "with a point")]
    [TestCase("max(x, 0,5)", 9, "ambiguous")]
    [TestCase("1 + sqr(x)", 5, "did you mean 'sqrt'?")]
    [TestCase("epx(x)", 1, "did you mean 'exp'?")]
    [TestCase("sin x", 1, "needs brackets")]
    [TestCase("atan2(x)", 1, "takes 2 arguments, not 1")]
    [TestCase("x = 1", 3, "'=='")]
    [TestCase("x + t", 5, "unknown name 't'")]
    [TestCase("1e999", 1, "too large")]
    public void FaultNamesPlaceAndCause(string text, int character, string cause) =>
        Assert.That(Fault(() => Formula.Parse(text)), Does.StartWith($"formula, character {character}: ").And.Contain(cause));

    [Test]
    public void DefinitionsComeInAnyOrderAndCase()
    {
        Dictionary<string, string> definitions =
            new() { ["area"] = "R*r", ["r"] = "θ + 1", ["R"] = "10", ["θ"] = "2*x", ["note"] = "1" };
        Assert.That(Formula.Parse("AREA - note", definitions).At(3), Is.EqualTo(69));
    }

    [TestCase("a", "b + 1", "a → b → a")]
    [TestCase("a", "a", "a → a")]
    [TestCase("Pi", "3", "built in")]
    [TestCase("sin", "3", "built in")]
    [TestCase("a-b", "3", "not a name")]
    public void BadDefinitionIsRefused(string name, string body, string cause) =>
        Assert.That(
            Fault(() => Formula.Parse("1", new Dictionary<string, string> { [name] = body, ["b"] = "a" })), Does.Contain(cause));

    [Test]
    public void DoublingDefinitionsDoNotExpand()
    {
        var definitions = Enumerable.Range(0, 9000).ToDictionary(i => $"a{i}", i => $"(a{i + 1} + a{i + 1})/2");
        definitions["a9000"] = "x^2";
        Assert.That(Formula.Parse("a0", definitions).Derivative(0).At(3), Is.EqualTo(6));
    }

    [Test]
    public void LongAndDeepFormulasWithinTheLimitsWork()
    {
        Assert.That(Formula.Parse(string.Join('+', Enumerable.Repeat("x", 50_000))).At(2), Is.EqualTo(100_000));
        Assert.That(
            Formula.Parse(string.Concat(Enumerable.Repeat("1+abs(", 200)) + "x" + new string(')', 200)).At(2), Is.EqualTo(202));
    }

    [TestCase("(", 20_000)]
    [TestCase("-", 20_000)]
    [TestCase("!", 20_000)]
    [TestCase("x^", 20_000)]
    [TestCase("sin(", 201)]
    [TestCase("1+", 50_000)]
    public void FormulaPastALimitIsRefused(string piece, int count) =>
        Assert.That(Fault(() => Formula.Parse(string.Concat(Enumerable.Repeat(piece, count)) + "x")), Does.Contain("limit"));

    [Test]
    public void TooManyOperationsAreRefused()
    {
        string sum = string.Concat(Enumerable.Repeat("+x", 40_000));
        var definitions = Enumerable.Range(1, 3).ToDictionary(i => $"a{i}", i => i + sum);
        Assert.That(Fault(() => Formula.Parse("a1", definitions)), Does.Contain("limit of 100000 operations"));
    }

    [Test]
    public void AnyTextParsesOrFaultsWithAPlace()
    {
        Gen<string> token = Gen.OneOf(
            Gen.OneOf("x", "1", ".", "e", "(", ")", ",", "-", "*", "^", "<", "=", "!", " ",
                "if(", "min(", "not", "and", "²", "⁻", "π"),
            Gen.OneOf("x", "2", "+", ")"),
            Gen.Char.Select(c => c.ToString()));
        token.Array[0, 10].Select(tokens => string.Concat(tokens)).ForSeeded(5000, text =>
        {
            try
            {
                Formula.Parse(text).Derivative(0).At(0.5);
            }
            catch (ProblemException fault)
            {
                Assert.That(fault.Message, Does.Match(@"^formula, character \d+: .+$"));
            }
        });
    }
}
