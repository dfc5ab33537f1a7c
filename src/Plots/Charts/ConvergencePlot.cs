using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Frames.Plots;

/// <summary>A log-log plot of curves, each with its fitted line, and a dashed line for each theoretical slope.</summary>
internal static class ConvergencePlot
{
    /// <summary>A theoretical slope spans this factor in cost.</summary>
    private const double SlopeSpan = 8;

    /// <summary>The factor in error that keeps it clear of its curves.</summary>
    private const double SlopeGap = 1.6;

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static string Draw(string title, string cost, string error, IReadOnlyList<Curve> curves)
    {
        PlotModel model = Canvas.Create(title);
        model.PlotMargins = new OxyThickness(double.NaN, double.NaN, 4, double.NaN);
        model.Legends.Add(Canvas.LegendBelow(LegendOrientation.Vertical));
        foreach ((int index, Curve curve) in curves.Index())
        {
            if (curve.Fit is PowerLaw fit)
                model.Series.Add(Line(fit, OxyColor.FromAColor(70, Canvas.Colour(index)), thickness: 6));
            model.Series.Add(Measured(curve, index));
        }

        foreach (Rate rate in curves.Select(curve => curve.Theory).Distinct())
            AddSlope(model, rate, curves);

        DataPoint[] all = [.. model.Series.OfType<LineSeries>().SelectMany(series => series.Points)];
        model.Axes.Add(new DecadeAxis(AxisPosition.Bottom, cost, [.. all.Select(point => point.X)]));
        model.Axes.Add(new DecadeAxis(AxisPosition.Left, error, [.. all.Select(point => point.Y)]));
        return Canvas.Export(model, width: 600, height: 440 + 17 * curves.Count);
    }

    private static LineSeries Measured(Curve curve, int index)
    {
        string fitted = curve.Fit is PowerLaw fit
            ? string.Create(CultureInfo.InvariantCulture, $"fitted {-fit.Rate:0.00;−0.00}")
            : "too short to fit";
        var series = new LineSeries
        {
            Title = $"{curve.Label}: {fitted}, theory −{curve.Theory}" + (curve.Remark is null ? "" : $" ({curve.Remark})"),
            Color = Canvas.Colour(index),
            StrokeThickness = 1.2,
            MarkerType = Markers[index % Markers.Length],
            MarkerFill = Canvas.Colour(index),
            MarkerSize = curve.Points.Count > 40 ? 2 : 3,
        };
        series.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
        return series;
    }

    /// <summary>Lays a slope along the ends of its curves: below them, unless they are the highest of several.</summary>
    private static void AddSlope(PlotModel model, Rate rate, IReadOnlyList<Curve> curves)
    {
        (double X, double Y)[] own = [.. curves.Where(curve => curve.Theory == rate).SelectMany(curve => curve.Points)];
        if (own.Length == 0)
            return;
        double to = own.Max(point => point.X);
        double from = Math.Max(to / SlopeSpan, own.Min(point => point.X));
        double[] Heights(IEnumerable<(double X, double Y)> points) =>
            [.. points.Where(at => from <= at.X && at.X <= to).Select(at => at.Y * Math.Pow(at.X, rate.Value))];
        double[] heights = Heights(own);
        double[] others = Heights(curves.SelectMany(curve => curve.Points).Except(own));
        bool above = others.Length > 0 && others.Max() < heights.Max();

        var slope = new PowerLaw(rate.Value, above ? heights.Max() * SlopeGap : heights.Min() / SlopeGap, from, to);
        int[] owners = [.. Enumerable.Range(0, curves.Count).Where(index => curves[index].Theory == rate)];
        OxyColor colour = owners is [int only] ? Canvas.Colour(only) : Canvas.Ink;
        model.Series.Add(Line(slope, colour, thickness: 1.2, LineStyle.Dash));
        double labelled = from * Math.Pow(to / from, above ? 0.5 : 0.75);
        model.Annotations.Add(new TextAnnotation
        {
            Text = $"−{rate}",
            TextPosition = new DataPoint(labelled, slope.At(labelled)),
            TextColor = colour,
            TextHorizontalAlignment = above ? HorizontalAlignment.Left : HorizontalAlignment.Right,
            TextVerticalAlignment = above ? VerticalAlignment.Bottom : VerticalAlignment.Top,
            Offset = above ? new ScreenVector(2, -2) : new ScreenVector(-2, 3),
            Padding = new OxyThickness(0),
            StrokeThickness = 0,
        });
    }

    private static LineSeries Line(PowerLaw law, OxyColor colour, double thickness, LineStyle style = LineStyle.Solid) => new()
    {
        Color = colour,
        StrokeThickness = thickness,
        LineStyle = style,
        Points = { new DataPoint(law.From, law.At(law.From)), new DataPoint(law.To, law.At(law.To)) },
    };
}
