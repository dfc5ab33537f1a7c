using Frames.Approximation;

namespace Frames;

/// <summary>Finds where a field jumps, guided by the cells of its piecewise polynomial, which crowd around such places.</summary>
internal static class Jumps
{
    /// <summary>A part of a side below this share of it is not told from its end.</summary>
    private const double Sliver = 1e-9;

    /// <summary>The relative round-off in a field's values, and in a coordinate.</summary>
    private const double ValueRoundOff = 1e-12, CoordinateRoundOff = 1e-15;

    /// <summary>Where the two lines cross a cell, as shares of its sides. They avoid the simple fractions.</summary>
    private const double OneLine = 0.31, OtherLine = 0.77;

    /// <summary>A scan's two lines pass a cell's outlier at these shares of its sides.</summary>
    private const double NearOutlier = 1e-3, FurtherFromOutlier = 1e-2;

    /// <summary>The parts into which a scan cuts its lines.</summary>
    private const int ScanParts = 23;

    /// <summary>
    /// The share of a cell that a scan leaves out at each end, and the least share of its piece that the cell must span.
    /// </summary>
    private const double ScanMargin = 1e-7, SmallestScanned = 1e-4;

    /// <summary>The axis-parallel planes on which the field jumps, at least in part.</summary>
    /// <param name="field">The field.</param>
    /// <param name="approximation">Its piecewise polynomial.</param>
    /// <param name="scan">Whether to look for several jumps in a cell too, as in an array of small inclusions.</param>
    public static IEnumerable<AxisPlane> Planes(Field field, PiecewisePolynomial approximation, bool scan = false)
    {
        int dimension = approximation.Roots[0].Sides.Length;
        for (int axis = 0; axis < dimension; axis++)
        {
            IEnumerable<double[]> points = Points(field, approximation, axis);
            if (scan)
                points = points.Concat(OnPlanes(field, axis, Floor(approximation, 0), Scan(approximation, axis)));
            foreach (double position in points.Select(point => point[axis]).Distinct())
                yield return new AxisPlane(axis, position);
        }
    }

    /// <summary>
    /// Cuts boxes along the planes that run through them, but leaves no slivers. Null if the parts are too many.
    /// </summary>
    public static List<Box>? Cut(IReadOnlyList<Box> boxes, IEnumerable<AxisPlane> planes, int most)
    {
        static Box[] Parts(Box box, int axis, double at) =>
            Math.Min(at - box[axis].Lower, box[axis].Upper - at) > Sliver * box[axis].Length
                ? [box.With(axis, (box[axis].Lower, at)), box.With(axis, (at, box[axis].Upper))]
                : [box];
        List<Box> parts = [.. boxes];
        foreach (AxisPlane plane in planes)
        {
            Deadline.Check();
            parts = [.. parts.SelectMany(box => Parts(box, plane.Axis, plane.Position))];
            if (parts.Count > most)
                return null;
        }

        return parts;
    }

    /// <summary>
    /// Points on those planes where it jumps by more than the round-off in values of its own size, or of a given one.
    /// </summary>
    public static IEnumerable<double[]> Points(Field field, PiecewisePolynomial approximation, int axis, double size = 0) =>
        OnPlanes(field, axis, Floor(approximation, size), ThroughCells(approximation, axis));

    /// <summary>Lines through each cell, and across its upper side into the next.</summary>
    private static IEnumerable<LinePair> ThroughCells(PiecewisePolynomial approximation, int axis)
    {
        foreach (PolynomialCell cell in approximation.Cells)
        {
            double[] Through(double t) => [.. cell.Sides.Select(side => side.Lower + t * side.Length)];
            double[] one = Through(OneLine), other = Through(OtherLine);
            Interval side = cell.Sides[axis];
            double margin = Math.Max(Sliver * side.Length, CoordinateRoundOff * Math.Abs(side.Upper));
            double[] beyond = [.. one];
            beyond[axis] = side.Upper + margin;
            var within = new Interval(side.Lower + margin, side.Upper - margin);
            var across = new Interval(side.Upper - margin, side.Upper + 2 * margin);
            foreach (Interval part in new[] { within, across })
            {
                if (part.Length > 0 && (part.Upper < side.Upper || approximation.Surrounds(beyond)))
                    yield return new LinePair(one, other, part);
            }
        }
    }

    /// <summary>The jumps that two parallel lines meet at the same place, which tells a plane from a curved surface.</summary>
    private static IEnumerable<double[]> OnPlanes(Field field, int axis, double floor, IEnumerable<LinePair> pairs)
    {
        var bisection = new Bisection(field, axis, floor);
        foreach (LinePair[] batch in pairs.Chunk(Bisection.Batch))
        {
            Deadline.Check();
            double?[] first = bisection.Locate([.. batch.Select(pair => (pair.One, pair.Part))]);
            int[] hits = [.. Enumerable.Range(0, batch.Length).Where(i => first[i] is not null)];
            double?[] second = bisection.Locate([.. hits.Select(i => (batch[i].Other, batch[i].Part))]);
            foreach (int i in hits.Where((i, hit) => second[hit] == first[i]))
                yield return [.. batch[i].One.Select((x, along) => along == axis ? first[i]!.Value : x)];
        }
    }

    /// <summary>The round-off in values of the field's root mean square, or of a larger size.</summary>
    private static double Floor(PiecewisePolynomial approximation, double size)
    {
        double volume = approximation.Roots.Sum(root => new Box(root.Sides).Volume);
        return ValueRoundOff * Math.Max(size, Math.Sqrt(approximation.SquaredNorm / volume));
    }

    /// <summary>Lines that search the rough cells piece by piece, through the sample that stands out most.</summary>
    private static IEnumerable<LinePair> Scan(PiecewisePolynomial approximation, int axis)
    {
        foreach (PolynomialCell cell in approximation.Cells)
        {
            // In a small cell a slanted line could not be told from a straight one.
            if (cell.Estimate is not { Outlier: Sample sample } leaf
                || cell.Sides.Index().Any(side => side.Item.Length < SmallestScanned * leaf.Piece[side.Index].Length))
            {
                continue;
            }

            double[] Beside(double share) => [.. cell.Sides.Select((side, along) =>
                sample.At[along] + Math.CopySign(share * side.Length, side.Middle() - sample.At[along]))];
            double[] one = Beside(NearOutlier), other = Beside(FurtherFromOutlier);
            Interval range = cell.Sides[axis];
            double Line(int k) => range.Lower + range.Length * Math.Clamp((double)k / ScanParts, ScanMargin, 1 - ScanMargin);
            for (int k = 0; k < ScanParts; k++)
                yield return new LinePair(one, other, new Interval(Line(k), Line(k + 1)));
        }
    }

    /// <summary>The same part of two parallel lines, each given by a point on it.</summary>
    private readonly record struct LinePair(double[] One, double[] Other, Interval Part);
}
