using Frames.Plots;
using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Images as exhibits.</summary>
internal static class Snapshot
{
    private const int Side = 360, Heading = 26;

    /// <summary>A square image under a title. Its data are its size and, given the truth, its distance from that.</summary>
    public static Exhibit Of(string name, string title, string caption, Image image, Image? truth = null)
    {
        string svg = $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{Side}" height="{Side + Heading}"
              viewBox="0 0 {Side} {Side + Heading}">
            <text x="50%" y="17" text-anchor="middle" font-family="Helvetica, Arial, sans-serif"
              font-size="15">{Html.Text(title)}</text>
            <image y="{Heading}" width="{Side}" height="{Side}" image-rendering="{(image.Width < Side ? "pixelated" : "auto")}"
              href="data:image/png;base64,{Convert.ToBase64String(PngFile.EncodePhotograph(image.Pixels, image.Width))}"/>
            </svg>
            """;
        var data = new Table(["width", "height", "psnr"], [[image.Width, image.Height, truth?.Psnr(image)]]);
        return new Exhibit(name, caption, data, svg) { Small = true };
    }

    /// <summary>A square of grey levels.</summary>
    public static Image Grey(IReadOnlyList<double> levels, int side) =>
        Image.Of(side, side, (x, y) => Image.Grey((float)levels[y * side + x]));
}
