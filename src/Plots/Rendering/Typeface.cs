using System.Globalization;
using System.Numerics;
using SixLabors.Fonts;
using SixLabors.Fonts.Unicode;

namespace Frames.Plots;

/// <summary>The built-in font, which makes pictures the same on every machine. Lengths are in ems.</summary>
internal static class Typeface
{
    /// <summary>The height of a line, and the depth of the baseline in it, which centres the digits.</summary>
    public const double Height = 1.15, Baseline = 0.92;

    // The layout rounds to whole units, so it works at a large size.
    private const float Em = 1024;

    private static readonly Font Font = new FontCollection()
        .Add(typeof(Typeface).Assembly.GetManifestResourceStream("Arimo.ttf")!, CultureInfo.InvariantCulture)
        .CreateFont(Em);

    private static readonly float BaselineInLayout = Trace("H").SelectMany(polygon => polygon).Max(point => point.Y);

    public static bool CanSet(string text) => text.EnumerateRunes().All(letter =>
        Font.TryGetGlyphs(new CodePoint(letter.Value), out IReadOnlyList<Glyph>? glyphs) && glyphs[0].GlyphMetrics.GlyphId != 0);

    /// <summary>Measured between two bars, since the layout drops blanks at the ends.</summary>
    public static double Width(string text) => (Advance($"|{text}|") - Advance("||")) / Em;

    /// <summary>The letters' outlines, from the top left corner of their line.</summary>
    public static IEnumerable<IEnumerable<(double X, double Y)>> Outlines(string text) => Trace(text)
        .Select(polygon => polygon.Select(point => ((double)point.X / Em, Baseline + (point.Y - BaselineInLayout) / Em)));

    private static double Advance(string text) => TextMeasurer.MeasureAdvance(text, new TextOptions(Font)).Width;

    private static List<List<Vector2>> Trace(string text)
    {
        var tracer = new Tracer();
        TextRenderer.RenderTextTo(tracer, text, new TextOptions(Font));
        return tracer.Polygons;
    }

    /// <summary>Collects outlines, with each curve as a few straight lines.</summary>
    private sealed class Tracer : IGlyphRenderer
    {
        private const int Steps = 6;

        public List<List<Vector2>> Polygons { get; } = [];

        public void MoveTo(Vector2 point) => Polygons.Add([point]);

        public void LineTo(Vector2 point) => Polygons[^1].Add(point);

        public void QuadraticBezierTo(Vector2 secondControlPoint, Vector2 point) => Curve(secondControlPoint, point);

        public void CubicBezierTo(Vector2 secondControlPoint, Vector2 thirdControlPoint, Vector2 point) =>
            Curve(secondControlPoint, thirdControlPoint, point);

        public bool BeginGlyph(in FontRectangle bounds, in GlyphRendererParameters parameters) => true;

        public TextDecorations EnabledDecorations() => TextDecorations.None;

        public void BeginText(in FontRectangle bounds) { }

        public void BeginFigure() { }

        public void EndFigure() { }

        public void EndGlyph() { }

        public void EndText() { }

        public void SetDecoration(TextDecorations textDecorations, Vector2 start, Vector2 end, float thickness) { }

        /// <summary>De Casteljau's construction.</summary>
        private void Curve(params ReadOnlySpan<Vector2> controls)
        {
            Vector2 start = Polygons[^1][^1];
            for (int step = 1; step <= Steps; step++)
            {
                Vector2[] points = [start, .. controls];
                for (int count = controls.Length; count > 0; count--)
                {
                    for (int i = 0; i < count; i++)
                        points[i] = Vector2.Lerp(points[i], points[i + 1], (float)step / Steps);
                }

                LineTo(points[0]);
            }
        }
    }
}
