using System.Net;
using System.Text;
using Frames.Adaptive;
using Frames.Cli.Pictures;
using Frames.Cli.Plots;
using Frames.Cli.Reproduce;
using Frames.Problems;

namespace Frames.Cli.Output;

/// <summary>One solve as a page that needs no other file, and runs no script.</summary>
internal sealed class SolutionPage(string name, ProblemFile file, Solution solution, SampleGrid grid, Slice? slice)
{
    private const int Zoom = 2, MostPatchPictures = 6;

    private Domain Domain => solution.Domain;

    public string ToHtml()
    {
        string title = Html.Text(string.IsNullOrWhiteSpace(file.Title) ? name : file.Title.ReplaceLineEndings(" "));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>
            {Resources.Read("page.css")}{Resources.Read("solution.css")}</style>
            </head>
            <body>
            <h1>{title}</h1>
            {Verdict()}
            <div class="exhibits">
            <div class="half"><h2>Result</h2>
            <table class="facts">
            {Html.Lines(TextReport.Facts(Outcome.Of(file, solution)), Fact)}
            </table></div>
            <div class="half"><h2>Problem <code>{Html.Text(name)}</code></h2>
            <pre>{WebUtility.HtmlEncode(file.Text.ReplaceLineEndings("\n").Trim('\n'))}</pre></div>
            </div>
            <section><h2>Solution and convergence</h2>
            <div class="exhibits">
            {string.Join('\n', [.. Pictures(), Convergence()])}
            </div></section>
            <section><h2>Active elements by patch and level</h2>
            {Elements(new Census(solution))}
            </section>
            <footer>Solved by Frames {About.Version}.</footer>
            </body>
            </html>

            """;
    }

    private static string Row(string heading, string cells) => $"<tr><th>{Html.Text(heading)}</th>{cells}</tr>";

    private static string Fact((string Label, string Text) fact) => Row(fact.Label, $"<td>{Html.Text(fact.Text)}</td>");

    private static string Figure(string type, byte[] image, string caption) => $"""
        <figure class="half"><img src="data:image/{type};base64,{Convert.ToBase64String(image)}" alt="{Html.Text(caption)}">
        <figcaption>{Html.Text(caption)}</figcaption></figure>
        """;

    private string Verdict() => solution.Status == SolverStatus.Converged
        ? "<p><span class=\"verdict met\">Converged</span> The estimated error is within the tolerance.</p>"
        : "<p><span class=\"verdict missed\">Stopped short</span> "
            + $"The tolerance is not met: {Html.Text(SolveCommand.Advice(file.Problem, solution))}.</p>";

    private IEnumerable<string> Pictures()
    {
        Slice?[] slices = Domain.Dimension < 3 || slice is not null
            ? [slice]
            : [.. Enumerable.Sequence(2, 0, -1).Select(axis => Slice.Choose(axis, solution, grid))];
        return slices.Select(plane => Figure(
            "png",
            SolutionPicture.ToPng(solution, grid, plane, title: null, Zoom),
            solution.IsFlow ? "The speed, with streamlines."
                : plane is null ? "The solution." : $"The solution on the plane {plane}."));
    }

    private string Convergence()
    {
        int energyOrder = file.Problem.Equation == Equation.Poisson ? 1 : 2;
        var best = new Rate((solution.Options.Order!.Value - energyOrder) / (double)Domain.Dimension);
        Curve Of(string label, Func<SolverStep, double?> error)
        {
            (double X, double Y)[] points = [.. solution.History
                .Select(step => (X: (double)step.Coefficients, Y: error(step) ?? 0))
                .Where(point => point.X > 0 && point.Y > 0 && double.IsFinite(point.Y))];

            // A first estimate can be so pessimistic that it would flatten the rest.
            return new Curve(label, points.Length > 2 && points[0].Y > 1e4 * points[1].Y ? points[1..] : points, best);
        }

        Curve[] curves = [.. new[] { Of("estimate", step => step.ErrorEstimate), Of("true error", step => step.TrueError) }
            .Where(curve => curve.Points.Count > 0)];
        return curves.Length == 0 ? "" : Figure(
            "svg+xml",
            Encoding.UTF8.GetBytes(ConvergencePlot.Draw("", "coefficients", "error in the energy norm", curves)),
            "The error after each step. The dashed slope is the optimal rate for this order.");
    }

    private string Elements(Census census)
    {
        if (census.Patches.Length == 0)
            return "<p>No element is active.</p>";
        long most = census.Patches.Max(patch => census.Levels.Max(level => census.Count(patch, level)));
        string Cell(long count) => count == 0
            ? "<td></td>"
            : $"<td style=\"background: rgb(0 114 178 / {(int)(40 * Math.Sqrt((double)count / most))}%)\">{count}</td>";
        string Cells(int patch) =>
            $"<td>{census.Count(patch)}</td>{string.Concat(census.Levels.Select(level => Cell(census.Count(patch, level))))}";
        return $"""
            <div class="scroll"><table class="data census">
            <tr><th></th><th></th><th colspan="{census.Levels.Length}">Level</th></tr>
            {Row("Patch", $"<th>All</th>{string.Concat(census.Levels.Select(level => $"<th>{level}</th>"))}")}
            {Html.Lines(census.Patches, patch => Row(PatchName(patch), Cells(patch)))}
            </table></div>
            <div class="exhibits">
            {string.Join('\n', ElementPictures(census))}
            </div>
            """;
    }

    private IEnumerable<string> ElementPictures(Census census)
    {
        int[] patches = [.. census.Patches.Where(patch => patch < Domain.Patches.Count)];
        string view = Domain.Dimension == 3 ? ", seen along z" : "";
        string Picture(Box? shaded, IEnumerable<FrameElement> elements, string whose) => Figure(
            "png",
            new ElementPicture(Domain, census.Levels[0], census.Levels[^1]).ToPng(elements, shaded, Zoom),
            $"The centres of {whose}{view}.");
        string OfPatch(int patch) => Picture(
            Domain.Patches[patch],
            census.Visible.Where(element => element.Patch == patch),
            $"the elements of patch {PatchName(patch)}");
        return patches.Length is > 1 and <= MostPatchPictures
            ? patches.Select(OfPatch)
            : [Picture(null, census.Visible, "all elements")];
    }

    private string PatchName(int patch) =>
        patch < Domain.Patches.Count ? $"{patch + 1}: {Domain.Patches[patch].ToString().Replace('-', '−')}" : "around corners";
}
