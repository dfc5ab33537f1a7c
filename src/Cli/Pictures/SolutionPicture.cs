using Frames.Cli.Plots;
using Frames.Problems;
using OxyPlot;
using OxyPlot.Series;

namespace Frames.Cli.Pictures;

/// <summary>The picture of a solution: a graph in 1D, a field in 2D, and a slice in 3D.</summary>
internal static class SolutionPicture
{
    /// <param name="solution">The solution.</param>
    /// <param name="grid">Its samples.</param>
    /// <param name="slice">The plane, in 3D; chosen from the solution if null.</param>
    /// <param name="title">Plain text, or nothing.</param>
    /// <param name="zoom">The pixels in a point.</param>
    public static byte[] ToPng(Solution solution, SampleGrid grid, Slice? slice, string? title, int zoom) => grid.Dimension switch
    {
        1 => Graph(grid).ToPng(title, zoom),
        2 when solution.IsFlow => FlowPicture.ToPng(solution, title, zoom),
        2 => new FieldPicture(solution, new Slice(2, 0), zoom) { Extremes = Extremes(grid) }.ToPng(title),
        _ => new FieldPicture(solution, slice ?? Slice.Choose(2, solution, grid), zoom).ToPng(title),
    };

    private static double[] Extremes(SampleGrid grid)
    {
        double[] values = [.. grid.Column(grid.Dimension)];
        return grid.Quantities[0].IsVector ? [0] : [values.Min(), values.Max()];
    }

    private static Sheet Graph(SampleGrid grid)
    {
        double[] x = [.. grid.Column(0)], u = [.. grid.Column(1)];
        Interval across = Ruling.Padded((x.Min(), x.Max()), 0.02), up = Ruling.Padded(Ruling.Range(u.Min(), u.Max()), 0.05);
        var sheet = new Sheet(("x", across), (grid.Headings[1], up), width: 520, height: 330);
        foreach (OxyPlot.Axes.Axis axis in sheet.Model.Axes)
            (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Canvas.Shade);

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
        return sheet;
    }
}
