using Frames.Plots;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Frames.Experiments;

/// <summary>What an axis shows.</summary>
internal sealed record PlotAxis(string Title, bool IsLogarithmic = false)
{
    public bool Shows(double value) => double.IsFinite(value) && (value > 0 || !IsLogarithmic);
}

/// <summary>Points in order, under a name.</summary>
internal sealed record Trace(string Label, IReadOnlyList<(double X, double Y)> Points);

/// <summary>
/// Plain curves on linear or logarithmic axes. Every other one is dashed, so that curves which coincide both show.
/// </summary>
internal static class LinePlot
{
    public static string Draw(string title, PlotAxis x, PlotAxis y, IReadOnlyList<Trace> traces)
    {
        PlotModel model = Canvas.Create(title);
        model.PlotMargins = new OxyThickness(double.NaN, double.NaN, 16, double.NaN);
        model.Legends.Add(Canvas.LegendBelow(LegendOrientation.Vertical));
        foreach ((int index, Trace trace) in traces.Index())
        {
            var series = new LineSeries
            {
                Title = trace.Label,
                Color = Canvas.Colour(index),
                StrokeThickness = 1.8,
                Dashes = index >= 4 ? [1, 2] : index % 2 == 0 ? null : [4, 3],
                MarkerType = trace.Points.Count <= 30 ? MarkerType.Circle : MarkerType.None,
                MarkerFill = Canvas.Colour(index),
            };
            series.Points.AddRange(
                trace.Points.Where(at => x.Shows(at.X) && y.Shows(at.Y)).Select(at => new DataPoint(at.X, at.Y)));
            model.Series.Add(series);
        }

        DataPoint[] all = [.. model.Series.OfType<LineSeries>().SelectMany(series => series.Points)];
        model.Axes.Add(Axis(AxisPosition.Bottom, x, [.. all.Select(point => point.X)]));
        model.Axes.Add(Axis(AxisPosition.Left, y, [.. all.Select(point => point.Y)]));
        return Canvas.Export(model, width: 600, height: 400 + 17 * traces.Count);
    }

    private static Axis Axis(AxisPosition position, PlotAxis scale, double[] values)
    {
        if (scale.IsLogarithmic)
            return new DecadeAxis(position, scale.Title, values);
        (double least, double most) = (values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max());
        double margin = most > least ? 0.03 * (most - least) : 1;
        LinearAxis axis = Canvas.Axis(position, scale.Title, least - margin, most + margin);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Canvas.Shade;
        return axis;
    }
}
