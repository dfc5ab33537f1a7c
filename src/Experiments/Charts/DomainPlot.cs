using Frames.Plots;
using Frames.Problems;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Frames.Experiments;

/// <summary>Pictures over the outline of a plane domain, with equal scales on both axes.</summary>
internal static class DomainPlot
{
    private const int Left = 58, Top = 36, Right = 106, Bottom = 50, LegendHeight = 36;

    /// <summary>A function, coloured between two values.</summary>
    public static string Values(string title, string quantity, Raster raster, double least, double most) =>
        Picture(title, raster, raster.Values, ColourBar.Sequential(quantity, least, most));

    /// <summary>A signed function of any size, in units of a power of ten.</summary>
    public static string Deviations(string title, string quantity, Raster raster)
    {
        double exponent = raster.Largest > 0 ? Math.Floor(Math.Log10(raster.Largest)) : 0, unit = Math.Pow(10, exponent);
        var scaled = (double[,])raster.Values.Clone();
        for (int i = 0; i < scaled.GetLength(0); i++)
        {
            for (int j = 0; j < scaled.GetLength(1); j++)
                scaled[i, j] /= unit;
        }

        string label = $"({quantity}) / 10^{{{Canvas.Number(exponent)}}}";
        return Picture(title, raster, scaled, ColourBar.Diverging(label, raster.Largest / unit));
    }

    /// <summary>The centres of one patch's elements, coloured by level on a scale that all patches share.</summary>
    public static string Levels(string title, Domain domain, IReadOnlyList<FrameElement> elements, int patch)
    {
        PlotModel model = Canvas.Create(title);
        model.Axes.Add(ColourBar.Steps("level", elements.Min(element => element.Level), elements.Max(element => element.Level)));
        model.Annotations.Add(Shaded(domain.Patches[patch]));
        model.Series.Add(Dots(elements.Where(element => element.Patch == patch).OrderBy(element => element.Level)));
        return Export(model, domain, side: 400);
    }

    /// <summary>The centres of elements, a colour for each group, over a shaded box.</summary>
    public static string Groups(
        string title, Domain domain, Box shaded, IEnumerable<(string Label, FrameElement[] Elements)> groups)
    {
        PlotModel model = Canvas.Create(title);
        model.Legends.Add(Canvas.LegendBelow(LegendOrientation.Horizontal));
        model.Annotations.Add(Shaded(shaded));
        foreach ((int index, (string label, FrameElement[] elements)) in groups.Index())
        {
            ScatterSeries dots = Dots(elements);
            dots.Title = label;
            dots.MarkerFill = Canvas.Colour(index);
            model.Series.Add(dots);
        }

        return Export(model, domain, side: 400);
    }

    private static string Picture(string title, Raster raster, double[,] values, LinearColorAxis colours)
    {
        PlotModel model = Canvas.Create(title);
        model.Axes.Add(colours);
        model.Series.Add(new HeatMapSeries
        {
            X0 = raster.Bounds[0].Lower,
            X1 = raster.Bounds[0].Upper,
            Y0 = raster.Bounds[1].Lower,
            Y1 = raster.Bounds[1].Upper,
            CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
            Interpolate = false,
            Data = values,
        });
        return Export(model, raster.Domain, side: 260);
    }

    private static ScatterSeries Dots(IEnumerable<FrameElement> elements)
    {
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 1.7, MarkerStrokeThickness = 0 };
        dots.Points.AddRange(elements
            .Select(element => new ScatterPoint(element.Centre(0), element.Centre(1), value: element.Level))
            .DistinctBy(dot => (dot.X, dot.Y, dot.Value)));
        return dots;
    }

    private static RectangleAnnotation Shaded(Box box) => new()
    {
        MinimumX = box[0].Lower,
        MaximumX = box[0].Upper,
        MinimumY = box[1].Lower,
        MaximumY = box[1].Upper,
        Fill = Canvas.Shade,
        Layer = AnnotationLayer.BelowSeries,
    };

    /// <summary>Adds the axes and the outline. Fixed margins give the longer side of the plot this many pixels.</summary>
    private static string Export(PlotModel model, Domain domain, int side)
    {
        Box bounds = Outline.Bounds(domain);
        double longest = Math.Max(bounds[0].Length, bounds[1].Length), air = 0.02 * longest;
        model.Axes.Add(Canvas.Axis(AxisPosition.Bottom, "x", bounds[0].Lower - air, bounds[0].Upper + air));
        model.Axes.Add(Canvas.Axis(AxisPosition.Left, "y", bounds[1].Lower - air, bounds[1].Upper + air));

        var outline = new LineSeries { Color = Canvas.Ink, StrokeThickness = 1.5 };
        outline.Points.AddRange(
            Outline.Segments(domain).SelectMany(piece => new[] { piece.From, piece.To, DataPoint.Undefined }));
        model.Series.Add(outline);

        model.PlotAreaBorderThickness = new OxyThickness(0);
        model.Padding = new OxyThickness(0, 6, 0, 6 * model.Legends.Count);
        model.PlotMargins = new OxyThickness(Left, 0, Right, Bottom);
        int Pixels(int axis) => (int)(side * (bounds[axis].Length + 2 * air) / (longest + 2 * air));
        return Canvas.Export(model, Left + Pixels(0) + Right, Top + Pixels(1) + Bottom + model.Legends.Count * LegendHeight);
    }
}
