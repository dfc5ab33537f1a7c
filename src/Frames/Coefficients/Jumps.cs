using Frames.Approximation;

namespace Frames;

/// <summary>Finds where a field jumps, guided by the cells of its piecewise polynomial, which crowd around such places.</summary>
internal static class Jumps
{
    /// <summary>Beyond so many lines along an axis, a grid through all of them would cost more than it saves.</summary>
    private static int MostLines(int dimension) => dimension == 1 ? 2000 : 100;

    /// <summary>The axis-parallel planes on which the field jumps, at least in part.</summary>
    /// <param name="field">The field.</param>
    /// <param name="approximation">Its piecewise polynomial.</param>
    /// <param name="scan">Whether to look for several jumps in a cell too, as in an array of small inclusions.</param>
    public static IEnumerable<AxisPlane> Planes(Field field, PiecewisePolynomial approximation, bool scan = false) =>
        Enumerable.Range(0, approximation.Roots[0].Sides.Length).SelectMany(axis =>
        {
            int most = MostLines(approximation.Roots[0].Sides.Length);
            double[] lines = [.. Points(field, approximation, axis)
                .Concat(scan ? OnPlanes(field, axis, Floor(approximation, 0), Scan(approximation, axis)) : [])
                .Select(point => point[axis]).Distinct().Take(most + 1)];
            return lines.Length > most ? [] : lines.Select(position => new AxisPlane(axis, position));
        });

    /// <summary>Cuts boxes along the planes that run through them, but leaves no slivers.</summary>
    public static List<Box> Cut(IReadOnlyList<Box> boxes, IEnumerable<AxisPlane> planes)
    {
        static Box[] Parts(Box box, int axis, double at) =>
            Math.Min(at - box[axis].Lower, box[axis].Upper - at) > 1e-9 * box[axis].Length
                ? [box.With(axis, (box[axis].Lower, at)), box.With(axis, (at, box[axis].Upper))]
                : [box];
        return planes.Aggregate(
            boxes.ToList(), (parts, plane) => [.. parts.SelectMany(box => Parts(box, plane.Axis, plane.Position))]);
    }

    /// <summary>
    /// Points on those planes where it jumps by more than the round-off in values of its own size, or of a given one.
    /// </summary>
    public static IEnumerable<double[]> Points(Field field, PiecewisePolynomial approximation, int axis, double size = 0)
    {
        double floor = Floor(approximation, size);
        bool IsInside(double[] point) => approximation.Roots.Any(root =>
            root.Sides[axis].Surrounds(point[axis]) && root.Sides.Zip(point).All(pair => pair.First.Surrounds(pair.Second)));

        return OnPlanes(field, axis, floor, approximation.Cells.SelectMany(cell =>
        {
            // The search reaches just into the next cell.
            double[] Through(double t) => [.. cell.Sides.Select(side => side.Lower + t * side.Length)];
            (double[] one, double[] other, Interval side) = (Through(0.31), Through(0.77), cell.Sides[axis]);
            double margin = Math.Max(1e-9 * side.Length, 1e-15 * Math.Abs(side.Upper));
            double[] beyond = [.. one];
            beyond[axis] = side.Upper + margin;
            Interval[] parts = [new(side.Lower + margin, side.Upper - margin), new(side.Upper - margin, side.Upper + 2 * margin)];
            return parts.Where(part => part.Length > 0 && (part.Upper < side.Upper || IsInside(beyond)))
                .Select(part => (one, other, part));
        }));
    }

    /// <summary>The jumps that two parallel lines meet at the same place, which tells a plane from a curved surface.</summary>
    private static IEnumerable<double[]> OnPlanes(
        Field field, int axis, double floor, IEnumerable<(double[] One, double[] Other, Interval Part)> pairs)
    {
        var bisection = new Bisection(field, axis, floor);
        foreach ((double[] One, double[] Other, Interval Part)[] batch in pairs.Chunk(Bisection.Batch))
        {
            double?[] first = bisection.Locate([.. batch.Select(pair => (pair.One, pair.Part))]);
            int[] hits = [.. Enumerable.Range(0, batch.Length).Where(i => first[i] is not null)];
            double?[] second = bisection.Locate([.. hits.Select(i => (batch[i].Other, batch[i].Part))]);
            foreach (int i in hits.Where((i, hit) => second[hit] == first[i]))
                yield return [.. batch[i].One.Select((x, along) => along == axis ? first[i]!.Value : x)];
        }
    }

    private static double Floor(PiecewisePolynomial approximation, double size) => 1e-12
        * Math.Max(size, Math.Sqrt(approximation.SquaredNorm / approximation.Roots.Sum(root => new Box(root.Sides).Volume)));

    /// <summary>Lines that search the rough cells piece by piece, through the sample that stands out most.</summary>
    private static IEnumerable<(double[] One, double[] Other, Interval Part)> Scan(PiecewisePolynomial approximation, int axis)
    {
        const int Parts = 23;
        foreach (PolynomialCell cell in approximation.Cells)
        {
            // In a small cell a slanted line could not be told from a straight one.
            if (cell.Estimate is not { Outlier: Sample sample } leaf
                || cell.Sides.Index().Any(side => side.Item.Length < 1e-4 * leaf.Piece[side.Index].Length))
            {
                continue;
            }

            double[] Beside(double share) => [.. cell.Sides.Select((side, along) =>
                sample.At[along] + Math.CopySign(share * side.Length, side.Middle() - sample.At[along]))];
            (double[] one, double[] other, Interval range) = (Beside(1e-3), Beside(1e-2), cell.Sides[axis]);
            double Line(int k) => range.Lower + range.Length * Math.Clamp((double)k / Parts, 1e-7, 1 - 1e-7);
            for (int k = 0; k < Parts; k++)
                yield return (one, other, new Interval(Line(k), Line(k + 1)));
        }
    }
}
