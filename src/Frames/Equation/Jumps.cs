using System.Globalization;
using Frames.Sources;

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
    public static IEnumerable<Crease> Planes(Field field, PiecewisePolynomial approximation, bool scan = false) =>
        Enumerable.Range(0, approximation.Roots[0].Sides.Length).SelectMany(axis =>
        {
            int most = MostLines(approximation.Roots[0].Sides.Length);
            double[] lines = [.. Points(field, approximation, axis).Select(point => point[axis])
                .Concat(scan ? Scan(field, approximation, axis) : []).Distinct().Take(most + 1)];
            return lines.Length > most ? [] : lines.Select(position => new Crease(axis, position));
        });

    /// <summary>Cuts boxes along the planes that run through them, but leaves no slivers.</summary>
    public static List<Box> Cut(IReadOnlyList<Box> boxes, IEnumerable<Crease> planes)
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

        foreach (PolynomialCell cell in approximation.Cells)
        {
            // Two lines through the cell tell a plane from a curved surface. The search reaches just into the next cell.
            double[] Through(double t) => [.. cell.Sides.Select(side => side.Lower + t * side.Length)];
            (double[] one, double[] other, Interval side) = (Through(0.31), Through(0.77), cell.Sides[axis]);
            double margin = Math.Max(1e-9 * side.Length, 1e-15 * Math.Abs(side.Upper));
            double[] beyond = [.. one];
            beyond[axis] = side.Upper + margin;
            Interval[] parts = [new(side.Lower + margin, side.Upper - margin), new(side.Upper - margin, side.Upper + 2 * margin)];
            foreach (Interval part in parts.Where(part => part.Length > 0 && (part.Upper < side.Upper || IsInside(beyond))))
            {
                if (Locate(field, one, axis, part, floor) is double at && Locate(field, other, axis, part, floor) == at)
                    yield return [.. one.Select((x, along) => along == axis ? at : x)];
            }
        }
    }

    private static double Floor(PiecewisePolynomial approximation, double size) => 1e-12
        * Math.Max(size, Math.Sqrt(approximation.SquaredNorm / approximation.Roots.Sum(root => new Box(root.Sides).Volume)));

    /// <summary>Searches the rough cells piece by piece, along a line through the sample that stands out most.</summary>
    private static IEnumerable<double> Scan(Field field, PiecewisePolynomial approximation, int axis)
    {
        const int Parts = 23;
        double floor = Floor(approximation, 0);
        foreach (PolynomialCell cell in approximation.Cells)
        {
            // In a small cell a slanted line could not be told from a straight one.
            if (cell.Leaf is not { Outlier: Sample sample } leaf
                || cell.Sides.Index().Any(side => side.Item.Length < 1e-4 * leaf.Piece[side.Index].Length))
            {
                continue;
            }

            double[] Beside(double share) => [.. cell.Sides.Select((side, along) =>
                sample.At[along] + Math.CopySign(share * side.Length, side.Middle() - sample.At[along]))];
            (double[] one, double[] other, Interval range) = (Beside(1e-3), Beside(1e-2), cell.Sides[axis]);
            double Line(int k) => range.Lower + range.Length * Math.Clamp((double)k / Parts, 1e-7, 1 - 1e-7);
            for (int k = 0; k < Parts; k++)
            {
                var part = new Interval(Line(k), Line(k + 1));
                if (Locate(field, one, axis, part, floor) is double at && Locate(field, other, axis, part, floor) == at)
                    yield return at;
            }
        }
    }

    /// <summary>Where on a line through a point the field jumps, by bisection towards the larger change.</summary>
    private static double? Locate(Field field, double[] point, int axis, Interval part, double floor)
    {
        double[] probe = [.. point];
        double At(double x)
        {
            probe[axis] = x;
            return field.ValueAt(probe);
        }

        (double a, double b) = part;
        (double atA, double atB) = (At(a), At(b));
        double noise = floor + 1e-9 * Math.Max(Math.Abs(atA), Math.Abs(atB)), earlier = 0;
        for (int step = 1; (a + b) / 2 is var middle && a < middle && middle < b && b - a > 1e-20 * part.Length; step++)
        {
            double value = At(middle);
            if (Math.Abs(value - atA) > Math.Abs(atB - value))
                (b, atB) = (middle, value);
            else
                (a, atA) = (middle, value);

            // A continuous change, however steep, keeps shrinking with the interval.
            double change = Math.Abs(atB - atA);
            bool shrinks = step % 8 == 0 && step > 24 && Math.Abs(change - earlier) > 0.05 * change;
            if (!(change > noise && double.IsFinite(change)) || shrinks)
                return null;
            earlier = step % 8 == 0 ? change : earlier;
        }

        // Beside a singularity a continuous field also changes from one double to the next, but then it keeps changing.
        // A jump may come in two halves, as that of sign(x) does.
        double margin = 16 * (b - a), around = At(Math.Min(b + margin, part.Upper)) - At(Math.Max(a - margin, part.Lower));
        if (b - a >= part.Length || !(Math.Abs(around) <= 2.5 * Math.Abs(atB - atA)))
            return null;

        // Of the numbers that round-off leaves open, the user most likely wrote the shortest.
        double round = a <= 0 && 0 <= b
            ? 0
            : double.Parse(a.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Abs(round - a) <= 4 * (b - a) ? round : b;
    }
}
