using System.Text;

namespace Frames.Plots;

/// <summary>The pieces that the report's sections share. Images are part of the page, so that it needs no other file.</summary>
internal static class Markup
{
    /// <summary>The pixels in a point, for pictures that are seen on a screen.</summary>
    public const int Zoom = 2;

    /// <summary>A row of a table: plain text, and then cells of HTML.</summary>
    public static string Row(string heading, string cells) => $"<tr><th>{Html.Text(heading)}</th>{cells}</tr>";

    public static string Facts(IEnumerable<(string Label, string Text)> facts) => $"""
        <table class="facts">
        {Html.Lines(facts, fact => Row(fact.Label, $"<td>{Html.Text(fact.Text)}</td>"))}
        </table>
        """;

    public static string PngFigure(byte[] png, string caption) => Figure("png", png, caption);

    public static string SvgFigure(string svg, string caption) => Figure("svg+xml", Encoding.UTF8.GetBytes(svg), caption);

    private static string Figure(string type, byte[] image, string caption) => $"""
        <figure class="half"><img src="data:image/{type};base64,{Convert.ToBase64String(image)}" alt="{Html.Text(caption)}">
        <figcaption>{Html.Text(caption)}</figcaption></figure>
        """;
}
