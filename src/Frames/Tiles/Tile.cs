using System.Numerics;

namespace Frames;

/// <summary>A box of a few cells along each axis: a root, or a child of a tile, which halves it along some or all axes.</summary>
internal sealed class Tile(int id, Root root, Tile? parent, PerAxis<long> index)
{
    /// <summary>Positions within a root must be exact doubles.</summary>
    public const int MaxLevel = 52;

    /// <summary>The position within the root, among the tiles of its level along each axis.</summary>
    public readonly PerAxis<long> Index = index;

    /// <summary>Tiles are numbered in the order of their making, roots first.</summary>
    public int Id { get; } = id;

    public Root Root { get; } = root;

    public Tile? Parent { get; } = parent;

    /// <summary>The splits that lead to it from its root.</summary>
    public int Level { get; } = parent is null ? 0 : parent.Level + 1;

    /// <summary>The first child's number, with its siblings following, x fastest; 0 until they are made.</summary>
    public int FirstChild { get; set; }

    /// <summary>Remembers <see cref="Forest.ParentsOfNeighbours"/>.</summary>
    public int[]? ParentsOfNeighbours { get; set; }

    /// <summary>The axes along which its children are halves, a bit each.</summary>
    public int SplitAxes { get; } = SplitAxesAt(root, parent is null ? 0 : parent.Level + 1);

    public int ChildCount => 1 << BitOperations.PopCount((uint)SplitAxes);

    public double Volume => Root.Volume * PowerOfTwo(-Halvings(0) - Halvings(1) - Halvings(2));

    /// <summary>Those of its root's faces that it touches.</summary>
    public Face[] Faces
    {
        get
        {
            // Few tiles touch a face, and the others should cost no allocation.
            Face[] touched = [];
            foreach (Face face in Root.Faces)
                touched = Touches(face) ? [.. touched, face] : touched;
            return touched;
        }
    }

    public bool TouchesEssentialFace
    {
        get
        {
            foreach (Face face in Root.Faces)
            {
                if (face.IsEssential && Touches(face))
                    return true;
            }

            return false;
        }
    }

    public double LargestWidth => Enumerable.Range(0, Root.Box.Dimension).Max(Width);

    /// <summary>2^exponent, faster than the library's general routine.</summary>
    public static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52);

    public double Width(int axis) => Root.Box[axis].Length * PowerOfTwo(-Halvings(axis));

    public double Area(Side side) => Volume / Width(side.Axis);

    /// <summary>Whether it touches one of its root's faces.</summary>
    public bool Touches(Face face) => Index[face.Side.Axis] == (face.Side.Upper ? (1L << Halvings(face.Side.Axis)) - 1 : 0);

    /// <summary>The child on the upper side along these axes, a bit each.</summary>
    public int ChildOn(int upperSides)
    {
        int child = 0;
        for (int axis = 2; axis >= 0; axis--)
            child = (SplitAxes >> axis & 1) == 0 ? child : 2 * child + (upperSides >> axis & 1);
        return child;
    }

    /// <summary>The range along an axis, rounded to doubles.</summary>
    public Interval Side(int axis) => new(ToGlobal(axis, 0), ToGlobal(axis, 1));

    /// <summary>The coordinate at a fraction of a side. At dyadic fractions, all tiles of a root agree to the last bit.</summary>
    public double ToGlobal(int axis, double local)
    {
        (double high, double low) = Line(axis, local);
        return high + low;
    }

    /// <summary>A coordinate in the units in which this tile is [0, 1].</summary>
    public double ToLocal(int axis, double x) => ToLocal(axis, (x, 0));

    public Interval ToLocal(int axis, Interval side) => new(ToLocal(axis, side.Lower), ToLocal(axis, side.Upper));

    /// <summary>
    /// Another tile's side in those units, accurate even where both are far narrower than the spacing of doubles.
    /// </summary>
    public Interval ToLocal(int axis, Tile other) => new(ToLocal(axis, other.Line(axis, 0)), ToLocal(axis, other.Line(axis, 1)));

    private static int SplitAxesAt(Root root, int level)
    {
        int axes = 0;
        for (int axis = 0; axis < root.Box.Dimension; axis++)
            axes |= level >= root.Delays[axis] ? 1 << axis : 0;
        return axes;
    }

    private int Halvings(int axis) => axis < Root.Box.Dimension ? Math.Max(0, Level - Root.Delays[axis]) : 0;

    private double ToLocal(int axis, (double High, double Low) x)
    {
        // Measuring from the nearer end makes both ends exact.
        double FromEnd(int end)
        {
            (double high, double low) = Line(axis, end);
            return end + (x.High - high + (x.Low - low)) / Width(axis);
        }

        double local = FromEnd(0);
        return local > 0.5 ? FromEnd(1) : local;
    }

    /// <summary>The lower end (0), the upper end (1) or a place between them, in twice the working precision.</summary>
    private (double High, double Low) Line(int axis, double end)
    {
        Interval side = Root.Box[axis];
        double t = (Index[axis] + end) * PowerOfTwo(-Halvings(axis));
        double a = side.Lower * (1 - t), b = side.Upper * t;

        // Knuth's two-sum gives the round-off in a + b, and fused multiply-adds that in a and in b.
        double sum = a + b, part = sum - a;
        double products = Math.FusedMultiplyAdd(side.Lower, 1 - t, -a) + Math.FusedMultiplyAdd(side.Upper, t, -b);
        return (sum, a - (sum - part) + (b - part) + products);
    }
}
