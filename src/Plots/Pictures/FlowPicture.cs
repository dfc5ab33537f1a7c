using Frames.Problems;
using OxyPlot;
using OxyPlot.Series;

namespace Frames.Plots;

/// <summary>A flow's speed in colour, under its streamlines, on which arrowheads show the direction.</summary>
internal static class FlowPicture
{
    /// <summary>In points: the distance between arrowheads, and the length of one.</summary>
    private const double Spacing = 44, Length = 5;

    private const int MostNewtonSteps = 8;

    /// <summary>How near an arrowhead comes to its streamline, as a share of the step between streamlines.</summary>
    private const double Accuracy = 1e-3;

    public static byte[] ToPng(Solution flow, string? title, int zoom) => new FieldPicture(flow, Slice.Plane, zoom)
    {
        Contoured = flow.Quantities[1],
        Extremes = [0],
        Decorate = (sheet, levels, step) => sheet.Model.Series.Add(Arrowheads(flow, sheet, levels, step)),
    }.ToPng(title);

    private static LineSeries Arrowheads(Solution flow, Sheet sheet, Interval levels, double step)
    {
        (double X, double Y) corner = sheet.PointAt(0, 1);
        (double X, double Y) far = sheet.PointAt(1, 0);
        (double unitX, double unitY) = ((far.X - corner.X) / sheet.Width, (far.Y - corner.Y) / sheet.Height);
        var heads = new LineSeries { Color = OxyColors.White, StrokeThickness = 1.1, MinimumSegmentLength = 0 };
        List<(double X, double Y)> taken = [];
        for (double up = Spacing / 4; up < sheet.Height; up += Spacing / 2)
        {
            for (double across = Spacing / 4; across < sheet.Width; across += Spacing / 2)
            {
                if (OnStreamline(flow, corner.X + across * unitX, corner.Y + up * unitY, levels, step) is not (double x, double y)
                    || taken.Exists(other => double.Hypot((other.X - x) / unitX, (other.Y - y) / unitY) < Spacing))
                {
                    continue;
                }

                taken.Add((x, y));
                (double X, double Y) v = flow.VelocityAt(x, y);
                double angle = Math.Atan2(v.Y / unitY, v.X / unitX);
                DataPoint Barb(double turn) =>
                    new(x - Length * unitX * Math.Cos(angle + turn), y - Length * unitY * Math.Sin(angle + turn));
                heads.Points.AddRange([Barb(0.5), new DataPoint(x, y), Barb(-0.5), DataPoint.Undefined]);
            }
        }

        return heads;
    }

    /// <summary>Newton's method from a point to the nearest contour that is drawn; null if it leads nowhere.</summary>
    private static (double X, double Y)? OnStreamline(Solution flow, double x, double y, Interval levels, double step)
    {
        Span<double> psi = [0], slope = [0, 0];
        for (int k = 0; k < MostNewtonSteps; k++)
        {
            flow.Evaluate([x, y], psi, slope);
            double level = Math.Round(psi[0] / step) * step;
            double miss = psi[0] - level;
            double square = slope[0] * slope[0] + slope[1] * slope[1];

            // The contour ψ = 0 runs along the walls and around faint corner eddies, so it gets no arrows.
            if (!(square > 0 && level != 0 && FieldPicture.IsDrawn(level, levels, step)))
                return null;
            if (Math.Abs(miss) < Accuracy * step)
                return (x, y);
            (x, y) = (x - miss * slope[0] / square, y - miss * slope[1] / square);
        }

        return null;
    }
}
