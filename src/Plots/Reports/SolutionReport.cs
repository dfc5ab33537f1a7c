using System.Net;
using System.Text;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Plots;

/// <summary>
/// One solve as an HTML page that needs no other file: the result, the problem, pictures, the convergence and the
/// active elements. Any number of threads may draw at once.
/// </summary>
public sealed class SolutionReport
{
    private readonly Problem problem;
    private readonly Solution solution;
    private readonly ProblemFile? file;

    /// <summary>A report on a problem that is stated in code.</summary>
    /// <exception cref="ProblemException">The solution belongs to another domain, or only one of the two is a flow.</exception>
    public SolutionReport(Problem problem, Solution solution)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(solution);
        if (!AreEqual(solution.IsBlank ? problem.Domain : problem.Body, solution.Domain))
            throw new ProblemException("the solution belongs to another problem: the domains differ");
        if (problem.IsFlow != solution.IsFlow)
            throw new ProblemException("the solution belongs to another problem: only one of the two is a flow");
        this.problem = problem;
        this.solution = solution;
    }

    /// <summary>A report that also has a problem file's title, its text, and the solution at its probes.</summary>
    /// <exception cref="ProblemException">The solution belongs to another domain, or only one of the two is a flow.</exception>
    public SolutionReport(ProblemFile file, Solution solution)
        : this((file ?? throw new ArgumentNullException(nameof(file))).Problem, solution)
    {
        this.file = file;
        Title = file.Title;
    }

    /// <summary>The heading, as plain text; by default the file's title. Without one it is <see cref="ProblemName"/>.</summary>
    public string? Title { get; init; }

    /// <summary>What the page calls the problem, such as the name of its file.</summary>
    public string? ProblemName { get; init; }

    /// <summary>The plane to show in 3D. If null, there is one normal to each axis, chosen from the solution.</summary>
    /// <exception cref="ProblemException">The domain is not 3D, or the plane misses it.</exception>
    public Slice? Slice
    {
        get;
        init
        {
            value?.RequireCuts(solution.Domain, nameof(Slice));
            field = value;
        }
    }

    /// <summary>The solution's samples, if the caller has them already.</summary>
    internal SampleGrid? Grid { get; init; }

    internal OptionNames OptionNames { get; init; } = OptionNames.Library;

    private static string Version => typeof(SolutionReport).Assembly.GetName().Version!.ToString(3);

    /// <summary>Draws the page, and returns it as a whole HTML document.</summary>
    public string ToHtml()
    {
        string title = Html.Text(string.IsNullOrWhiteSpace(Title) ? ProblemName ?? "Solution" : Title.ReplaceLineEndings(" "));
        string name = ProblemName is null ? "" : $" <code>{Html.Text(ProblemName)}</code>";
        var outcome = Outcome.Of(Title, solution, file?.Probes ?? []);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>
            {Html.Style("page.css")}{Html.Style("solution.css")}</style>
            </head>
            <body>
            <h1>{title}</h1>
            {Verdict()}
            <div class="exhibits">
            <div class="half"><h2>Result</h2>
            {Markup.Facts(Summary.Facts(outcome))}</div>
            <div class="half"><h2>Problem{name}</h2>
            {Statement()}</div>
            </div>
            <section><h2>Solution and convergence</h2>
            <div class="exhibits">
            {string.Join('\n', [.. Pictures(), ConvergenceFigure.ToHtml(problem.Equation, solution)])}
            </div></section>
            <section><h2>Active elements by patch and level</h2>
            {new ElementSection(solution.Domain, new Census(solution)).ToHtml()}
            </section>
            <footer>Solved by Frames {Version}.</footer>
            </body>
            </html>

            """;
    }

    /// <summary>Draws the page into a file, in UTF-8. A file that is there is replaced atomically.</summary>
    /// <param name="path">A name that ends in <c>.html</c>.</param>
    /// <exception cref="ProblemException">The extension is another, or the file cannot be written.</exception>
    public void Save(string path) => OutputFile.Save(path, ".html", () => Encoding.UTF8.GetBytes(ToHtml()));

    /// <summary>Compares by value, since a file that is read twice gives two objects.</summary>
    private static bool AreEqual(Domain first, Domain second)
    {
        static IEnumerable<Interval> Sides(Domain domain) =>
            domain.Patches.SelectMany(patch => Enumerable.Range(0, patch.Dimension).Select(axis => patch[axis]));
        return first.Dimension == second.Dimension && Sides(first).SequenceEqual(Sides(second));
    }

    private string Verdict() => solution.Status == SolverStatus.Converged
        ? "<p><span class=\"verdict met\">Converged</span> The estimated error is within the tolerance.</p>"
        : "<p><span class=\"verdict missed\">Stopped short</span> "
            + $"The tolerance is not met: {Html.Text(Advice.For(problem, solution, solution.Status, OptionNames))}.</p>";

    /// <summary>The file as written. Data in code may be delegates, which have no text.</summary>
    private string Statement()
    {
        if (file is not null)
            return $"<pre>{WebUtility.HtmlEncode(file.Text.ReplaceLineEndings("\n").Trim('\n'))}</pre>";
        string patches = string.Join(" ∪ ", solution.Domain.Patches).Replace('-', '−');
        return Markup.Facts([("equation", Keyword.Of(problem.Equation)), ("domain", patches)]);
    }

    private IEnumerable<string> Pictures()
    {
        SampleGrid grid = Grid ?? solution.Sample();
        Slice?[] slices = solution.Domain.Dimension < 3 || Slice is not null
            ? [Slice]
            : [.. Enumerable.Sequence(2, 0, -1).Select(axis => DefaultSlice.Choose(axis, solution, grid))];
        foreach (Slice? slice in slices)
        {
            var picture = new SolutionPicture(solution) { Slice = slice, Grid = grid, Zoom = Markup.Zoom };
            string caption = solution.IsFlow ? "The speed, with streamlines."
                : slice is null ? "The solution."
                : $"The solution on the plane {slice}.";
            yield return Markup.PngFigure(picture.ToPng(), caption);
        }
    }
}
