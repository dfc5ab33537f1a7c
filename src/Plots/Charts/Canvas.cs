using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace Frames.Plots;

/// <summary>The look that all plots share, and their export as SVG, which needs no fonts or native code.</summary>
internal static class Canvas
{
    public static readonly OxyColor Ink = OxyColor.FromRgb(34, 34, 34);
    public static readonly OxyColor Grey = OxyColor.FromRgb(110, 110, 110);
    public static readonly OxyColor Shade = OxyColor.FromRgb(238, 238, 238);

    /// <summary>The colours of Okabe and Ito, which stay apart for colour-blind readers.</summary>
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

    public static OxyColor Colour(int index) => OxyColor.Parse(Colours[index % Colours.Length]);

    public static PlotModel Create(string title) => new()
    {
        Title = title,
        TitleFontSize = 15,
        TitleFontWeight = FontWeights.Normal,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 13,
        Culture = CultureInfo.InvariantCulture,
        Background = OxyColors.White,
        TextColor = Ink,
        PlotAreaBorderColor = Grey,
    };

    public static LinearAxis Axis(AxisPosition position, string title, double minimum, double maximum) => new()
    {
        Position = position,
        Title = title,
        Minimum = minimum,
        Maximum = maximum,
        TicklineColor = Grey,
        MajorTickSize = 5,
        MinorTickSize = 0,
        AxisTitleDistance = 8,
        LabelFormatter = Number,
    };

    public static Legend LegendBelow(LegendOrientation orientation) => new()
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.BottomLeft,
        LegendOrientation = orientation,
        LegendFontSize = 13,
        LegendLineSpacing = 4,
        LegendPadding = 0,
        LegendSymbolLength = 24,
    };

    /// <summary>A tick's label, with a typeset minus.</summary>
    public static string Number(double value) => value.ToString("0.######;−0.######;0", CultureInfo.InvariantCulture);

    public static string Export(PlotModel model, int width, int height)
    {
        string svg = SvgExporter.ExportToString(model, width, height, isDocument: false, new TextRuler());

        // OxyPlot would otherwise draw its exception in place of the plot.
        if (model.GetLastPlotException() is Exception fault)
            throw new InvalidOperationException($"The plot '{model.Title}' cannot be drawn.", fault);

        // The exporter gives no view box, without which a browser crops the picture instead of scaling it.
        string root = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
        return root.Insert("<svg".Length, $" viewBox=\"0 0 {width} {height}\"");
    }
}
