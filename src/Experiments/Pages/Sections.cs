using System.Globalization;
using static Frames.Plots.Html;

namespace Frames.Experiments;

/// <summary>The parts of a report as HTML.</summary>
internal static class Sections
{
    public static string Of(Experiment experiment, Report report) => $"""
        <section id="{experiment.Name}">
        <h2>{Text(experiment.Title)} <code>{experiment.Name}</code></h2>
        <p>{Text(report.Setting)}</p>
        {Findings("Source", [.. report.Findings.Select(finding => ($"{finding.Origin}", finding))])}
        <div class="exhibits">
        {Lines(report.Exhibits, exhibit => Figure(Page.Stem(experiment, exhibit), exhibit))}
        </div>
        {Runs(report.Runs)}
        </section>
        """;

    public static string Link(Experiment experiment, string text) => $"<a href=\"#{experiment.Name}\">{Text(text)}</a>";

    /// <summary>A table of findings, each after a cell of HTML; nothing if there are none.</summary>
    public static string Findings(string heading, (string Lead, Finding Finding)[] rows) => rows.Length == 0 ? "" : $"""
        <table class="findings">
        <tr><th>{heading}</th><th>Claim</th><th>This run</th><th>Verdict</th></tr>
        {Lines(rows, row => $"<tr><td>{row.Lead}</td>{Cells(row.Finding)}</tr>")}
        </table>
        """;

    private static string Cells(Finding finding) => $"<td>{Text(finding.Claim)}</td><td>{Text(finding.Measured)}</td>"
        + $"<td><span class=\"verdict {finding.Verdict.Replace(' ', '-')}\">{finding.Verdict}</span></td>";

    private static string Figure(string stem, Exhibit exhibit) => $"""
        <figure class="{(exhibit.Svg is null ? "wide" : exhibit.Small ? "third" : "half")}">
        {(exhibit.Svg is null ? Grid(exhibit.Data) : Image($"{stem}.svg", exhibit.Caption))}
        <figcaption>{Text(exhibit.Caption)} <a href="{stem}.csv">CSV</a></figcaption>
        </figure>
        """;

    private static string Image(string file, string description) =>
        $"<a href=\"{file}\"><img src=\"{file}\" alt=\"{Text(description)}\"></a>";

    /// <summary>The table is folded away unless a run was cut short.</summary>
    private static string Runs(IReadOnlyList<Run> runs)
    {
        if (runs.Count == 0)
            return "";
        int cut = runs.Count(run => run.CutShort);
        var table = new Table(
            ["Run", "Basis", "Unknowns", "True error", "Seconds", "Fitted over N", "Ending"],
            runs.Select(run => new object?[]
            {
                run.Label, Names.OfBasis(run.Solution.Options), run.Solution.Coefficients, $"{run.Error:0.0e0}",
                $"{run.Solution.Seconds:0.00}", run.Against(Cost.Unknowns).Fit is { } fit ? $"{fit.From}–{fit.To}" : null,
                run.Ending,
            }));
        (string open, string warning) = cut == 0 ? ("", "") : (" open", $": <strong>{cut} cut short</strong>");
        return $"<details{open}><summary>The runs{warning}</summary>\n{Grid(table)}\n</details>";
    }

    private static string Grid(Table table) => $"""
        <table class="data">
        <tr>{string.Concat(table.Headings.Select(heading => $"<th>{Text(heading)}</th>"))}</tr>
        {Lines(table.Rows, row => $"<tr>{string.Concat(row.Select(cell => $"<td>{Cell(cell)}</td>"))}</tr>")}
        </table>
        """;

    private static string Cell(object? value) => value is double number
        ? number.ToString(number < 100 ? "0.0" : "0", CultureInfo.InvariantCulture)
        : Text(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
}
