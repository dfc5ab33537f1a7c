using System.Numerics;

namespace Frames;

/// <summary>A box with eight modes along each axis: a root, or a child of a tile, which parts it along some axes.</summary>
internal abstract class Tile(int id, Root root, Tile? parent, int level)
{
    /// <summary>Tiles are numbered in the order of their making, roots first.</summary>
    public int Id { get; } = id;

    public Root Root { get; } = root;

    public Tile? Parent { get; } = parent;

    /// <summary>It rises by one wherever the narrowest side is halved.</summary>
    public int Level { get; } = level;

    /// <summary>The first child's number, with its siblings following, x fastest; 0 until they are made.</summary>
    public int FirstChild { get; set; }

    /// <summary>The axes along which its children part it, a bit each.</summary>
    public int SplitAxes { get; protected set; }

    public int ChildCount => 1 << BitOperations.PopCount((uint)SplitAxes);

    public abstract double Volume { get; }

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

    public abstract double Width(int axis);

    public double Area(Side side) => Volume / Width(side.Axis);

    /// <summary>Whether it touches one of its root's faces.</summary>
    public abstract bool Touches(Face face);

    /// <summary>About the wavenumber of what the modes miss of data on one of its sides, given the cells of a tile.</summary>
    public abstract double Wavenumber(Side side, int cells);

    /// <summary>Whether its interior meets that of a box.</summary>
    public bool Overlaps(Box box)
    {
        for (int axis = 0; axis < box.Dimension; axis++)
        {
            if (!Root.Box[axis].Overlaps(box[axis]) || !ToLocal(axis, box[axis]).Overlaps((0, 1)))
                return false;
        }

        return true;
    }

    /// <summary>The range along an axis, rounded to doubles.</summary>
    public Interval Side(int axis) => new(ToGlobal(axis, 0), ToGlobal(axis, 1));

    /// <summary>The coordinate at a fraction of a side.</summary>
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

    /// <summary>
    /// For a root, the position of the leaf of a mesh that holds one of its points, and the point's place there.
    /// </summary>
    public abstract int Locate(Mesh mesh, ReadOnlySpan<double> point, out PerAxis<double> local);

    /// <summary>The lower end (0), the upper end (1) or a place between them, in twice the working precision.</summary>
    protected abstract (double High, double Low) Line(int axis, double end);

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
}
