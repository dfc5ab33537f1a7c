using System.Globalization;
using OxyPlot.Axes;

namespace Frames.Plots;

/// <summary>Round ticks with short labels, for numbers of any size.</summary>
internal static class Ruling
{
    /// <summary>Smaller values count as zero: their differences and ticks would underflow.</summary>
    public const double Tiny = 1e-290;

    /// <summary>Values whose relative spread is less are constant up to round-off.</summary>
    private const double RoundOff = 1e-10;

    /// <summary>The least of 1, 2 and 5 times a power of ten that is no less than a length.</summary>
    public static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    /// <summary>
    /// The range of some values, widened if they are constant up to round-off. It is widened unevenly,
    /// or they would lie on the edge between two colours.
    /// </summary>
    public static Interval Range(double least, double most)
    {
        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        return size < Tiny ? new Interval(-1, 1)
            : most - least > RoundOff * size ? new Interval(least, most)
            : new Interval(least - 0.1 * size, most + 0.11 * size);
    }

    public static Interval Padded(Interval range, double share) =>
        new(range.Lower - share * range.Length, range.Upper + share * range.Length);

    /// <summary>Rules an axis of this length, moving a power of ten to its title if need be. Returns the labels' width.</summary>
    public static double Apply(Axis axis, double length)
    {
        double size = Math.Max(Math.Abs(axis.Minimum), Math.Abs(axis.Maximum));
        double exponent = Math.Floor(Math.Log10(size));
        double unit = exponent is >= -2 and <= 4 ? 1 : Math.Pow(10, exponent);
        if (unit != 1)
            axis.Title += $" / 10^{{{Canvas.Number(exponent)}}}";

        double span = axis.Maximum - axis.Minimum;
        double finest = Math.Max(span * Math.Min(50, length / 7) / length, axis.MinimumMajorStep);
        for (double step = RoundStep(finest); ; step = RoundStep(1.5 * step))
        {
            string format = $"F{Math.Max(0, (int)Math.Ceiling(-Math.Log10(step / unit) - 1e-9))}";
            axis.MajorStep = step;
            axis.MinorStep = step;
            axis.LabelFormatter = value => (Math.Round(value / axis.MajorStep) * axis.MajorStep / unit + 0.0)
                .ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
            double Width(double value) => Sheet.FontSize * Typeface.Width(axis.LabelFormatter(value));
            double width = Math.Max(Width(axis.Minimum), Width(axis.Maximum));
            if (axis.IsVertical() || width + 10 < length * step / span)
                return width;
        }
    }
}
