namespace Frames;

/// <summary>A tile of one polynomial, whose sides are segments. It is cut once, along the one axis that needs it.</summary>
/// <param name="id">Its number.</param>
/// <param name="root">Its root.</param>
/// <param name="parent">Its parent.</param>
/// <param name="sides">Its sides.</param>
/// <param name="unit">The width of level 0.</param>
internal sealed class CutTile(int id, Root root, Tile? parent, PerAxis<Segment> sides, double unit)
    : Tile(id, root, parent, LevelOf(sides, root.Box.Dimension, unit))
{
    /// <summary>
    /// The first bubble beyond the modes swings at 21 radians a tile. The estimate doubles a misfit, and so quadruples this.
    /// </summary>
    private const double RadiansPerTile = 7;

    public readonly PerAxis<Segment> Sides = sides;

    public Box Box => new([.. Enumerable.Range(0, Root.Box.Dimension).Select(axis => Sides[axis].Range)]);

    public override double Volume => Sides[0].Width * Sides[1].Width * Sides[2].Width;

    public override double Width(int axis) => Sides[axis].Width;

    public override bool Touches(Face face) => Sides[face.Side.Axis].End(face.Side.Upper) == face.Side.Of(Root.Box);

    public override double Wavenumber(Side side, int cells)
    {
        IEnumerable<int> along = Enumerable.Range(0, Root.Box.Dimension).Where(axis => axis != side.Axis);
        return RadiansPerTile / along.DefaultIfEmpty(side.Axis).Min(Width);
    }

    /// <summary>Makes its two children.</summary>
    public CutTile[] Cut(int axis, Forest forest)
    {
        SplitAxes = 1 << axis;
        FirstChild = forest.Count;
        return Array.ConvertAll(Sides[axis].Children, segment =>
        {
            PerAxis<Segment> parted = Sides;
            parted[axis] = segment;
            var child = new CutTile(forest.Count, Root, this, parted, unit);
            forest.Add(child);
            return child;
        });
    }

    public override int Locate(Mesh mesh, ReadOnlySpan<double> point, out PerAxis<double> local)
    {
        int position = Id;
        while (!mesh.IsLeaf(position))
        {
            int axis = int.Log2(mesh.SplitAxes(position)), first = mesh.FirstChild(position);
            position = point[axis] < ((CutTile)mesh[first]).Sides[axis].Upper ? first : first + 1;
        }

        local = default;
        for (int axis = 0; axis < point.Length; axis++)
            local[axis] = mesh[position].ToLocal(axis, point[axis]);
        return position;
    }

    protected override (double High, double Low) Line(int axis, double end) =>
        end == 1 ? (Sides[axis].Upper, 0) : (Sides[axis].Lower, end * Sides[axis].Width);

    private static int LevelOf(in PerAxis<Segment> sides, int dimension, double unit)
    {
        double narrowest = unit;
        foreach (Segment side in sides[..dimension])
            narrowest = Math.Min(narrowest, side.Width);
        return (int)Math.Round(Math.Log2(unit / narrowest));
    }
}
