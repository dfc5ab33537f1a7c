using Frames.Problems;
using OxyPlot;
using OxyPlot.Axes;

namespace Frames.Plots;

/// <summary>A quantity in colour over a plane domain or a slice, with contour lines. Every pixel is an evaluation.</summary>
internal sealed class FieldPicture(Solution solution, Slice slice, int zoom)
{
    private const int MostContours = 16;

    /// <summary>Both signs matter if each takes this share of the range.</summary>
    private const double SignedShare = 0.2;

    /// <summary>An end of the range that is nearer to zero than this share of its length becomes zero.</summary>
    private const double ZeroShare = 0.005;

    /// <summary>A contour nearer than this many steps to an end of the range would only trace the boundary or a peak.</summary>
    private const double EndMargin = 0.02;

    /// <summary>In points: closer contours would hide the colours, and those further apart trace a plateau's error.</summary>
    private const double LeastSpacing = 1, MostSpacing = 5000;

    /// <summary>In points: contours fade in over this much more spacing than the least.</summary>
    private const double Fade = 3;

    /// <summary>Half the width of a contour, in points.</summary>
    private const double HalfWidth = 0.35;

    /// <summary>On a ground of greater luma, out of 255, contours are dark.</summary>
    private const double LightGround = 165;

    /// <summary>What the colours show.</summary>
    public Quantity Shown { get; init; } = solution.Quantities[0];

    /// <summary>What the lines are contours of, if not of the same.</summary>
    public Quantity? Contoured { get; init; }

    /// <summary>Further values for the colour bar to cover, such as a peak that is narrower than a pixel.</summary>
    public double[] Extremes { get; init; } = [];

    /// <summary>Adds to the sheet, given the range of what is contoured and the step between contours.</summary>
    public Action<Sheet, Interval, double>? Decorate { get; init; }

    /// <summary>Whether the contour at a level is drawn.</summary>
    public static bool IsDrawn(double level, Interval range, double step) =>
        Math.Min(level - range.Lower, range.Upper - level) >= EndMargin * step;

    public byte[] ToPng(string? title)
    {
        var sheet = Sheet.Over(slice, solution.Domain.Patches.Where(slice.Meets));
        int width = zoom * (int)sheet.Width;
        double[] values = Sample(Shown, sheet);
        double[] heights = Contoured is null ? values : Sample(Contoured, sheet);
        Interval range = RangeOf(values.Concat(Extremes));

        // White stands for zero where both signs matter.
        bool signed = Math.Min(-range.Lower, range.Upper) > SignedShare * range.Length
            && values.Any(value => Math.Abs(value) > Ruling.Tiny);
        string name = Shown.IsVector ? $"|{Shown.Name}|" : Shown.Name;
        LinearColorAxis bar = signed
            ? ColourBar.Diverging(name, Math.Max(-range.Lower, range.Upper))
            : ColourBar.Sequential(name, range.Lower, range.Upper);
        sheet.Colours = bar;
        if (solution.Domain.Dimension == 3)
            title = string.IsNullOrWhiteSpace(title) || !Typeface.CanSet(title) ? $"{slice}" : $"{title}, {slice}";

        Interval levels = Contoured is null ? range : RangeOf(heights);
        double step = Ruling.RoundStep(levels.Length / MostContours);
        Decorate?.Invoke(sheet, levels, step);
        return sheet.ToPng(title, zoom, (bitmap, left, top) =>
        {
            OxyColor[] palette = [.. bar.Palette.Colors];
            OxyColor[] inks = Array.ConvertAll(palette, InkOn);
            for (int i = 0; i < values.Length; i++)
            {
                if (double.IsNaN(values[i]))
                    continue;
                bitmap.Blend(left + i % width, top + i / width, palette[Shade(values[i])]);
                if (Contour(heights, i, width, levels, step) is > 0 and double share)
                {
                    // A contour of the colours keeps one ink across its width.
                    double ground = Contoured is null ? Math.Round(values[i] / step) * step : values[i];
                    bitmap.Blend(left + i % width, top + i / width, inks[Shade(ground)], share);
                }
            }

            int Shade(double value) =>
                Math.Clamp((int)(palette.Length * (value - bar.Minimum) / (bar.Maximum - bar.Minimum)), 0, palette.Length - 1);
        });
    }

    private static OxyColor InkOn(OxyColor ground) => 0.3 * ground.R + 0.59 * ground.G + 0.11 * ground.B > LightGround
        ? OxyColor.FromAColor(100, Canvas.Ink)
        : OxyColor.FromAColor(130, OxyColors.White);

    private static Interval RangeOf(IEnumerable<double> values)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        if (least > most)
            return Ruling.Range(0, 0);

        // Zero boundary values should get their tick, though no pixel lies quite on the boundary.
        double near = ZeroShare * (most - least);
        return Ruling.Range(Math.Abs(least) < near ? 0 : least, Math.Abs(most) < near ? 0 : most);
    }

    /// <summary>The share of a pixel under the nearest contour, whose distance follows from the slope.</summary>
    private double Contour(double[] heights, int pixel, int width, Interval range, double step)
    {
        double height = heights[pixel];
        double level = Math.Round(height / step) * step;
        if (!IsDrawn(level, range, step))
            return 0;

        // The lesser one-sided difference is the one that crosses no jump and no boundary.
        double Slope(int stride) =>
            double.MinNumber(Math.Abs(heights[pixel + stride] - height), Math.Abs(height - heights[pixel - stride]));
        double slope = double.Hypot(Slope(1), Slope(width));
        double spacing = step / slope / zoom;
        if (spacing is not (> LeastSpacing and < MostSpacing))
            return 0;
        double coverage = Math.Clamp(HalfWidth * zoom + 0.5 - Math.Abs(height - level) / slope, 0, 1);
        return coverage * Math.Min(1, (spacing - LeastSpacing) / Fade);
    }

    /// <summary>The values at the centres of the plot's pixels, row after row; NaN outside the domain.</summary>
    private double[] Sample(Quantity quantity, Sheet sheet)
    {
        (int width, int height) = (zoom * (int)sheet.Width, zoom * (int)sheet.Height);
        var values = new double[width * height];

        // It has nothing to show, and does not end at the domain's boundary.
        if (solution.IsBlank)
        {
            Array.Fill(values, double.NaN);
            return values;
        }

        Parallel.For(0, height, new ParallelOptions { MaxDegreeOfParallelism = solution.Options.Threads ?? 1 }, row =>
        {
            Span<double> point = [slice.Position, slice.Position, slice.Position];
            for (int column = 0; column < width; column++)
            {
                (point[slice.Across], point[slice.Up]) = sheet.PointAt((column + 0.5) / width, (row + 0.5) / height);
                values[row * width + column] = quantity.At(solution.Function, point[..solution.Domain.Dimension]);
            }
        });
        return values;
    }
}
