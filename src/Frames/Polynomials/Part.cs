namespace Frames;

/// <summary>
/// A face, an edge or a vertex of the mesh, with a support on which its elements are polynomials on every leaf.
/// The support is up to eight <i>cells</i>: boxes that have the part as a <see cref="Spot"/>.
/// </summary>
internal sealed class Part
{
    /// <summary>
    /// Along each axis, the side of the cells that lie above the part and below it. Both are the part's own side where it is
    /// no point, and one is null where there are no such cells.
    /// </summary>
    public PerAxis<Segment?> Above, Below;

    /// <summary>Its coordinates along the axes where it is a point; see <see cref="Segment.UpperPoint"/>.</summary>
    public PerAxis<double> At;

    /// <summary>Those axes, a bit each.</summary>
    public int PointAxes { get; set; }

    /// <summary>Those of them along which it lies on the seam, so that its cells are at both ends of the axis.</summary>
    public int SeamAxes { get; set; }

    /// <summary>Its cells: a bit for the <see cref="Spot.UpperEnds"/> of each.</summary>
    public int Cells { get; set; }

    /// <summary>The leaves in its support.</summary>
    public Leaf[] Leaves { get; set; } = [];

    /// <summary>A leaf that has it as a face, an edge or a vertex. In a closed mesh there is one.</summary>
    public Leaf? Owner { get; set; }

    /// <summary>The equation in the stiffest leaf that touches it.</summary>
    public Material? Material { get; set; }

    /// <summary>Whether it lies where u is given.</summary>
    public bool IsFixed { get; set; }

    /// <summary>Whether one of its leaves has been cut since.</summary>
    public bool IsStale { get; set; }

    public bool IsPoint(int axis) => (PointAxes >> axis & 1) != 0;

    /// <summary>The side of the cell that has it as a spot.</summary>
    public Segment CellSide(Spot spot, int axis) => (spot.End(axis) == 1 ? Below[axis] : Above[axis])!;

    /// <summary>Which spot it is of the cell that holds a leaf.</summary>
    public Spot SpotFrom(Leaf leaf)
    {
        int below = leaf.Sides[0].Upper <= At[0] ? 1 : 0;
        below |= leaf.Sides[1].Upper <= At[1] ? 2 : 0;
        below |= leaf.Sides[2].Upper <= At[2] ? 4 : 0;
        return new Spot(PointAxes, (below & PointAxes) | (SeamAxes & leaf.BeforeSeams));
    }

    /// <summary>Whether a leaf of its support lies away from it along an axis.</summary>
    public bool IsApart(Leaf leaf, int axis) =>
        IsPoint(axis) && leaf.Sides[axis].Lower != At[axis] && leaf.Sides[axis].UpperPoint != At[axis];

    public bool Touches(Leaf leaf) => !IsApart(leaf, 0) && !IsApart(leaf, 1) && !IsApart(leaf, 2);

    public bool IsOwnedBy(Leaf leaf)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (IsPoint(axis) ? IsApart(leaf, axis) : leaf.Sides[axis] != Above[axis])
                return false;
        }

        return true;
    }

    /// <summary>The side of a leaf on which it lies and u is given, if there is one.</summary>
    public Side? FixedSideOf(Leaf leaf)
    {
        Spot spot = SpotFrom(leaf);
        for (int axis = 0; axis < 3 && leaf.HasWalls && Touches(leaf); axis++)
        {
            if (IsPoint(axis) && leaf[spot.Side(axis)] == Wall.Fixed)
                return spot.Side(axis);
        }

        return null;
    }

    /// <summary>
    /// The box around its cells, as a <see cref="TreeNode"/> searches it. Where it has none on one side, that reaches a hair
    /// beyond it.
    /// </summary>
    /// <param name="near">Any leaf of its tree.</param>
    public PerAxis<Interval> Support(Leaf near)
    {
        PerAxis<Interval> box = default;
        for (int axis = 0; axis < 3; axis++)
        {
            double lower = Below[axis]?.Lower ?? near.Sides[axis].Before(At[axis]);
            box[axis] = (lower, Above[axis]?.Upper ?? Math.BitIncrement(At[axis]));
        }

        return box;
    }
}
