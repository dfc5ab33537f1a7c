using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using Frames.Experiments;
using Frames.Plots;
using Frames.Problems;
using OxyPlot;

namespace Frames.Tests.Plots;

/// <summary>The pictures, pixel by pixel.</summary>
public class PictureTests
{
    [Test]
    public void PolygonsCoverTheirAreaOnceAndLeaveHoles()
    {
        var bitmap = new Bitmap(40, 40);
        ScreenPoint[] triangle = [new(2.3, 1.7), new(35.1, 8.2), new(9.9, 37.4)];
        ScreenPoint[] hole = [new(10, 10), new(10, 15), new(15, 15), new(15, 10)];
        bitmap.Fill([triangle, hole], OxyColors.Black);
        ScreenPoint[] margin = [new(37, -5), new(50, -5), new(50, 50), new(37, 50)];
        bitmap.Fill([margin, [new(38, 0), new(39, 0), new(39, 9)]], OxyColors.Black);
        double ink = Enumerable.Range(0, 40).Sum(y => bitmap.Row(y).ToArray().Sum(pixel => 1 - pixel.R / 255.0));
        Assert.That(ink, Is.EqualTo((32.8 * 35.7 - 6.5 * 7.6) / 2 - 25 + 120).Within(0.3));
    }

    [Test]
    public void TextHasArialsWidthsAndKnowsItsGaps()
    {
        Assert.That(Typeface.Width(" 10 "), Is.EqualTo(2 * 0.556 + 2 * 0.278).Within(0.005));
        Assert.That(Typeface.Outlines("H").SelectMany(line => line).Max(point => point.Y), Is.EqualTo(Typeface.Baseline));
        Assert.That((Typeface.CanSet("Wärme, Δψ ≤ −2, тепло"), Typeface.CanSet("零")), Is.EqualTo((true, false)));
    }

    [TestCase(0, 0.15, "u", "0.00", "0.02")]
    [TestCase(-3e-9, 4e-9, "u / 10^{−9}", "−3", "−2")]
    [TestCase(300, 300.0007, "u", "300.0000", "300.0001")]
    public void LabelsTellTicksApart(double least, double most, string title, string first, string second)
    {
        OxyPlot.Axes.Axis axis = Canvas.Axis(OxyPlot.Axes.AxisPosition.Left, "u", least, most);
        Ruling.Apply(axis, length: 400);
        Assert.That(axis.Title, Is.EqualTo(title));
        Assert.That((axis.LabelFormatter(least), axis.LabelFormatter(least + axis.MajorStep)), Is.EqualTo((first, second)));
    }

    [TestCase("L", 8)]
    [TestCase("hole", 16)]
    [TestCase("slit", 9)]
    [TestCase("comb", 24)]
    public void OutlineIsAsLongAsTheBoundary(string shape, double length) => Assert.That(
        Outline.Segments(Shapes.Named(shape)).Sum(piece => piece.To.X - piece.From.X + piece.To.Y - piece.From.Y),
        Is.EqualTo(length));

    [Test]
    public void FieldLiesTheRightWayUpWithItsHoleBlank()
    {
        var domain = Shapes.Boxes([0, 4, 0, 1], [0, 4, 2, 4], [0, 2, 0, 4], [3, 4, 0, 4]);
        Solution u = new Problem(domain) { Exact = Formula.Parse("x + 3*y") }.Solve(new() { Tolerance = 1e-2 });
        OxyColor[][] rows = Decode(new SolutionPicture(u) { Zoom = 1 }.ToPng());

        // The domain is the first run of pixels with a hue, along a row and a column that miss the hole.
        static bool HasHue(OxyColor pixel) => pixel.R != pixel.G || pixel.G != pixel.B;
        int left = Array.FindIndex(rows[100], HasHue), top = Array.FindIndex(rows, row => HasHue(row[left + 50]));
        OxyColor At(double x, double y) => rows[top + (int)(105 * (4 - y))][left + (int)(105 * x)];
        IList<OxyColor> palette = ColourBar.Sequential("u", 0, 16).Palette.Colors;
        foreach ((double x, double y) in new[] { (0.5, 1.0), (3.5, 1.0), (1.5, 3.0), (3.6, 3.3) })
            Assert.That(16.0 * palette.IndexOf(At(x, y)) / palette.Count, Is.EqualTo(x + 3 * y).Within(0.2));
        Assert.That(At(2.5, 1.5), Is.EqualTo(OxyColors.White));
    }

    // The first solution is x(1 − x) y(1 − y) z³(1 − z).
    [TestCase("2*(x - x^2 + y - y^2) * (z^3 - z^4) - (x - x^2) * (y - y^2) * (6*z - 12*z^2)", 0, 0.75, 0.03)]
    [TestCase("-z", 1, 0.5, 0)]
    public void SliceRunsThroughAnInnerPeakOrElseTheMiddle(string source, double onBoundary, double plane, double slack)
    {
        var problem = new Problem(Shapes.Named("cube"))
        {
            Source = Formula.Parse(source),
            Boundary = [new BoundaryCondition { Dirichlet = onBoundary }],
        };
        Solution u = problem.Solve(new() { Order = 5, MaxCoefficients = 1000 });
        Assert.That(DefaultSlice.Choose(2, u, u.Sample()).Position, Is.EqualTo(plane).Within(slack));
    }

    [Test]
    public void ElementsTakeTheColoursOfTheirLevels()
    {
        Solution u = new Problem(Shapes.Named("L")) { Source = 1 }.Solve(new() { Tolerance = 0.1 });
        FrameElement[] elements = [.. u.Elements];
        (int least, int most) = (elements.Min(element => element.Level), elements.Max(element => element.Level));
        byte[] png = new ElementPicture(u.Domain, least, most).ToPng(elements.Where(at => at.Level == least), null, zoom: 2);

        // The colour bar is on the right.
        Assert.That(
            Decode(png).SelectMany(row => row[..(row.Length / 2)]).Distinct(),
            Does.Contain(ColourBar.Steps("", least, most).Palette.Colors[0]));
    }

    [TestCase(1e-15, true)]
    [TestCase(1e-3, true)]
    [TestCase(1e9, false)]
    public void TheVerticalTitleStaysOnThePage(double end, bool isLogarithmic)
    {
        (double, double)[] points = [(1, 1), (1000, end)];
        string[] plots =
        [
            LinePlot.Draw("", new("x"), new("upright", isLogarithmic), [new("a", points)]),
            ConvergencePlot.Draw("", "x", "upright", [new Curve("a", points, new Rate(1))]),
        ];
        foreach (string svg in plots)
        {
            string edge = Regex.Match(svg, @"translate\(([-.0-9]+),[^>]*>upright<").Groups[1].Value;
            Assert.That(double.Parse(edge, CultureInfo.InvariantCulture), Is.InRange(2, 20));
        }
    }

    private static OxyColor[][] Decode(byte[] png)
    {
        int width = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)), data = png.AsSpan().IndexOf("IDAT"u8) + 4;
        using var zlib = new ZLibStream(new MemoryStream(png[data..]), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        zlib.CopyTo(bytes);
        return [.. bytes.ToArray().Chunk(1 + 3 * width)
            .Select(row => row[1..].Chunk(3).Select(c => OxyColor.FromRgb(c[0], c[1], c[2])).ToArray())];
    }
}
