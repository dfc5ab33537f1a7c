using Frames.Plots;
using Frames.Problems;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Frames.Experiments;

/// <summary>The active elements of one patch of an interval, by level and position, coloured by their size.</summary>
internal static class LevelDiagram
{
    /// <summary>The axes and colours cover the elements of all patches, so that their diagrams can be compared.</summary>
    public static string Draw(string title, Domain domain, IReadOnlyList<FrameElement> elements, int patch)
    {
        var whole = new Interval(domain.Patches.Min(box => box[0].Lower), domain.Patches.Max(box => box[0].Upper));
        Interval own = domain.Patches[patch][0];
        PlotModel model = Canvas.Create(title);
        model.Axes.Add(Canvas.Axis(AxisPosition.Bottom, "centre of the support, x", whole.Lower, whole.Upper));
        LinearAxis levels = Canvas.Axis(AxisPosition.Left, "level", elements.Min(Row) - 0.8, elements.Max(Row) + 0.8);
        levels.MinimumMajorStep = 1;
        levels.IntervalLength = 30;
        model.Axes.Add(levels);
        model.Axes.Add(ColourBar.Sequential("log_{10} |coefficient|", elements.Min(Size), elements.Max(Size)));
        model.Annotations.Add(new RectangleAnnotation
        {
            MinimumX = own.Lower,
            MaximumX = own.Upper,
            Fill = Canvas.Shade,
            Layer = AnnotationLayer.BelowAxes,
        });

        var marks = new ScatterSeries { MarkerType = MarkerType.Square, MarkerSize = 2.5, MarkerStrokeThickness = 0 };
        marks.Points.AddRange(elements
            .Where(element => element.Patch == patch)
            .OrderBy(Size)
            .Select(element => new ScatterPoint(element.Centre(0), Row(element), value: Size(element))));
        model.Series.Add(marks);
        return Canvas.Export(model, width: 600, height: 400);
    }

    /// <summary>The generators get a row of their own, below the wavelets of their level.</summary>
    private static int Row(FrameElement element) => element.IsWavelet(0) ? element.Level : element.Level - 1;

    private static double Size(FrameElement element) => Math.Log10(Math.Max(Math.Abs(element.Coefficient), 1e-16));
}
