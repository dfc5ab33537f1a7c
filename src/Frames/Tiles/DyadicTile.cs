namespace Frames;

/// <summary>A tile of splines: its root, halved as often along each axis as its level and the root's delays say.</summary>
internal sealed class DyadicTile : Tile
{
    /// <summary>Positions within a root must be exact doubles.</summary>
    public const int MaxLevel = 52;

    /// <summary>What splines miss has π radians a cell or more; the estimate doubles a misfit, which covers the rest.</summary>
    private const double RadiansPerCell = 2;

    /// <summary>The position within the root, among the tiles of its level along each axis.</summary>
    public readonly PerAxis<long> Index;

    public DyadicTile(int id, Root root, Tile? parent, PerAxis<long> index)
        : base(id, root, parent, parent is null ? 0 : parent.Level + 1)
    {
        Index = index;
        for (int axis = 0; axis < root.Box.Dimension; axis++)
            SplitAxes |= Level >= root.Delays[axis] ? 1 << axis : 0;
    }

    /// <summary>Remembers <see cref="Forest.ParentsOfNeighbours"/>.</summary>
    public int[]? ParentsOfNeighbours { get; set; }

    public override double Volume => Root.Volume * PowerOfTwo(-Halvings(0) - Halvings(1) - Halvings(2));

    /// <summary>2^exponent, faster than the library's general routine.</summary>
    public static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52);

    public override double Width(int axis) => Root.Box[axis].Length * PowerOfTwo(-Halvings(axis));

    public override bool Touches(Face face) =>
        Index[face.Side.Axis] == (face.Side.Upper ? (1L << Halvings(face.Side.Axis)) - 1 : 0);

    /// <summary>A narrow tile has no knots of its own, so the cell is that of the widest axis.</summary>
    public override double Wavenumber(Side side, int cells) => RadiansPerCell * cells / LargestWidth;

    /// <summary>The child on the upper side along these axes, a bit each.</summary>
    public int ChildOn(int upperSides)
    {
        int child = 0;
        for (int axis = 2; axis >= 0; axis--)
            child = (SplitAxes >> axis & 1) == 0 ? child : 2 * child + (upperSides >> axis & 1);
        return child;
    }

    public override int Locate(Mesh mesh, ReadOnlySpan<double> point, out PerAxis<double> local)
    {
        PerAxis<double> high = default, low = default;
        for (int axis = 0; axis < point.Length; axis++)
            (high[axis], low[axis]) = Fraction(Root.Box[axis], point[axis]);

        int position = Id;
        while (!mesh.IsLeaf(position))
        {
            int split = mesh.SplitAxes(position), child = 0;
            for (int axis = point.Length - 1; axis >= 0; axis--)
            {
                if ((split >> axis & 1) == 0)
                    continue;
                int upper = high[axis] + low[axis] >= 0.5 ? 1 : 0;
                high[axis] = 2 * high[axis] - upper;
                low[axis] = 2 * low[axis];
                child = 2 * child + upper;
            }

            position = mesh.FirstChild(position) + child;
        }

        local = default;
        for (int axis = 0; axis < point.Length; axis++)
            local[axis] = high[axis] + low[axis];
        return position;
    }

    /// <summary>At dyadic fractions, all tiles of a root agree to the last bit.</summary>
    protected override (double High, double Low) Line(int axis, double end)
    {
        Interval side = Root.Box[axis];
        double t = (Index[axis] + end) * PowerOfTwo(-Halvings(axis));
        double a = side.Lower * (1 - t), b = side.Upper * t;

        // Knuth's two-sum gives the round-off in a + b, and fused multiply-adds that in a and in b.
        double sum = a + b, part = sum - a;
        double products = Math.FusedMultiplyAdd(side.Lower, 1 - t, -a) + Math.FusedMultiplyAdd(side.Upper, t, -b);
        return (sum, a - (sum - part) + (b - part) + products);
    }

    /// <summary>How far along a side a coordinate lies, in twice the working precision: each halving uses up a bit.</summary>
    private static (double High, double Low) Fraction(Interval side, double x)
    {
        static (double High, double Low) Difference(double a, double b)
        {
            double high = a - b, part = high - a;
            return (high, a - (high - part) - (b + part));
        }

        (double High, double Low) offset = Difference(x, side.Lower), length = Difference(side.Upper, side.Lower);
        double high = offset.High / length.High;
        return (high, (Math.FusedMultiplyAdd(-high, length.High, offset.High) + offset.Low - high * length.Low) / length.High);
    }

    private int Halvings(int axis) => axis < Root.Box.Dimension ? Math.Max(0, Level - Root.Delays[axis]) : 0;
}
