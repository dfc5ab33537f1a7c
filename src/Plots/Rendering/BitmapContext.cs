using OxyPlot;

namespace Frames.Plots;

/// <summary>
/// Lets OxyPlot draw on a bitmap, without native code. Lines are solid and nothing is clipped, so a
/// plot must have room for all its data.
/// </summary>
/// <param name="bitmap">The pixels.</param>
/// <param name="zoom">The pixels in one of OxyPlot's units.</param>
internal sealed class BitmapContext(Bitmap bitmap, int zoom) : ClippingRenderContext
{
    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin)
    {
        if (stroke.IsVisible() && thickness > 0)
            Fill(points.Zip(points.Skip(1), (from, to) => Band(from, to, thickness)), stroke);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
        if (fill.IsVisible())
            Fill([points], fill);
        DrawLine([.. points, points[0]], stroke, thickness, edgeRenderingMode, dashArray, lineJoin);
    }

    /// <summary>The corners move to whole pixels, so that the steps of a colour bar meet without a seam.</summary>
    public override void DrawRectangle(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        double Snap(double x) => Math.Round(x * zoom) / zoom;
        var snapped = OxyRect.Create(Snap(rect.Left), Snap(rect.Top), Snap(rect.Right), Snap(rect.Bottom));
        base.DrawRectangle(snapped, fill, stroke, thickness, edgeRenderingMode);
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        // On its side, a lone u would read as another letter.
        if (rotate != 0 && text.Length == 1)
        {
            var alignment = (HorizontalAlignment)(Math.Sign(-rotate) * (int)valign);
            DrawText(p, text, fill, fontFamily, fontSize, fontWeight, rotate: 0, alignment, VerticalAlignment.Middle, maxSize);
            return;
        }

        // As numbers, the alignments are −1, 0 and 1.
        double left = -Typeface.Width(text) * ((int)halign + 1) / 2;
        double top = -Typeface.Height * ((int)valign + 1) / 2;
        (double sin, double cos) = double.SinCosPi(rotate / 180);
        ScreenPoint Place(double x, double y) => p + new ScreenVector(x * cos - y * sin, x * sin + y * cos) * fontSize;
        Fill(Typeface.Outlines(text).Select(outline => outline.Select(point => Place(left + point.X, top + point.Y))), fill);
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(fontSize * Typeface.Width(text), fontSize * Typeface.Height);

    protected override void SetClip(OxyRect clippingRectangle)
    {
    }

    protected override void ResetClip()
    {
    }

    /// <summary>A stroke with square ends, which close the joints between strokes.</summary>
    private static ScreenPoint[] Band(ScreenPoint from, ScreenPoint to, double thickness)
    {
        double length = from.DistanceTo(to);
        ScreenVector along = length > 0 ? (to - from) * (thickness / 2 / length) : default;
        ScreenVector across = new(-along.Y, along.X);
        return [from - along + across, to + along + across, to + along - across, from - along - across];
    }

    private void Fill(IEnumerable<IEnumerable<ScreenPoint>> polygons, OxyColor colour) =>
        bitmap.Fill(polygons.Select(polygon => polygon.Select(p => new ScreenPoint(zoom * p.X, zoom * p.Y)).ToArray()), colour);
}
