using System.Text;
using CsCheck;
using Frames.Problems;
using static Frames.Tests.Problems.FormulaSampling;

namespace Frames.Tests.Problems;

/// <summary>Files as people save them, and files that no one should have saved.</summary>
public class ProblemFileRobustnessTests
{
    private const string Clean = """
        # A plate's "load"
        title = "Plaque – été"
        equation = "biharmonic"
        boxes = [{ x = [-1, 0.5], y = [0, 2] }]
        source = "-k*x² + cos(pi)"
        absolute_tolerance = 1e-3
        probes = [[-0.5, 1]]

        [define]
        k = 3

        [[point_load]]
        at = [0, 1]
        value = 2

        [[point_load]]
        at = [0, 1.5]
        value = 5
        """;

    [TestCase("utf-8", true)]
    [TestCase("utf-16", true)]
    [TestCase("utf-16", false)]
    [TestCase("utf-16BE", true)]
    [TestCase("utf-16BE", false)]
    [TestCase("utf-32", true)]
    [TestCase("utf-32BE", true)]
    [TestCase("windows-1252", false)]
    public void AnyEncodingReadsAlike(string name, bool mark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        AssertIsClean(Load([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]));
    }

    [TestCase("\n", "\r\n")]
    [TestCase("\n", "\r")]
    [TestCase("\n", "\r\r\n")]
    [TestCase(" = ", "\u00A0=\t")]
    [TestCase("-", "−")]
    [TestCase("pi", "π")]
    [TestCase("-k*x² + cos(pi)", "-K*X^2 + COS (Pi)")]
    [TestCase("\"biharmonic\"", "“Biharmonic”")]
    [TestCase("absolute_tolerance = 1e-3", "Absolute-Tolerance = \" 1E-3 \"")]
    [TestCase("boxes = [{ x = [-1, 0.5]", "BOXES = [{ X = [\"−1\", '1/2']")]
    [TestCase("2\n\n[[point_load]]", "2\n\n[[Point_Load]]")]
    [TestCase("[define]\nk", "define.k")]
    [TestCase("[define]", "[ DEFINE ]")]
    public void AnySpellingReadsAlike(string clean, string variant)
    {
        string text = Clean.Replace(clean, variant);
        Assert.That(text, Is.Not.EqualTo(Clean));
        AssertIsClean(ProblemFile.Parse(text));
    }

    [Test]
    [SetCulture("de-DE")]
    public void LocaleChangesNothing()
    {
        AssertIsClean(ProblemFile.Parse(Clean));
        Assert.That(Fault(() => ProblemFile.Parse(Clean.Replace("-0.5", "-1.5"))), Does.Contain("(-1.5, 1)"));
    }

    [TestCase("probes = ", "[", 100_000, ":1:73: lists and tables are nested")]
    [TestCase("define = ", "{a=", 100_000, "limit of 64")]
    [TestCase("", "a.", 100_000, "not valid TOML")]
    [TestCase("", "#", 2 << 20, "limit of 1 MiB")]
    [TestCase("PK", "\u0003\u0004\0", 9, "not a text file")]
    public void RunawayFileIsRefused(string start, string piece, int count, string cause) =>
        Assert.That(
            Fault(() => Load(Encoding.UTF8.GetBytes(start + string.Concat(Enumerable.Repeat(piece, count))))),
            Does.Contain(cause));

    [Test]
    public void TooManyBoxesOrDefinitionsAreRefused()
    {
        string boxes = string.Concat(Enumerable.Repeat("[[boxes]]\nx = [0, 1]\n", 1001));
        string definitions = "[define]\n" + string.Concat(Enumerable.Range(0, 10_001).Select(i => $"a{i} = 1\n"));
        Assert.That(Fault(() => ProblemFile.Parse(boxes)), Does.Contain("limit of 1000"));
        Assert.That(Fault(() => ProblemFile.Parse(definitions)), Does.Contain("limit of 10000 definitions"));
    }

    [Test]
    public void DamagedFileReadsOrFaultsWithAPlace()
    {
        Gen<string> insertion = Gen.OneOf(
            Gen.OneOf("", "\n", "\"", "'", "\"\"\"", "\\", "[", "]", "{", "}", "=", ",", ".", "#", "-", "“",
                "nan", "1e999", "1979-05-27"),
            Gen.Char.Select(c => c.ToString()));
        Gen<string> damaged = Gen.Select(Gen.Int[0, Clean.Length], Gen.OneOf(0, 0, 1, 1, 3, 10, 999), insertion).Array[1, 3]
            .Select(edits => edits.Aggregate(Clean, (text, edit) =>
                string.Concat(text.Take(edit.Item1)) + edit.Item3 + string.Concat(text.Skip(edit.Item1 + edit.Item2))));
        damaged.ForSeeded(5000, text =>
        {
            try
            {
                ProblemFile.Parse(text);
            }
            catch (ProblemException fault)
            {
                Assert.That(fault.Message, Does.Match(@"^problem:\d+:\d+: .+$"));
            }
        });
    }

    private static ProblemFile Load(byte[] bytes)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, bytes);
            return ProblemFile.Load(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static void AssertIsClean(ProblemFile file)
    {
        Assert.That(file.Title, Is.EqualTo("Plaque – été"));
        Assert.That(file.Problem.Equation, Is.EqualTo(Equation.Biharmonic));
        Assert.That(file.Problem.Domain.Patches.Single().ToString(), Is.EqualTo("[-1, 0.5] × [0, 2]"));
        Assert.That(file.Problem.Source!.At(2), Is.EqualTo(-13));
        Assert.That(file.Options.AbsoluteTolerance, Is.EqualTo(1e-3));
        Assert.That(file.Probes.Single(), Is.EqualTo(new[] { -0.5, 1 }));
        Assert.That(file.Problem.PointLoads.Select(load => load.Value), Is.EqualTo(new[] { 2.0, 5 }));
    }
}
