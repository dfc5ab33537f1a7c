using Frames.Cli.Plots;
using Frames.Problems;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace Frames.Cli.Pictures;

/// <summary>The centres of elements over the domain's outline, coloured by level; in 3D, seen along the z-axis.</summary>
internal static class ElementPicture
{
    /// <summary>Elements more levels than this below the coarsest crowd into single dots, and share the last colour.</summary>
    private const int VisibleLevels = 8;

    /// <param name="domain">The domain.</param>
    /// <param name="patch">The patch to shade, if any.</param>
    /// <param name="elements">The elements.</param>
    /// <param name="levels">The range of the colour bar.</param>
    /// <param name="zoom">The pixels in a point.</param>
    public static byte[] ToPng(Domain domain, Box? patch, IEnumerable<FrameElement> elements, (int Least, int Most) levels, int zoom)
    {
        var view = new Slice(2, 0);
        Sheet sheet = view.SheetOver(view.Project(domain.Patches));
        int last = Math.Min(levels.Most, levels.Least + VisibleLevels);
        sheet.Colours = ColourBar.Steps("level", levels.Least, last);
        sheet.Colours.LabelFormatter = level => (level == last && last < levels.Most ? "≥" : "") + Canvas.Number(level);
        if (patch is not null)
        {
            sheet.Model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = patch[0].Lower,
                MaximumX = patch[0].Upper,
                MinimumY = patch[1].Lower,
                MaximumY = patch[1].Upper,
                Fill = Canvas.Shade,
                Layer = AnnotationLayer.BelowSeries,
            });
        }

        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 1.7, MarkerStrokeThickness = 0 };
        dots.Points.AddRange(elements
            .OrderBy(element => element.Level)
            .Select(element => new ScatterPoint(element.Centre(0), element.Centre(1), value: Math.Min(element.Level, last))));
        sheet.Model.Series.Add(dots);
        return sheet.ToPng(title: null, zoom);
    }
}
