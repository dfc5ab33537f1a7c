using Frames.Approximation;

namespace Frames;

/// <summary>A field on boxes that are cut where it jumps along the axes, so that no contrast is too large to be exact.</summary>
internal sealed class Patchwork
{
    /// <summary>
    /// Beyond so many pieces, jumps are left to the piecewise polynomial's own cells. A formula tells where its jumps end,
    /// and memory sets the limit. Those that only a search finds cut the whole domain, and each round samples every piece again.
    /// </summary>
    private const int MostPieces = 500_000, MostPiecesIn3D = 200_000, MostSearchedPieces = 20_000;

    /// <summary>A change below this share of the values on its two sides, or of the field's typical value, is no jump.</summary>
    private const double LeastJump = 1e-9, RoundOff = 1e-12;

    /// <summary>Where a common side of two pieces is sampled. They avoid the simple fractions.</summary>
    private static readonly double[] Fractions = [0.31, 0.77];

    private readonly Field sampled;
    private readonly HashSet<AxisPlane> kinkPlanes = [];
    private readonly List<Facet> jumps = [], kinks = [];

    /// <param name="field">The field.</param>
    /// <param name="pieces">Disjoint boxes on which it is given.</param>
    /// <param name="approximate">Makes its piecewise polynomial on such boxes.</param>
    /// <param name="scan">See <see cref="Frames.Jumps.Planes"/>.</param>
    public Patchwork(Field field, IReadOnlyList<Box> pieces, Func<IReadOnlyList<Box>, PiecewisePolynomial> approximate, bool scan)
    {
        sampled = field;
        List<Box> read = [];
        Pieces = pieces.All(piece => TryCutAtSwitches(piece, read)) ? read : pieces;
        Approximation = approximate(Pieces);

        // A cell shows one jump at a time, so look again in the new pieces.
        while (!IsConstantOnPieces && CutAtFoundJumps(scan) is List<Box> cut && cut.Count > Pieces.Count)
        {
            Pieces = cut;
            Approximation = approximate(cut);
        }

        for (int axis = 0; axis < pieces[0].Dimension; axis++)
            ClassifySides(axis);
        Jumps = [.. jumps];
    }

    public IReadOnlyList<Box> Pieces { get; }

    public PiecewisePolynomial Approximation { get; }

    /// <summary>The largest of its jumps, over its root mean square.</summary>
    public double LargestJump { get; private set; }

    /// <summary>The common sides of pieces on which it jumps.</summary>
    public Facet[] Jumps { get; }

    /// <summary>The other common sides on which it says that it bends.</summary>
    public IReadOnlyList<Facet> Kinks => kinks;

    private bool IsConstantOnPieces => Approximation.Error == 0 && Approximation.Leaves == Pieces.Count;

    private static Interval[] Inside(Box box) => Array.ConvertAll(box.Sides.ToArray(), side => side.Inside());

    private List<Box>? CutAtFoundJumps(bool scan) => Pieces.Count >= MostSearchedPieces
        ? null
        : Frames.Jumps.Cut(Pieces, Frames.Jumps.Planes(sampled, Approximation, scan), MostSearchedPieces);

    /// <summary>Cuts at the switch nearest the middle of the longest axis, so that each reaches only as far as it must.</summary>
    private bool TryCutAtSwitches(Box box, List<Box> pieces)
    {
        Deadline.Check();
        List<AxisPlane> planes = [];
        sampled.AddSwitches(Inside(box), planes);
        planes.RemoveAll(plane => !box[plane.Axis].Inside().Inside().Surrounds(plane.Position));
        if (planes.Count == 0)
        {
            pieces.Add(box);
            return pieces.Count <= (box.Dimension < 3 ? MostPieces : MostPiecesIn3D);
        }

        AxisPlane cut = planes.MinBy(plane => (-box[plane.Axis].Length, Math.Abs(plane.Position - box[plane.Axis].Middle())));
        (int axis, double at) = cut;
        if (cut.IsKink)
            kinkPlanes.Add(new AxisPlane(axis, at));
        return TryCutAtSwitches(box.With(axis, (box[axis].Lower, at)), pieces)
            && TryCutAtSwitches(box.With(axis, (at, box[axis].Upper)), pieces);
    }

    private void ClassifySides(int axis)
    {
        double typical = Math.Sqrt(Approximation.SquaredNorm / Pieces.Sum(piece => piece.Volume));
        Joint[] pairs = [.. Neighbours(axis)];
        var isJump = new bool[pairs.Length];
        foreach (double fraction in sampled.FlatAxis == axis ? [] : Fractions)
        {
            double[] below = Sample(pairs, fraction, pair => pair.Lower[axis].Inside().Upper);
            double[] above = Sample(pairs, fraction, pair => pair.Upper[axis].Inside().Lower);
            for (int i = 0; i < pairs.Length; i++)
            {
                double jump = Math.Abs(above[i] - below[i]);
                isJump[i] |= jump > LeastJump * Math.Abs(above[i] + below[i]) + RoundOff * typical;
                LargestJump = isJump[i] ? Math.Max(LargestJump, jump / typical) : LargestJump;
            }
        }

        bool Varies(Box piece) => sampled.Enclose(Inside(piece)) is not { Length: 0 };
        foreach ((Joint pair, bool doesJump) in pairs.Zip(isJump).Checked())
        {
            if (doesJump)
                jumps.Add(pair.Side);
            else if (kinkPlanes.Contains(pair.Side.Plane) && (Varies(pair.Lower) || Varies(pair.Upper)))
                kinks.Add(pair.Side);
        }
    }

    private IEnumerable<Joint> Neighbours(int axis)
    {
        foreach (Box lower in Pieces)
        {
            double plane = lower[axis].Upper;
            Box beyond = lower.With(axis, (plane, Math.BitIncrement(plane)));
            foreach (Box upper in Approximation.RootsOver(beyond).Select(cell => new Box(cell.Sides)))
                yield return new(lower, upper, new Facet(new AxisPlane(axis, plane), beyond.Intersect(upper.Sides).Sides));
        }
    }

    private double[] Sample(Joint[] pairs, double fraction, Func<Joint, double> across)
    {
        Deadline.Check();
        double[] Along(int axis) => Array.ConvertAll(pairs, pair =>
            axis == pair.Side.Axis ? across(pair) : pair.Side.Extent[axis].Lower + fraction * pair.Side.Extent[axis].Length);
        var values = new double[pairs.Length];
        sampled.Evaluate(Along(0), Along(1), Along(2), values);
        return values;
    }

    /// <summary>Two pieces, and their common side.</summary>
    private readonly record struct Joint(Box Lower, Box Upper, Facet Side);
}
