using Frames.Cli.Plots;
using Frames.Problems;
using OxyPlot;
using OxyPlot.Axes;

namespace Frames.Cli.Pictures;

/// <summary>A quantity in colour over a plane domain or a slice, with contour lines. Every pixel is an evaluation.</summary>
internal sealed class FieldPicture(Solution solution, Slice slice, int zoom)
{
    private const int MostContours = 16;

    /// <summary>What the colours show.</summary>
    public Quantity Shown { get; init; } = solution.Quantities[0];

    /// <summary>What the lines are contours of, if not of the same.</summary>
    public Quantity? Contoured { get; init; }

    /// <summary>Further values for the colour bar to cover, such as a peak that is narrower than a pixel.</summary>
    public double[] Extremes { get; init; } = [];

    /// <summary>Adds to the sheet, given the range of what is contoured and the step between contours.</summary>
    public Action<Sheet, Interval, double>? Decorate { get; init; }

    public byte[] ToPng(string? title)
    {
        Sheet sheet = slice.SheetOver(slice.Project(solution.Domain.Patches.Where(slice.Meets)));
        int width = zoom * (int)sheet.Width;
        double[] values = Sample(Shown, sheet), heights = Contoured is null ? values : Sample(Contoured, sheet);
        Interval range = RangeOf(values.Concat(Extremes));

        // White stands for zero where both signs matter.
        bool signed = Math.Min(-range.Lower, range.Upper) > 0.2 * range.Length && values.Any(value => Math.Abs(value) > 1e-290);
        string name = Shown.IsVector ? $"|{Shown.Name}|" : Shown.Name;
        LinearColorAxis bar = sheet.Colours = signed
            ? ColourBar.Diverging(name, Math.Max(-range.Lower, range.Upper))
            : ColourBar.Sequential(name, range.Lower, range.Upper);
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

    private static OxyColor InkOn(OxyColor ground) => 0.3 * ground.R + 0.59 * ground.G + 0.11 * ground.B > 165
        ? OxyColor.FromAColor(100, Canvas.Ink)
        : OxyColor.FromAColor(130, OxyColors.White);

    private static Interval RangeOf(IEnumerable<double> values)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
            (least, most) = (value < least ? value : least, value > most ? value : most);
        if (least > most)
            return Ruling.Range(0, 0);

        // Zero boundary values should get their tick, though no pixel lies quite on the boundary.
        double near = 0.005 * (most - least);
        return Ruling.Range(Math.Abs(least) < near ? 0 : least, Math.Abs(most) < near ? 0 : most);
    }

    /// <summary>The share of a pixel under the nearest contour, whose distance follows from the slope.</summary>
    private double Contour(double[] heights, int pixel, int width, Interval range, double step)
    {
        double height = heights[pixel], level = Math.Round(height / step) * step;
        if (Math.Min(level - range.Lower, range.Upper - level) < 0.02 * step)
            return 0;

        // The lesser of the one-sided differences ignores a jump, and the outside.
        double Slope(int stride) =>
            double.MinNumber(Math.Abs(heights[pixel + stride] - height), Math.Abs(height - heights[pixel - stride]));
        double slope = double.Hypot(Slope(1), Slope(width)), spacing = step / slope / zoom;

        // On a plateau a contour would trace the solution's error; in a steep layer contours would hide the colours.
        return spacing is > 1 and < 5000
            ? Math.Clamp(0.35 * zoom + 0.5 - Math.Abs(height - level) / slope, 0, 1) * Math.Min(1, (spacing - 1) / 3)
            : 0;
    }

    /// <summary>The values at the centres of the plot's pixels, row after row; NaN outside the domain.</summary>
    private double[] Sample(Quantity quantity, Sheet sheet)
    {
        (int width, int height) = (zoom * (int)sheet.Width, zoom * (int)sheet.Height);
        var values = new double[width * height];
        Parallel.For(0, height, new ParallelOptions { MaxDegreeOfParallelism = solution.Options.Threads ?? 1 }, row =>
        {
            Span<double> point = [slice.Position, slice.Position, slice.Position];
            for (int column = 0; column < width; column++)
            {
                (point[slice.Across], point[slice.Up]) = sheet.PointAt((column + 0.5) / width, (row + 0.5) / height);
                values[row * width + column] = quantity.At(solution, point[..solution.Domain.Dimension]);
            }
        });
        return values;
    }
}
