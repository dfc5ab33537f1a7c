using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Plots;

namespace Frames.Experiments;

/// <summary>The page of results. It is written anew after each experiment, so an interruption keeps what is done.</summary>
internal sealed class Page(OutputFolder folder, IReadOnlyList<Experiment> planned, Laboratory laboratory)
{
    public const string FileName = "index.html";

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<string> sections = [];
    private readonly List<(Experiment Experiment, Finding Finding)> findings = [];
    private int runs, runsCutShort;

    public bool IsEmpty => sections.Count == 0;

    public string Tally => $"Claims: {Count(true)} reproduced, {Count(false)} not reproduced, {Count(null)} inconclusive."
        + (runsCutShort > 0 ? $" Runs cut short: {runsCutShort} of {runs}." : "");

    /// <summary>The name of an exhibit's files, without the extension.</summary>
    public static string Stem(Experiment experiment, Exhibit exhibit) => $"{experiment.Name}-{exhibit.Name}";

    /// <summary>Writes the files of the next planned experiment, and then the page that refers to them.</summary>
    public void Add(Experiment experiment, Report report)
    {
        foreach (Exhibit exhibit in report.Exhibits)
        {
            folder.Write($"{Stem(experiment, exhibit)}.csv", exhibit.Data.ToCsv());
            if (exhibit.Svg is string svg)
                folder.Write($"{Stem(experiment, exhibit)}.svg", svg);
        }

        sections.Add(Sections.Of(experiment, report));
        findings.AddRange(report.Findings.Select(finding => (experiment, finding)));
        runs += report.Runs.Count;
        runsCutShort += report.Runs.Count(run => run.CutShort);
        folder.Write(FileName, Document());
    }

    private int Count(bool? holds) => findings.Count(entry => entry.Finding.Holds == holds);

    private string Document() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Frames: the papers' experiments</title>
        <style>
        {Html.Style("page.css")}</style>
        </head>
        <body>
        <h1>The papers' experiments</h1>
        <p>The experiments of Dahlke, Fornasier, Primbs, Raasch, Stevenson and Werner on adaptive frame methods (2007, 2009),
        and of Fornasier and co-authors on sparse recovery and restoration, run with Frames.
        Every figure under “This run”, and every verdict, comes from this run.</p>
        <p class="tally">{Tally}</p>
        {Doubts()}
        <h2>Contents</h2>
        <ol class="contents">
        {Html.Lines(planned.Index(), entry => Entry(entry.Item, done: entry.Index < sections.Count))}
        </ol>
        {Rules()}
        {string.Join('\n', sections)}
        </body>
        </html>

        """;

    private static string Entry(Experiment experiment, bool done) => done
        ? $"<li>{Sections.Link(experiment, experiment.Title)}</li>"
        : $"<li>{Html.Text(experiment.Title)} <strong>(not run)</strong></li>";

    /// <summary>The claims that this run does not bear out, ahead of everything else.</summary>
    private string Doubts() => Sections.Findings("Experiment",
    [
        .. findings
            .Where(entry => entry.Finding.Holds != true)
            .Select(entry => (Sections.Link(entry.Experiment, entry.Experiment.Name), entry.Finding)),
    ]);

    private string Rules() => $"""
        <h2>How claims on PDEs are judged</h2>
        <ul>
        <li>Errors are true errors in the energy norm. Rate s means that the error falls like N<sup>−s</sup>: a slope of −s.
        A basis (3, 5) has splines of order d = 3 and 5 vanishing moments.
        The schemes run with the default constants of Frames.</li>
        <li>A rate is fitted by least squares to the last steps that span a factor 10. Plots show the fit as a pale band, and
        the theoretical slope as a dashed line. An optimal rate counts as reached from {Judge.Shortfall} below it; the limiting
        rate of uniform refinement must be met within {Judge.Closeness} in the last step. A run that misses its rate
        but hit the time limit leaves the claim inconclusive.</li>
        <li>Two runs are compared at the smallest error that both reach. To win, one must cost at most {Judge.Lead} times
        the other. Times leave out set-up and the evaluation of the true error, and vary with the machine's load.</li>
        <li>Each run had one thread and at most {Limits}.
        All took {clock.Elapsed.TotalSeconds:0} s, on {RuntimeInformation.RuntimeIdentifier} with {Build}.</li>
        </ul>
        """;

    private string Limits =>
        $"{laboratory.MaxSeconds} s" + (laboratory.MaxCoefficients is long most ? $" and {most} unknowns" : "");

    private static string Build =>
        RuntimeFeature.IsDynamicCodeSupported ? "code compiled as it runs, which slows the first runs" : "the native build";
}
