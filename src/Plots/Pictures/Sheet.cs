using Frames.Problems;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Frames.Plots;

/// <summary>The layout of a picture: two axes around a plot of a given size, a colour bar and a title.</summary>
internal sealed class Sheet
{
    public const double FontSize = 13;

    /// <summary>The white space around a domain.</summary>
    private const double Air = 8;

    /// <summary>Beyond this aspect ratio equal scales would leave a mere line, so the short axis is stretched.</summary>
    private const double Slender = 16;

    /// <summary>The length of a stretched axis, and the least of any.</summary>
    private const double Stretched = 140;

    private const double BarGap = 12, BarWidth = 14;

    private readonly PlotModel model = Canvas.Create("");
    private readonly LinearAxis horizontal, vertical;

    /// <summary>The sizes are those of the plot, in points.</summary>
    public Sheet((string Name, Interval Range) x, (string Name, Interval Range) y, double width, double height)
    {
        (Width, Height) = (Math.Round(width), Math.Round(height));
        horizontal = Canvas.Axis(AxisPosition.Bottom, x.Name, x.Range.Lower, x.Range.Upper);
        vertical = Canvas.Axis(AxisPosition.Left, y.Name, y.Range.Lower, y.Range.Upper);
        model.Axes.Add(horizontal);
        model.Axes.Add(vertical);
        model.DefaultFontSize = FontSize;
        model.Padding = new OxyThickness(0);
    }

    public double Width { get; }

    public double Height { get; }

    public PlotModel Model => model;

    public LinearColorAxis? Colours { get; set; }

    /// <summary>A sheet with the outline of some boxes, projected onto a slice.</summary>
    public static Sheet Over(Slice slice, IEnumerable<Box> boxes)
    {
        Domain plane = slice.Project(boxes);
        Box bounds = Outline.Bounds(plane);
        double longest = Math.Max(bounds[0].Length, bounds[1].Length);
        double aspect = longest / Math.Min(bounds[0].Length, bounds[1].Length);
        (string, Interval, double Size) Lay(int axis, string name)
        {
            Interval side = bounds[axis];
            bool stretch = aspect > Slender && side.Length < longest;
            double size = stretch ? Stretched : (aspect > 2 ? 600 : aspect > 1.3 ? 520 : 420) * side.Length / longest;
            double whole = Math.Round(Math.Max(size, Stretched) + 2 * Air);
            double margin = (whole - size) / 2 * side.Length / size;
            return (stretch ? $"{name} (stretched)" : name, new Interval(side.Lower - margin, side.Upper + margin), whole);
        }

        (string across, Interval xs, double width) = Lay(0, $"{"xyz"[slice.Across]}");
        (string up, Interval ys, double height) = Lay(1, $"{"xyz"[slice.Up]}");
        var sheet = new Sheet((across, xs), (up, ys), width, height);
        sheet.model.PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1);
        (DataPoint From, DataPoint To)[] outline = [.. Outline.Segments(plane)];
        (DataPoint From, DataPoint To)[] slits = [.. outline.Where(piece => IsSlit(plane, piece))];
        sheet.AddLines(outline, Canvas.Ink, 1.3);

        // A slit is a white line on a dark one, which shows on any colour.
        sheet.AddLines(slits, Canvas.Ink, 2.6);
        sheet.AddLines(slits, OxyColors.White, 1);
        return sheet;
    }

    /// <summary>The point at these shares of the plot's width and height, from its top left corner.</summary>
    public (double X, double Y) PointAt(double across, double down) =>
        (double.Lerp(horizontal.Minimum, horizontal.Maximum, across), double.Lerp(vertical.Maximum, vertical.Minimum, down));

    /// <summary>Draws the sheet, which can be done once, and returns it as a PNG file.</summary>
    /// <param name="title">Plain text, or nothing.</param>
    /// <param name="zoom">The pixels in a point.</param>
    /// <param name="paint">Paints what lies under the plot's lines, given the pixel at its top left corner.</param>
    public byte[] ToPng(string? title, int zoom, Action<Bitmap, int, int>? paint = null)
    {
        title = Spelling.OneLine(title?.ReplaceLineEndings(" ").Replace('\t', ' ') ?? "", 300).Trim();
        string[] lines = Typeface.CanSet(title) ? [.. Wrap(title, Math.Max(Width, 300))] : [];
        double left = Ruling.Apply(vertical, Height) + 44;
        double right = Ruling.Apply(horizontal, Width) / 2 + 8;
        if (Colours is not null)
            right = AddScale(Colours) + BarGap + BarWidth + 47;

        double top = 14 + 20 * lines.Length;
        double overhang = lines.Length > 0 ? 160 - Width / 2 : 0;
        left = Math.Ceiling(Math.Max(left, overhang));
        right = Math.Ceiling(Math.Max(right, overhang));
        model.PlotMargins = new OxyThickness(left, top, right, 52);
        var page = new OxyRect(0, 0, left + Width + right, top + Height + 52);
        var bitmap = new Bitmap(zoom * (int)page.Width, zoom * (int)page.Height);
        paint?.Invoke(bitmap, zoom * (int)left, zoom * (int)top);

        var context = new BitmapContext(bitmap, zoom);
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(context, page);
        if (model.GetLastPlotException() is Exception fault)
            throw new InvalidOperationException("The picture cannot be drawn.", fault);
        if (Colours is not null)
            DrawBar(context, Colours.Palette.Colors, new OxyRect(left + Width + BarGap, top, BarWidth, Height));

        // As OxyPlot's title, a user's ^{…} and _{…} would be taken for mathematics.
        foreach ((int i, string line) in lines.Index())
        {
            var place = new ScreenPoint(left + Width / 2, 8 + 20 * i);
            context.DrawText(place, line, Canvas.Ink, "", FontSize + 2, FontWeights.Normal,
                rotate: 0, HorizontalAlignment.Center, VerticalAlignment.Top, maxSize: null);
        }

        return PngFile.Encode(bitmap, dotsPerInch: 100 * zoom);
    }

    private static bool IsSlit(Domain plane, (DataPoint From, DataPoint To) piece)
    {
        double[] middle = [(piece.From.X + piece.To.X) / 2, (piece.From.Y + piece.To.Y) / 2];
        int normal = piece.From.X == piece.To.X ? 0 : 1;
        Interval[] across = [.. plane.Patches
            .Where(box => box[1 - normal].Lower < middle[1 - normal] && middle[1 - normal] < box[1 - normal].Upper)
            .Select(box => box[normal])];
        return across.Any(side => side.Lower == middle[normal]) && across.Any(side => side.Upper == middle[normal]);
    }

    private static void DrawBar(BitmapContext context, IList<OxyColor> colours, OxyRect bar)
    {
        double step = bar.Height / colours.Count;
        foreach ((int i, OxyColor colour) in colours.Index())
        {
            var band = new OxyRect(bar.Left, bar.Bottom - (i + 1) * step, bar.Width, step);
            context.DrawRectangle(band, colour, OxyColors.Undefined, thickness: 0, EdgeRenderingMode.Automatic);
        }

        context.DrawRectangle(bar, OxyColors.Undefined, Canvas.Grey, thickness: 1, EdgeRenderingMode.Automatic);
    }

    /// <summary>Breaks a title into lines, at blanks where there are any.</summary>
    private static IEnumerable<string> Wrap(string title, double width)
    {
        while (title.Length > 0)
        {
            int fits = title.Length;
            while ((FontSize + 2) * Typeface.Width(title[..fits]) > width)
                fits = title.LastIndexOf(' ', fits - 1) is > 0 and int blank ? blank : fits - 1;
            yield return title[..fits];
            title = title[fits..].TrimStart();
        }
    }

    private void AddLines((DataPoint From, DataPoint To)[] pieces, OxyColor colour, double thickness)
    {
        var lines = new LineSeries { Color = colour, StrokeThickness = thickness, MinimumSegmentLength = 0 };
        lines.Points.AddRange(pieces.SelectMany(piece => new[] { piece.From, piece.To, DataPoint.Undefined }));
        model.Series.Add(lines);
    }

    /// <summary>Adds an axis beside the colour bar, since its own ticks would cross it. Returns the labels' width.</summary>
    private double AddScale(LinearColorAxis colours)
    {
        LinearAxis scale = Canvas.Axis(AxisPosition.Right, colours.Title, colours.Minimum, colours.Maximum);
        scale.AxisDistance = BarGap + BarWidth;
        scale.AxisTitleDistance = 11;
        colours.IsAxisVisible = false;
        model.Axes.Add(scale);
        model.Axes.Add(colours);
        if (colours.MinimumMajorStep < 1)
            return Ruling.Apply(scale, Height);
        scale.MajorStep = Height < 200 ? 2 : 1;
        scale.MinorStep = 1;
        scale.LabelFormatter = colours.LabelFormatter;
        return 2 * FontSize;
    }
}
