using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The cells of a mesh's parts: its leaves, and then the boxes of several leaves. Such a box has two halves, along the axis
/// on which the mesh first cuts it. A cell may be the half of several others.
/// </summary>
internal sealed class CellGraph
{
    private readonly Shapes shapes;
    private readonly Func<Tile, int> leafNumber;
    private readonly int leafCount;
    private readonly List<Halves> halves = [];
    private readonly List<int> heights;
    private Dictionary<(Segment, Segment, Segment), int> known = [];

    /// <param name="shapes">The bases along an axis.</param>
    /// <param name="leafCount">The number of leaves.</param>
    /// <param name="leafNumber">The number of each.</param>
    public CellGraph(Shapes shapes, int leafCount, Func<Tile, int> leafNumber)
    {
        this.shapes = shapes;
        this.leafCount = leafCount;
        this.leafNumber = leafNumber;
        heights = [.. new int[leafCount]];
    }

    public int Count => heights.Count;

    /// <summary>The cells of each height above the leaves. Those of one height are independent of each other.</summary>
    public IndexLists Levels { get; private set; } = new(0, []);

    public int LevelCount { get; private set; }

    /// <summary>For each cell, twice the number of each cell that it is a half of, plus 1 if it is the upper.</summary>
    public IndexLists Parents { get; private set; } = new(0, []);

    /// <summary>The halves of a cell that is no leaf.</summary>
    public ref readonly Halves this[int cell] => ref CollectionsMarshal.AsSpan(halves)[cell - leafCount];

    /// <summary>The number of the cell that has a part as a spot, which is made if it is new.</summary>
    public int Find(Part part, Spot spot)
    {
        PerAxis<Segment> sides = default;
        PerAxis<Interval> box = default;
        for (int axis = 0; axis < 3; axis++)
        {
            sides[axis] = part.CellSide(spot, axis);
            box[axis] = sides[axis].Range;
        }

        int inCell = 0;
        while (part.SpotFrom(part.Leaves[inCell]) != spot)
            inCell++;
        return Find(sides, part.Leaves[inCell].Node.Around(box));
    }

    /// <summary>Ends the search for cells.</summary>
    public void Complete()
    {
        LevelCount = heights.Max() + 1;
        Levels = new IndexLists(LevelCount, CollectionsMarshal.AsSpan(heights));
        var children = new int[2 * Count];
        children.AsSpan(0, 2 * leafCount).Fill(-1);
        for (int cell = leafCount; cell < Count; cell++)
        {
            children[2 * cell] = this[cell].Lower.Cell;
            children[2 * cell + 1] = this[cell].Upper.Cell;
        }

        Parents = new IndexLists(Count, children);
        known = [];
    }

    private int Find(PerAxis<Segment> sides, TreeNode node)
    {
        while (!node.IsLeaf && node.Sides[node.Axis] != sides[node.Axis])
            node = sides[node.Axis].Lower < node.Position ? node.Lower! : node.Upper!;
        if (node.IsLeaf)
            return leafNumber(node.Tile!);
        if (known.TryGetValue((sides[0], sides[1], sides[2]), out int cell))
            return cell;

        Half HalfIn(TreeNode child, PerAxis<Segment> parted)
        {
            parted[node.Axis] = child.Sides[node.Axis];
            return new Half(Find(parted, child), new Band(shapes.Transfer(parted[node.Axis]).Shapes));
        }

        var both = new Halves(node.Axis, HalfIn(node.Lower!, sides), HalfIn(node.Upper!, sides));
        halves.Add(both);
        heights.Add(1 + Math.Max(heights[both.Lower.Cell], heights[both.Upper.Cell]));
        return known[(sides[0], sides[1], sides[2])] = Count - 1;
    }

    /// <summary>A half of a cell, and the matrix that takes the cell's shapes to its own.</summary>
    public readonly record struct Half(int Cell, Band Matrix);

    public readonly record struct Halves(int Axis, Half Lower, Half Upper);
}
