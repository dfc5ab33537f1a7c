using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Tests.Plots;

/// <summary>Pictures and reports through the public API.</summary>
public class LibraryTests
{
    private const string Text = "title = 'Rod'\nboxes = [{ x = [-0.5, 1] }]\nsource = 'exp(9*x)'\nprobes = [[-0.25]]";

    private static readonly ProblemFile Rod = ProblemFile.Parse(Text);
    private static readonly Problem Cube = new(Shapes.Named("cube")) { Source = 1 };

    [Test]
    public void SavingReplacesTheFileWithWhatIsReturned()
    {
        using var folder = new TemporaryFolder();
        Solution u = Rod.Problem.Solve();
        var picture = new SolutionPicture(u) { Title = "Rod" };
        var report = new SolutionReport(Rod, u);
        File.WriteAllText(folder["u.PNG"], "old");
        picture.Save(folder["u.PNG"]);
        report.Save(folder["u.html"]);
        Assert.That(File.ReadAllBytes(folder["u.PNG"]), Is.EqualTo(picture.ToPng()));
        Assert.That(File.ReadAllText(folder["u.html"]), Is.EqualTo(report.ToHtml()));
        Assert.That(folder.Names, Is.EquivalentTo(new[] { "u.PNG", "u.html" }));
    }

    [TestCase("u.jpg", "u.pdf", "the name must end in")]
    [TestCase("missing/u.png", "missing/u.html", "its folder does not exist")]
    public void BadPathIsNamedAndLeavesNothing(string png, string html, string cause)
    {
        using var folder = new TemporaryFolder();
        Solution u = Rod.Problem.Solve();
        Assert.That(Fault(() => new SolutionPicture(u).Save(folder[png])), Does.Contain(png).And.Contain(cause));
        Assert.That(Fault(() => new SolutionReport(Rod, u).Save(folder[html])), Does.Contain(html).And.Contain(cause));
        Assert.That(folder.Names, Is.Empty);
    }

    [TestCase(false, 0.5, "Slice is for 3D, but the domain is 1D")]
    [TestCase(true, -2, "Slice: the plane x = −2 misses the domain")]
    [TestCase(true, double.NaN, "Slice: the plane x = NaN misses the domain")]
    public void BadSliceIsRefused(bool isSolid, double x, string message)
    {
        Problem problem = isSolid ? Cube : Rod.Problem;
        Solution u = problem.Solve(new() { Tolerance = 0.1 });
        Assert.That(Fault(() => _ = new SolutionPicture(u) { Slice = Slice.X(x) }), Is.EqualTo(message));
        Assert.That(Fault(() => _ = new SolutionReport(problem, u) { Slice = Slice.X(x) }), Is.EqualTo(message));
    }

    [Test]
    public void SolutionOfAnotherProblemIsRefused()
    {
        var membrane = new Problem(Shapes.Named("square")) { Source = 1 };
        Solution u = membrane.Solve(new() { Tolerance = 0.1 });
        Problem flow = membrane with { Equation = Equation.Stokes };
        Assert.That(Fault(() => _ = new SolutionReport(Rod, u)), Does.Contain("the domains differ"));
        Assert.That(Fault(() => _ = new SolutionReport(new Problem(Shapes.Named("L")), u)), Does.Contain("the domains differ"));
        Assert.That(Fault(() => _ = new SolutionReport(flow, u)), Does.Contain("is a flow"));
    }

    [Test]
    public void ReportOnAFileHasItsTitleTextAndProbes()
    {
        Solution u = ProblemFile.Parse(Text).Problem.Solve();
        string page = WebUtility.HtmlDecode(new SolutionReport(Rod, u) { ProblemName = "rod.toml" }.ToHtml());
        Assert.That(page, Does.Contain("<h1>Rod</h1>").And.Contain("rod.toml").And.Contain(Text).And.Contain("u(-0.25)"));
        Assert.That(new SolutionReport(Rod, u) { Title = "<b>" }.ToHtml(), Does.Contain("<h1>&lt;b&gt;</h1>"));
    }

    [Test]
    public void ReportOnCodeStatesTheProblemAndAdvisesOnProperties()
    {
        Solution u = Rod.Problem.Solve(new() { Tolerance = 1e-10, MaxCoefficients = 20 });
        string page = WebUtility.HtmlDecode(new SolutionReport(Rod.Problem, u).ToHtml());
        Assert.That(page, Does.Contain("<h1>Solution</h1>").And.Contain("poisson").And.Contain("−0.5"));
        Assert.That(page, Does.Contain("raise MaxCoefficients or Order").And.Not.Contain("--max"));
    }

    [Test]
    public void ReportShowsThreePlanesOrTheOneGiven()
    {
        Solution u = Cube.Solve(new() { Tolerance = 0.1 });
        IEnumerable<string> Planes(Slice slice) => Regex
            .Matches(new SolutionReport(Cube, u) { Slice = slice }.ToHtml(), @"on the plane ([^<>]*)\.</figcaption>")
            .Select(caption => caption.Groups[1].Value);
        Assert.That(Planes(null), Is.EqualTo(["z = 0.5", "y = 0.5", "x = 0.5"]));
        Assert.That(Planes(Slice.Z(0.25)), Is.EqualTo(["z = 0.25"]));
    }

    [Test]
    public void ReportIsTheSameInEveryLocaleAndOnThreadsThatDrawAtOnce()
    {
        var report = new SolutionReport(Rod, Rod.Problem.Solve(new() { Order = 2, Tolerance = 1e-3 }));
        string[] locales = ["", "de-DE", "sv-SE", "tr-TR", "ar-SA"];
        Task<string>[] pages = Array.ConvertAll(locales, locale => Task.Run(() =>
        {
            CultureInfo.CurrentCulture = new CultureInfo(locale);
            return report.ToHtml();
        }));
        Assert.That(pages.Select(page => page.Result).Distinct().Count(), Is.EqualTo(1));
    }

    private static string Fault(Action action) => Assert.Throws<ProblemException>(() => action()).Message;
}
