namespace Frames;

/// <summary>
/// No function of finite energy has boundary values that jump, be it within a face or where two meet. For a plate the
/// same holds of the gradient.
/// </summary>
internal static class DirichletContinuity
{
    /// <summary>The shares of their typical size by which values, and slopes, must differ to count as a jump.</summary>
    private const double ValueJump = 1e-6, SlopeJump = 1e-3;

    /// <summary>A limit is sampled at these two distances from a corner, as shares of the root.</summary>
    private const double Nearest = 1e-14, Nearby = 1e-12;

    /// <summary>The two steps of a difference quotient, likewise.</summary>
    private const double FineStep = 1e-8, CoarseStep = 1e-6;

    /// <summary>Two such samples tell a limit if they agree to this share of the typical size.</summary>
    private const double SettledValue = 1e-8, SettledSlope = 1e-4;

    /// <summary>A point within this share of a side from its end counts as that end.</summary>
    private const double AtEnd = 1e-9;

    /// <summary>The least relative step that surely changes a coordinate.</summary>
    private const double RoundOff = 1e-15;

    /// <exception cref="ProblemException">The data jump.</exception>
    public static void Require(Forest forest, BoundaryData data)
    {
        (Root Root, Face Face)[] sides =
            [.. from root in forest.Roots from face in root.Faces where face.IsEssential select (root, face)];
        if (sides.Length == 0 || forest.Dimension == 1)
            return;
        double size = sides.Max(side => data[side.Face][0].Size);
        bool isPlate = data[sides[0].Face].Length == 2;
        double slope = isPlate ? sides.Max(side => Math.Max(data[side.Face][1].Size, size / side.Root.Box.ShortestSide)) : 0;
        if (size + slope > 0)
        {
            foreach ((Root root, Face face) in sides)
                RequireAtCorners(data, root, face, size, slope);
        }

        foreach ((Root root, Face face) in sides.DistinctBy(side => side.Face))
            RequireWithin(data, root, face, size, slope);
    }

    /// <summary>Compares the limits from all faces that meet at each corner of a root's side.</summary>
    private static void RequireAtCorners(BoundaryData data, Root start, Face own, double size, double slope)
    {
        bool isPlate = data[own].Length == 2;
        foreach (double[] corner in Corners(start.Box, own.Side))
        {
            (Root Root, Face Face, double[] At)[] others = [.. FacesAround(start, corner)];
            bool Differs(Func<Root, Face, double[], double> limit, double by)
            {
                double here = limit(start, own, corner);
                return others.Any(other => Math.Abs(limit(other.Root, other.Face, other.At) - here) > by);
            }

            bool SlopeDiffers(int axis) =>
                Differs((root, face, at) => Slope(root, face, data[face], at, axis), SlopeJump * slope);
            if (Differs((root, face, at) => Limit(root, data[face][0], at), ValueJump * size))
                throw Jump(0, corner);
            if (isPlate && Enumerable.Range(0, corner.Length).Any(SlopeDiffers))
                throw Jump(1, corner);
        }
    }

    /// <summary>Searches a face between the ends of its roots. An end may be the mouth of a slit, where data may jump.</summary>
    private static void RequireWithin(BoundaryData data, Root root, Face face, double size, double slope)
    {
        foreach ((int derivative, Coefficient given) in data[face].Index().Where(given => given.Item.Constant is null))
        {
            double scale = derivative == 0 ? size : slope;
            IEnumerable<double[]> Within(int axis) => Jumps.Points(given.Field, given.Approximation, axis, scale)
                .Where(point => given.Pieces.Any(piece => Surrounds(piece, point, axis)));
            if (Enumerable.Range(0, root.Box.Dimension).SelectMany(Within).FirstOrDefault() is double[] point)
            {
                point[face.Side.Axis] = face.Side.Of(root.Box);
                throw Jump(derivative, point);
            }
        }
    }

    /// <summary>Whether a box holds a point, and not just at one of its ends along an axis.</summary>
    private static bool Surrounds(Box box, double[] point, int axis) => point.Index().All(x =>
        Math.Min(x.Item - box[x.Index].Lower, box[x.Index].Upper - x.Item) >= (x.Index == axis ? AtEnd * box[axis].Length : 0));

    private static ProblemException Jump(int derivative, double[] point) => new(
        (derivative == 0 ? "the Dirichlet data jump" : "the gradient that 'dirichlet' and 'slope' give jumps")
        + $" at {Words.Point(point)}, so the solution would have infinite energy; join the two sides by a steep ramp");

    private static IEnumerable<double[]> Corners(Box box, Side side) => Enumerable.Range(0, 1 << box.Dimension)
        .Select(corner => box.Sides.ToArray()
            .Select((range, axis) => (corner >> axis & 1) == 1 ? range.Upper : range.Lower)
            .ToArray())
        .Where(point => point[side.Axis] == side.Of(box));

    /// <summary>The point at a share of a root's size from one of its corners.</summary>
    private static double[] Near(Root root, double[] corner, double share) => [.. corner.Select((x, axis) =>
        x + (x == root.Box[axis].Lower ? 1 : -1) * Math.Max(share * root.Box[axis].Length, RoundOff * Math.Abs(x)))];

    /// <summary>The data's limit at a corner from within a root, or NaN if they approach it too slowly to tell.</summary>
    private static double Limit(Root root, Coefficient data, double[] corner)
    {
        double nearest = data.Field.ValueAt(Near(root, corner, Nearest));
        double nearby = data.Field.ValueAt(Near(root, corner, Nearby));
        return Math.Abs(nearest - nearby) <= SettledValue * data.Size ? nearest : double.NaN;
    }

    /// <summary>
    /// Likewise a plate's derivative along an axis: the slope across the face, and along it a difference quotient.
    /// </summary>
    private static double Slope(Root root, Face face, Coefficient[] data, double[] corner, int axis)
    {
        if (axis == face.Side.Axis)
            return face.Side.Sign * Limit(root, data[1], corner);
        double Quotient(double share)
        {
            double[] from = Near(root, corner, Nearest), to = [.. from];
            to[axis] = Near(root, corner, share)[axis];
            return (data[0].Field.ValueAt(to) - data[0].Field.ValueAt(from)) / (to[axis] - from[axis]);
        }

        double fine = Quotient(FineStep), coarse = Quotient(CoarseStep);
        return Math.Abs(fine - coarse) <= SettledSlope * data[0].Size / root.Box[axis].Length ? fine : double.NaN;
    }

    /// <summary>
    /// The Dirichlet faces that meet at a corner, not counting those beyond a slit, and its coordinates there. Those change
    /// through a seam.
    /// </summary>
    private static IEnumerable<(Root Root, Face Face, double[] At)> FacesAround(Root start, double[] corner)
    {
        List<(Root Root, double[] At)> around = [(start, corner)];
        for (int i = 0; i < around.Count; i++)
        {
            (Root root, double[] at) = around[i];
            foreach (Side side in Side.All(at.Length).Where(side => side.Of(root.Box) == at[side.Axis]))
            {
                foreach (Root next in root.Neighbours(side))
                {
                    double[] there = [.. at];
                    there[side.Axis] = (side with { Upper = !side.Upper }).Of(next.Box);
                    bool touches = there.Index().All(x => Cover.Reaches(next.Box[x.Index], x.Item));
                    if (touches && !around.Exists(known => known.Root == next && known.At.SequenceEqual(there)))
                        around.Add((next, there));
                }

                if (root.Faces.Find(face => face.Side == side) is { IsEssential: true } face)
                    yield return (root, face, at);
            }
        }
    }
}
