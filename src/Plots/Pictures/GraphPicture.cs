using Frames.Problems;
using OxyPlot;
using OxyPlot.Series;

namespace Frames.Plots;

/// <summary>The graph of a solution in 1D.</summary>
internal static class GraphPicture
{
    public static byte[] ToPng(SampleGrid grid, string? title, int zoom)
    {
        double[] x = [.. grid.Column(0)], u = [.. grid.Column(1)];
        Interval across = Ruling.Padded((x.Min(), x.Max()), 0.02);
        Interval up = Ruling.Padded(Ruling.Range(u.Min(), u.Max()), 0.05);
        var sheet = new Sheet(("x", across), (grid.Headings[1], up), width: 520, height: 330);
        foreach (OxyPlot.Axes.Axis axis in sheet.Model.Axes)
        {
            axis.MajorGridlineStyle = LineStyle.Solid;
            axis.MajorGridlineColor = Canvas.Shade;
        }


        // Cells that share no point, as at a gap in the domain, stay unconnected.
        var line = new LineSeries { Color = Canvas.Colour(0), StrokeThickness = 1.8, MinimumSegmentLength = 0.2 };
        int last = -1;
        foreach (int[] cell in grid.Corners.ToArray().Chunk(2).OrderBy(cell => x[cell[0]]))
        {
            if (cell[0] != last)
                line.Points.AddRange([DataPoint.Undefined, new DataPoint(x[cell[0]], u[cell[0]])]);
            last = cell[1];
            line.Points.Add(new DataPoint(x[last], u[last]));
        }

        sheet.Model.Series.Add(line);
        return sheet.ToPng(title, zoom);
    }
}
