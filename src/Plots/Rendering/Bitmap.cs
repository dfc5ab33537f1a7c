using OxyPlot;

namespace Frames.Plots;

/// <summary>Pixels on a white ground, and shapes laid over them with smooth edges.</summary>
internal sealed class Bitmap
{
    /// <summary>The scan lines through each row of pixels. Along a line, coverage is exact.</summary>
    private const int Lines = 8;

    /// <summary>Coverage below this is the round-off of a running sum.</summary>
    private const double LeastCoverage = 1e-6;

    private readonly OxyColor[] pixels;

    public Bitmap(int width, int height)
    {
        Width = width;
        Height = height;
        pixels = new OxyColor[width * height];
        Array.Fill(pixels, OxyColors.White);
    }

    public int Width { get; }

    public int Height { get; }

    public ReadOnlySpan<OxyColor> Row(int y) => pixels.AsSpan(y * Width, Width);

    /// <summary>Lays a colour over this share of a pixel.</summary>
    public void Blend(int x, int y, OxyColor colour, double share = 1)
    {
        ref OxyColor pixel = ref pixels[y * Width + x];
        double weight = Math.Min(share, 1) * colour.A / 255;
        byte Mix(byte under, byte over) => (byte)(under + weight * (over - under) + 0.5);
        pixel = OxyColor.FromRgb(Mix(pixel.R, colour.R), Mix(pixel.G, colour.G), Mix(pixel.B, colour.B));
    }

    /// <summary>Fills what closed polygons wind around.</summary>
    public void Fill(IEnumerable<IList<ScreenPoint>> polygons, OxyColor colour)
    {
        List<Crossing> crossings = Crossings(polygons);
        if (crossings.Count == 0)
            return;
        crossings.Sort();
        int left = (int)crossings.Min(crossing => crossing.X);
        int right = (int)crossings.Max(crossing => crossing.X);

        // The change in coverage from each pixel of a row to the next.
        var steps = new double[right - left + 2];
        int winding = 0;
        for (int i = 0; i < crossings.Count; i++)
        {
            (int line, double x, int direction) = crossings[i];
            int change = (winding + direction != 0 ? 1 : 0) - (winding != 0 ? 1 : 0);
            int pixel = (int)x;
            winding += direction;
            steps[pixel - left] += change * (pixel + 1 - x);
            steps[pixel - left + 1] += change * (x - pixel);
            if (i + 1 < crossings.Count && crossings[i + 1].Line / Lines == line / Lines)
                continue;

            double covered = 0;
            for (pixel = left; pixel <= Math.Min(right, Width - 1); pixel++)
            {
                covered += steps[pixel - left];
                if (covered > LeastCoverage)
                    Blend(pixel, line / Lines, colour, covered / Lines);
            }

            Array.Clear(steps);
        }
    }

    private List<Crossing> Crossings(IEnumerable<IList<ScreenPoint>> polygons)
    {
        List<Crossing> crossings = [];
        int FirstLineFrom(double y) => (int)Math.Clamp(Math.Ceiling(y * Lines - 0.5), 0, Height * Lines);
        foreach (IList<ScreenPoint> polygon in polygons)
        {
            for (int i = 0; i < polygon.Count; i++)
            {
                (ScreenPoint a, ScreenPoint b) = (polygon[i], polygon[(i + 1) % polygon.Count]);
                int end = FirstLineFrom(Math.Max(a.Y, b.Y));
                for (int line = FirstLineFrom(Math.Min(a.Y, b.Y)); line < end; line++)
                {
                    double x = a.X + (b.X - a.X) * ((line + 0.5) / Lines - a.Y) / (b.Y - a.Y);
                    crossings.Add(new Crossing(line, Math.Clamp(x, 0, Width), a.Y < b.Y ? 1 : -1));
                }
            }
        }

        return crossings;
    }

    /// <summary>Where an edge passes a scan line, going down (1) or up (−1).</summary>
    private readonly record struct Crossing(int Line, double X, int Direction) : IComparable<Crossing>
    {
        public int CompareTo(Crossing other) => Line != other.Line ? Line - other.Line : X.CompareTo(other.X);
    }
}
