namespace Frames;

/// <summary>
/// A box in the k-d tree of a connected part of the domain. Above the roots it has no tile, and neither has a leaf
/// outside the domain. In a search, a range whose lower end is not below its upper one runs through the seam.
/// </summary>
internal sealed class TreeNode(TreeNode? parent, PerAxis<Segment> sides)
{
    public readonly PerAxis<Segment> Sides = sides;

    public TreeNode? Parent { get; } = parent;

    /// <summary>The axis along which it is cut, or −1 for a leaf.</summary>
    public int Axis { get; private set; } = -1;

    /// <summary>Where it is cut.</summary>
    public double Position { get; private set; }

    public TreeNode? Lower { get; private set; }

    public TreeNode? Upper { get; private set; }

    public CutTile? Tile { get; set; }

    public bool IsLeaf => Axis < 0;

    private TreeNode Top => Parent?.Top ?? this;

    public void Cut(int axis)
    {
        TreeNode Child(int which)
        {
            PerAxis<Segment> parted = Sides;
            parted[axis] = Sides[axis].Children[which];
            return new TreeNode(this, parted);
        }

        Axis = axis;
        Lower = Child(0);
        Upper = Child(1);
        Position = Lower.Sides[axis].Upper;
    }

    /// <summary>Its own box, widened by a hair so that it meets those that it touches, but along some axes, a bit each.</summary>
    public PerAxis<Interval> Surroundings(int exceptAxes)
    {
        PerAxis<Interval> box = default;
        for (int axis = 0; axis < 3; axis++)
        {
            Segment side = Sides[axis];
            box[axis] = (exceptAxes >> axis & 1) != 0
                ? side.Range
                : new Interval(side.Before(side.Lower), Math.BitIncrement(side.UpperPoint));
        }

        return box;
    }

    /// <summary>Adds the leaves of its tree that have a tile and whose interiors meet a box near it.</summary>
    public void FindLeaves(in PerAxis<Interval> box, List<TreeNode> found)
    {
        if (Wraps(box[0]) || Wraps(box[1]) || Wraps(box[2]))
            Top.CollectThroughSeams(box, found);
        else
            Around(box).Collect(box, found);
    }

    /// <summary>The lowest node above it that holds a box, or else the top.</summary>
    public TreeNode Around(in PerAxis<Interval> box)
    {
        TreeNode node = this;
        while (node.Parent is not null && !node.Holds(box))
            node = node.Parent;
        return node;
    }

    private static bool Wraps(Interval range) => range.Lower >= range.Upper;

    private bool Holds(in PerAxis<Interval> box) =>
        Sides[0].Range.Contains(box[0]) && Sides[1].Range.Contains(box[1]) && Sides[2].Range.Contains(box[2]);

    private void Collect(in PerAxis<Interval> box, List<TreeNode> found)
    {
        TreeNode node = this;
        while (!node.IsLeaf)
        {
            bool reachesBelow = box[node.Axis].Lower < node.Position, reachesAbove = box[node.Axis].Upper > node.Position;
            if (reachesBelow && reachesAbove)
                node.Lower!.Collect(box, found);
            node = reachesAbove ? node.Upper! : node.Lower!;
        }

        if (node.Tile is not null)
            found.Add(node);
    }

    private void CollectThroughSeams(in PerAxis<Interval> box, List<TreeNode> found)
    {
        if (IsLeaf)
        {
            Collect(box, found);
            return;
        }

        Interval range = box[Axis];
        bool Meets(Segment side) =>
            Wraps(range) ? side.Upper > range.Lower || side.Lower < range.Upper : side.Range.Overlaps(range);
        if (Meets(Lower!.Sides[Axis]))
            Lower.CollectThroughSeams(box, found);
        if (Meets(Upper!.Sides[Axis]))
            Upper.CollectThroughSeams(box, found);
    }
}
