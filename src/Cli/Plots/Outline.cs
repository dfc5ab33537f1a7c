using OxyPlot;

namespace Frames.Cli.Plots;

/// <summary>The boundary of a plane domain.</summary>
internal static class Outline
{
    public static Box Bounds(Domain domain)
    {
        (double[] x, double[] y) = (Lines(domain, 0), Lines(domain, 1));
        return new Box((x[0], x[^1]), (y[0], y[^1]));
    }

    /// <summary>The pieces of the patches' sides that lie inside no patch, which takes in slits too.</summary>
    public static IEnumerable<(DataPoint From, DataPoint To)> Segments(Domain domain)
    {
        (double[] xs, double[] ys) = (Lines(domain, 0), Lines(domain, 1));
        IEnumerable<(DataPoint From, DataPoint To)> horizontal =
            ys.SelectMany(y => xs.Zip(xs.Skip(1), (from, to) => (new DataPoint(from, y), new DataPoint(to, y))));
        IEnumerable<(DataPoint From, DataPoint To)> vertical =
            xs.SelectMany(x => ys.Zip(ys.Skip(1), (from, to) => (new DataPoint(x, from), new DataPoint(x, to))));
        return horizontal.Concat(vertical)
            .Where(piece => OnBoundary(domain, (piece.From.X + piece.To.X) / 2, (piece.From.Y + piece.To.Y) / 2));
    }

    private static bool OnBoundary(Domain domain, double x, double y) => domain.Contains(x, y)
        && !domain.Patches.Any(patch => patch[0].Lower < x && x < patch[0].Upper && patch[1].Lower < y && y < patch[1].Upper);

    private static double[] Lines(Domain domain, int axis) =>
        [.. domain.Patches.SelectMany(patch => new[] { patch[axis].Lower, patch[axis].Upper }).Distinct().Order()];
}
