using OxyPlot;

namespace Frames.Plots;

/// <summary>The boundary of a plane domain.</summary>
internal static class Outline
{
    public static Box Bounds(Domain domain)
    {
        (double[] x, double[] y) = (Lines(domain, 0), Lines(domain, 1));
        return new Box((x[0], x[^1]), (y[0], y[^1]));
    }

    /// <summary>The pieces of the patches' sides that lie inside no patch, which takes in slits too.</summary>
    public static IEnumerable<(DataPoint From, DataPoint To)> Segments(Domain domain) =>
        from normal in Enumerable.Range(0, 2)
        from line in Lines(domain, normal)
        from piece in OnLine(domain, normal, line)
        select normal == 0
            ? (new DataPoint(line, piece.Lower), new DataPoint(line, piece.Upper))
            : (new DataPoint(piece.Lower, line), new DataPoint(piece.Upper, line));

    /// <summary>The boundary on a line, cut wherever a patch that meets the line begins or ends.</summary>
    private static IEnumerable<Interval> OnLine(Domain domain, int normal, double line)
    {
        Box[] near = [.. domain.Patches.Where(patch => patch[normal].Lower <= line && line <= patch[normal].Upper)];
        double[] ends = [.. near.SelectMany(box => new[] { box[1 - normal].Lower, box[1 - normal].Upper }).Distinct().Order()];
        foreach ((double lower, double upper) in ends.Zip(ends.Skip(1)))
        {
            Box[] beside = Array.FindAll(near, patch => patch[1 - normal].Lower <= lower && upper <= patch[1 - normal].Upper);
            if (beside.Length > 0 && beside.All(patch => patch[normal].Lower == line || patch[normal].Upper == line))
                yield return new Interval(lower, upper);
        }
    }

    private static double[] Lines(Domain domain, int axis) =>
        [.. domain.Patches.SelectMany(patch => new[] { patch[axis].Lower, patch[axis].Upper }).Distinct().Order()];
}
