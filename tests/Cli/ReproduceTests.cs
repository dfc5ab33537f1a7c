using System.Text.RegularExpressions;
using System.Xml.Linq;
using Frames.Cli;
using Frames.Experiments;

namespace Frames.Tests.Cli;

public class ReproduceTests
{
    private string folder;

    [SetUp]
    public void NameFolder() => folder = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}");

    [TearDown]
    public void RemoveFolder()
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        File.Delete(folder);
    }

    [Test]
    public void ListNamesEveryExperimentOnce()
    {
        var run = Invocation.Of("reproduce --list");
        string[] names = [.. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')[0])];
        Assert.That(run.Code, Is.Zero);
        Assert.That(names, Is.Unique.And.SupersetOf(new[] { "interval-schemes", "lshape-orders", "plate-corner" }));
    }

    [TestCase("plate-load plate-laod", "did you mean 'plate-load'?")]
    [TestCase("everything", "--list")]
    [TestCase("--max-second 1", "did you mean '--max-seconds'?")]
    public void BadArgumentsExitWithTwoBeforeAnyWork(string arguments, string cause)
    {
        Invocation run = Reproduce(arguments);
        Assert.That((run.Code, run.Output, Directory.Exists(folder)), Is.EqualTo((2, "", false)));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [Test]
    public void TheFolderIsRequired()
    {
        var run = Invocation.Of("reproduce plate-load");
        Assert.That((run.Code, run.Error.Contains("--out DIR")), Is.EqualTo((2, true)));
    }

    [Test]
    public void AFileInPlaceOfTheFolderIsRefusedAndKept()
    {
        File.WriteAllText(folder, "mine");
        Invocation run = Reproduce("plate-load");
        Assert.That((run.Code, File.ReadAllText(folder)), Is.EqualTo((2, "mine")));
        Assert.That(run.Error, Does.StartWith("frames: cannot write").And.Contain("not a folder"));
    }

    [Test]
    public void ThePageLinksExactlyTheFilesWrittenAndReplacesOldOnes()
    {
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "index.html"), "stale");
        Invocation run = Reproduce("lshape-uniform --max-coefficients 20000");

        IEnumerable<string> linked =
            Regex.Matches(Read("index.html"), "(?:href|src)=\"([^#\"]+)\"").Select(link => link.Groups[1].Value);
        Assert.That(run.Code, Is.Zero);
        Assert.That(
            Directory.GetFiles(folder).Select(Path.GetFileName), Is.EquivalentTo(linked.Distinct().Append("index.html")));
        Assert.That(
            Read("lshape-uniform-unknowns.csv"), Does.StartWith("run,unknowns,").And.Contain("\n\"Uniform, d = 3\",1024,"));
        Assert.That(
            XDocument.Parse(Read("lshape-uniform-unknowns.svg")).Root.Value,
            Does.Contain("unknowns N").And.Contain("Uniform, d = 3: fitted −0.33, theory −1/3"));
    }

    [Test]
    public void RunsThatHitTheTimeLimitAreShownAndProveNothing()
    {
        Invocation run = Reproduce("lshape-uniform --max-seconds 1e-9");
        Assert.That(run.Output, Does.Contain("0 reproduced, 0 not reproduced, 2 inconclusive. Runs cut short: 3 of 3."));
        Assert.That(Read("index.html"), Does.Contain("3 cut short"));
        Assert.That(Read("lshape-uniform-unknowns.svg"), Does.Contain("hit the time limit"));
    }

    [Test]
    public void AnInterruptionKeepsTheFinishedExperiments()
    {
        using var cancellation = new CancellationTokenSource();
        using var error = new Tripwire("[2/2]", cancellation);
        string[] arguments = ["reproduce", "lshape-uniform", "plate-load", "--max-coefficients", "2000", "--out", folder];

        Assert.That(Application.Run(arguments, TextWriter.Null, error, cancellation.Token), Is.EqualTo(3));
        Assert.That(Read("index.html"), Does.Contain("id=\"lshape-uniform\"").And.Contain("(not run)"));
        Assert.That(Directory.GetFiles(folder, "plate*"), Is.Empty);
    }

    [Test]
    public void AFailedClaimHeadsThePage()
    {
        IReadOnlyList<Experiment> planned = Catalogue.Select(["plate-load"]);
        var page = new Page(new OutputFolder(folder), planned, new Laboratory(TextWriter.Null, default));
        Finding[] findings = [new(Origin.Paper, "a < b", "", false), new(Origin.Paper, "sound", "", true)];
        page.Add(planned[0], new Report("") { Findings = findings });

        string head = Read("index.html").Split("<body>")[1].Split("<h2>")[0];
        Assert.That(head, Does.Contain("a &lt; b").And.Contain(">not reproduced<").And.Not.Contain("sound"));
    }

    private Invocation Reproduce(string arguments)
    {
        using StringWriter output = new(), error = new();
        int code = Application.Run(["reproduce", .. arguments.Split(' '), "--out", folder], output, error);
        return new Invocation(code, output.ToString(), error.ToString());
    }

    private string Read(string name) => File.ReadAllText(Path.Combine(folder, name));

    /// <summary>Presses Ctrl-C when a line of progress appears.</summary>
    private sealed class Tripwire(string start, CancellationTokenSource cancellation) : StringWriter
    {
        public override void WriteLine(string value)
        {
            if (value.StartsWith(start, StringComparison.Ordinal))
                cancellation.Cancel();
        }
    }
}
