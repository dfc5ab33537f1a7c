using System.Net;
using System.Text.RegularExpressions;
using Frames.Cli;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Tests.Cli;

/// <summary><c>--out</c>, <c>frames new</c> and progress.</summary>
public class OutputTests
{
    private const string Line = "boxes = [{ x = [0, 1] }]\nsource = 'exp(9*x)'\n";
    private const string Cube = "boxes = [{ x = [0, 1], y = [0, 1], z = [0, 1] }]\nsource = 1\n";

    [TestCase("u.vtk", "did you mean '.vtu'?")]
    [TestCase("u", ".vtu, .csv, .png or .html")]
    [TestCase("missing/u.png", "its folder does not exist")]
    [TestCase("folder.csv", "it is a folder")]
    [TestCase("locked.csv", "it is read-only")]
    public void BadPathIsReportedBeforeTheSolve(string name, string cause)
    {
        using var folder = new TemporaryFolder();
        Directory.CreateDirectory(folder["folder.csv"]);
        File.WriteAllText(folder["locked.csv"], "");
        var locked = new FileInfo(folder["locked.csv"]) { IsReadOnly = true };

        // The solve would refuse this order.
        var run = Invocation.Solve(Line, $"--order 99 --out {folder["good.csv"]} --out {folder[name]}");
        locked.IsReadOnly = false;
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(name).And.Contain(cause));
        Assert.That(folder.Names, Is.EquivalentTo(new[] { "folder.csv", "locked.csv" }));
    }

    [TestCase(Line, "x=0.5", "is for 3D")]
    [TestCase(Cube, "z=2", "misses the domain")]
    [TestCase(Cube, "z=NaN", "misses the domain")]
    [TestCase(Cube, "0.5", "as in z=0.5")]
    public void BadSliceIsRefused(string problem, string plane, string cause)
    {
        var run = Invocation.Solve(problem, $"--slice {plane}");
        Assert.That(run.Code, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [TestCase("--tol 1e-10 --max-coefficients 20", false)]
    [TestCase("--tol 1e-10 --max-seconds 1e-9", false)]
    [TestCase("--tol 1e-10", true)]
    public void RunThatStopsShortWritesEveryFile(string flags, bool cancel)
    {
        using var folder = new TemporaryFolder();
        string[] names = ["u.vtu", "u.csv", "u.png", "u.html"];
        string outputs = string.Concat(names.Select(name => $" --out {folder[name]}"));
        var run = Invocation.Solve(Line, flags + outputs, new CountingClock(), new CancellationToken(cancel));
        Assert.That(run.Code, Is.EqualTo(3));
        Assert.That(folder.Names, Is.EquivalentTo(names));
        Assert.That(File.ReadAllText(folder["u.html"]), Does.Contain("Stopped short"));
    }

    [TestCase(Cube)]
    [TestCase("boxes = [{ x = [0, 1], y = [0, 1] }, { x = [0, 2], y = [0, 0.5] }]\nsource = 1")]
    [TestCase("boxes = [{ x = [0, 1], y = [0, 1] }]\nequation = 'stokes'\nforce = ['y', 0]\nprobes = [[0.5, 0.5]]")]
    public void RunWithoutAStepWritesEveryFile(string problem)
    {
        using var folder = new TemporaryFolder();
        string[] names = ["u.vtu", "u.csv", "u.png", "u.html"];
        string outputs = string.Concat(names.Select(name => $" --out {folder[name]}"));
        Assert.That(Invocation.Solve(problem, outputs, new CancellationToken(canceled: true)).Code, Is.EqualTo(3));
        Assert.That(folder.Names, Is.EquivalentTo(names));
    }

    [Test]
    public void PageStandsAloneKeepsTextAsTextAndCountsEveryElement()
    {
        using var folder = new TemporaryFolder();
        const string Title = "<script>alert(1)</script> & \"x\"";
        string problem = $"title = '{Title}'\n"
            + "boxes = [{ x = [0, 2], y = [0, 1] }, { x = [0, 1], y = [0, 2] }] # </pre><b>\nsource = 1";
        var run = Invocation.Solve(problem, $"--tol 1e-2 --out {folder["u.html"]}");
        string page = File.ReadAllText(folder["u.html"]);
        Assert.That(page, Does.Not.Contain("<script").And.Not.Contain("<b>").And.Not.Match("(src|href)=\"(?!data:)"));
        Assert.That(WebUtility.HtmlDecode(page), Does.Contain($"<h1>{Title}</h1>").And.Contain(problem).And.Contain("Converged"));
        Assert.That(Regex.Count(page, "<img "), Is.EqualTo(4));

        long total = Regex.Matches(page, @"%\)"">(\d+)</td>").Sum(cell => long.Parse(cell.Groups[1].Value, provider: null));
        Assert.That(run.Output, Does.Match($"coefficients +{total},"));
    }

    [Test]
    public void CommandDrawsWhatTheLibraryDraws()
    {
        using var folder = new TemporaryFolder();
        const string Text = "title = 'Cube'\ntolerance = 0.1\n" + Cube;
        Invocation.Solve(Text, $"--slice y=0.25 --out {folder["u.png"]}");
        var file = ProblemFile.Parse(Text);
        var picture = new SolutionPicture(file.Problem.Solve(file.Options)) { Title = "Cube", Slice = Slice.Y(0.25) };
        Assert.That(File.ReadAllBytes(folder["u.png"]), Is.EqualTo(picture.ToPng()));
    }

    [Test]
    public void ReportAdvisesOnFlags()
    {
        using var folder = new TemporaryFolder();
        Invocation.Solve(Line, $"--tol 1e-10 --max-coefficients 20 --out {folder["u.html"]}");
        Assert.That(File.ReadAllText(folder["u.html"]), Does.Contain("raise --max-coefficients or --order"));
    }

    [Test]
    public void StarterSolvesAndIsNeverOverwritten()
    {
        using var folder = new TemporaryFolder();
        Assert.That(Invocation.Of($"new {folder["p.toml"]}").Code, Is.Zero);
        Assert.That(File.ReadAllText(folder["p.toml"]), Is.EqualTo(Invocation.Of("new").Output));
        var file = ProblemFile.Load(folder["p.toml"]);
        Assert.That(file.Problem.Solve(file.Options).Energy, Is.EqualTo(Shapes.LShapeEnergy).Within(1e-10));

        File.WriteAllText(folder["p.toml"], "mine");
        Assert.That(Invocation.Of($"new {folder["p.toml"]}").Error, Does.Contain("exists already"));
        Assert.That(File.ReadAllText(folder["p.toml"]), Is.EqualTo("mine"));
        Assert.That(Invocation.Of("new --force").Error, Does.Contain("unknown flag"));
    }

    [Test]
    public void StarterSolvesWithEveryKeyInUse()
    {
        var file = ProblemFile.Parse(Regex.Replace(Invocation.Of("new").Output, @"^# (?=\w+ = |\[)", "", RegexOptions.Multiline));
        Assert.That((file.Problem.Boundary.Count, file.Problem.Convection.Count), Is.EqualTo((2, 2)));
        Assert.That(file.Problem.Solve(new() { Tolerance = 0.1 }).Status, Is.EqualTo(Frames.Adaptive.SolverStatus.Converged));
    }

    [TestCase(null, @"^( *\d+\.\d s  [a-z][^\r\n]*\r?\n)+$")]
    [TestCase(30, @"^(\r[^\r\n]{1,29})+\r {29}\r$")]
    public void ProgressIsLinesInAPipeAndOneErasedLineOnATerminal(int? columns, string pattern)
    {
        using var shown = new Watched("step 1,");
        Solution u = ProblemFile.Parse(Line).Problem.Solve();
        var display = new ProgressDisplay(shown, columns) { Patience = TimeSpan.FromMilliseconds(5) };
        using (var progress = new ProgressLine(display, "waiting"))
        {
            progress.Report(u.History[0], u.Options);
            Assert.That(shown.Seen.Wait(TimeSpan.FromMinutes(1)));
        }

        Assert.That(shown.ToString(), Does.Match(pattern));
    }

    /// <summary>Tells when a text has been written.</summary>
    private sealed class Watched(string awaited) : StringWriter
    {
        public ManualResetEventSlim Seen { get; } = new();

        public override void Write(string value)
        {
            base.Write(value);
            if (value.Contains(awaited))
                Seen.Set();
        }
    }
}
