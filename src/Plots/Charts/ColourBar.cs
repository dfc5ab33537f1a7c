using OxyPlot;
using OxyPlot.Axes;

namespace Frames.Plots;

/// <summary>Colour scales at the right of a plot.</summary>
internal static class ColourBar
{
    /// <summary>For magnitudes.</summary>
    public static LinearColorAxis Sequential(string title, double least, double most) =>
        Create(title, least, most > least ? most : least + 1, OxyPalettes.Viridis(256));

    /// <summary>For signed values: blue below zero, white at zero and red above.</summary>
    public static LinearColorAxis Diverging(string title, double largest)
    {
        string[] stops = ["#053061", "#4393C3", "#FFFFFF", "#D6604D", "#67001F"];
        double reach = largest > 0 ? largest : 1;
        return Create(title, -reach, reach, OxyPalette.Interpolate(255, [.. stops.Select(OxyColor.Parse)]));
    }

    /// <summary>For whole numbers, a colour each, the highest the darkest.</summary>
    public static LinearColorAxis Steps(string title, int least, int most)
    {
        IList<OxyColor> colours = OxyPalettes.Viridis(256).Colors;
        int count = most - least + 1;

        // The scale's yellow end would vanish on white.
        const int Lightest = 235;
        var palette = new OxyPalette(
            Enumerable.Range(0, count).Select(step => colours[Lightest - Lightest * step / Math.Max(count - 1, 1)]));
        LinearColorAxis bar = Create(title, least - 0.5, most + 0.5, palette);
        bar.MinimumMajorStep = 1;
        bar.RenderAsImage = false;
        return bar;
    }

    private static LinearColorAxis Create(string title, double least, double most, OxyPalette palette) => new()
    {
        Position = AxisPosition.Right,
        Title = title,
        Minimum = least,
        Maximum = most,
        Palette = palette,
        InvalidNumberColor = OxyColors.Transparent,
        RenderAsImage = true,
        AxisDistance = 10,
        AxisTitleDistance = 16,
        IntervalLength = 40,
        TicklineColor = Canvas.Grey,

        // The bar is as wide as its ticks are long.
        MajorTickSize = 12,
        MinorTickSize = 0,
        LabelFormatter = Canvas.Number,
    };
}
