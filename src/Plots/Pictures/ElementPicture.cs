using Frames.Problems;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace Frames.Plots;

/// <summary>The centres of elements: in 1D against their level, else coloured by it; in 3D, seen along the z-axis.</summary>
/// <param name="domain">The domain.</param>
/// <param name="least">The coarsest level to make room for.</param>
/// <param name="most">The finest.</param>
internal sealed class ElementPicture(Domain domain, int least, int most)
{
    /// <summary>Finer elements crowd into single dots, and share the last colour.</summary>
    private const int ColouredLevels = 9;

    private readonly int lastColour = Math.Min(most, least + ColouredLevels - 1);

    /// <param name="elements">The elements.</param>
    /// <param name="patch">The patch to shade, if any.</param>
    /// <param name="zoom">The pixels in a point.</param>
    public byte[] ToPng(IEnumerable<FrameElement> elements, Box? patch, int zoom)
    {
        bool isLine = domain.Dimension == 1;
        Sheet sheet = isLine ? Rows() : Map();
        if (patch is not null)
        {
            Interval height = isLine ? (least - 0.8, most + 0.8) : patch[1];
            sheet.Model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = patch[0].Lower,
                MaximumX = patch[0].Upper,
                MinimumY = height.Lower,
                MaximumY = height.Upper,
                Fill = Canvas.Shade,
                Layer = AnnotationLayer.BelowAxes,
            });
        }

        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 1.7, MarkerStrokeThickness = 0 };

        // A fill of their own would override the colour bar.
        dots.MarkerFill = isLine ? Canvas.Colour(0) : OxyColors.Automatic;
        dots.Points.AddRange(elements.OrderBy(element => element.Level).Select(element => isLine
            ? new ScatterPoint(element.Centre(0), element.Level)
            : new ScatterPoint(element.Centre(0), element.Centre(1), value: Math.Min(element.Level, lastColour))));
        sheet.Model.Series.Add(dots);
        return sheet.ToPng(title: null, zoom);
    }

    private Sheet Rows()
    {
        var whole = new Interval(domain.Patches.Min(box => box[0].Lower), domain.Patches.Max(box => box[0].Upper));
        var sheet = new Sheet(("x", Ruling.Padded(whole, 0.02)), ("level", (least - 0.8, most + 0.8)), width: 520, height: 330);
        sheet.Model.Axes[1].MinimumMajorStep = 1;
        return sheet;
    }

    private Sheet Map()
    {
        var sheet = Sheet.Over(Slice.Plane, domain.Patches);
        sheet.Colours = ColourBar.Steps("level", least, lastColour);
        sheet.Colours.LabelFormatter = level => (level == lastColour && lastColour < most ? "≥" : "") + Canvas.Number(level);
        return sheet;
    }
}
