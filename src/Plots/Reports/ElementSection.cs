using Frames.Problems;

namespace Frames.Plots;

/// <summary>The report's table and pictures of the active elements.</summary>
internal sealed class ElementSection(Domain domain, Census census)
{
    private const int MostPatchPictures = 6;

    /// <summary>The shading of the table's fullest cell, in per cent.</summary>
    private const int MostOpacity = 40;

    public string ToHtml()
    {
        if (census.Patches.Length == 0)
            return "<p>No element is active.</p>";
        long most = census.Patches.Max(patch => census.Levels.Max(level => census.Count(patch, level)));
        string Cell(long count) => count == 0
            ? "<td></td>"
            : $"<td style=\"background: rgb(0 114 178 / {(int)(MostOpacity * Math.Sqrt((double)count / most))}%)\">{count}</td>";
        string Cells(int patch) =>
            $"<td>{census.Count(patch)}</td>{string.Concat(census.Levels.Select(level => Cell(census.Count(patch, level))))}";
        return $"""
            <div class="scroll"><table class="data census">
            <tr><th></th><th></th><th colspan="{census.Levels.Length}">Level</th></tr>
            {Markup.Row("Patch", $"<th>All</th>{string.Concat(census.Levels.Select(level => $"<th>{level}</th>"))}")}
            {Html.Lines(census.Patches, patch => Markup.Row(PatchName(patch), Cells(patch)))}
            </table></div>
            <div class="exhibits">
            {string.Join('\n', Pictures())}
            </div>
            """;
    }

    private IEnumerable<string> Pictures()
    {
        int[] patches = [.. census.Patches.Where(patch => patch < domain.Patches.Count)];
        string view = domain.Dimension == 3 ? ", seen along z" : "";
        string Picture(Box? shaded, IEnumerable<FrameElement> elements, string whose) => Markup.PngFigure(
            new ElementPicture(domain, census.Levels[0], census.Levels[^1]).ToPng(elements, shaded, Markup.Zoom),
            $"The centres of {whose}{view}.");
        string OfPatch(int patch) => Picture(
            domain.Patches[patch],
            census.Visible.Where(element => element.Patch == patch),
            $"the elements of patch {PatchName(patch)}");
        return patches.Length is > 1 and <= MostPatchPictures
            ? patches.Select(OfPatch)
            : [Picture(null, census.Visible, "all elements")];
    }

    private string PatchName(int patch) =>
        patch < domain.Patches.Count ? $"{patch + 1}: {domain.Patches[patch].ToString().Replace('-', '−')}" : "around corners";
}
