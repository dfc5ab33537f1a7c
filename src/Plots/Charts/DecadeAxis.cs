using OxyPlot;
using OxyPlot.Axes;

namespace Frames.Plots;

/// <summary>A logarithmic axis that is labelled at the powers of ten, and nowhere else.</summary>
internal sealed class DecadeAxis : LogarithmicAxis
{
    /// <summary>Makes room for these positive values, and for at least two labels.</summary>
    public DecadeAxis(AxisPosition position, string title, double[] values)
    {
        (double least, double most) = values.Length > 0 ? (values.Min(), values.Max()) : (1, 1);
        double margin = Math.Max(Math.Pow(most / least, 0.05), Math.Sqrt(101 * least / most));
        Position = position;
        Title = title;
        Minimum = least / margin;
        Maximum = most * margin;
        LabelFormatter = value => $"10^{{{Canvas.Number(Math.Round(Math.Log10(value)))}}}";
        TicklineColor = Canvas.Grey;
        MajorTickSize = 5;
        MinorTickSize = 2.5;
        AxisTitleDistance = 8;
        MajorGridlineStyle = LineStyle.Solid;
        MajorGridlineColor = Canvas.Shade;
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        int first = (int)Math.Floor(Math.Log10(Minimum));
        int last = (int)Math.Floor(Math.Log10(Maximum));
        double[] powers = [.. Enumerable.Range(first, last - first + 1).Select(exponent => Math.Pow(10, exponent))];
        bool Shown(double value) => Minimum <= value && value <= Maximum;
        majorTickValues = [.. powers.Where(Shown)];
        majorLabelValues = majorTickValues;
        minorTickValues = [.. powers.SelectMany(power => Enumerable.Range(2, 8).Select(digit => digit * power)).Where(Shown)];
    }
}
