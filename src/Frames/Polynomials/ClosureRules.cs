namespace Frames;

/// <summary>
/// What a mesh must avoid for its elements to be a good frame. The rules for conditioning were found by experiment: without
/// any one of them, some problems take three to ten times the iterations.
/// </summary>
internal static class ClosureRules
{
    /// <summary>The least thickness of a leaf, and of its neighbour, as a share of the neighbour's longer side.</summary>
    private const double Thin = 0.03, Collar = 0.22;

    /// <summary>The contrast from which a leaf counts as a conductor.</summary>
    private const double Conductor = 4;

    /// <summary>
    /// Whether a neighbour that is longer along an axis would pin a leaf's trace there, although it holds little energy.
    /// </summary>
    public static bool Pins(Leaf neighbour, Leaf leaf, int along, int dimension)
    {
        double length = neighbour.ScaledWidth(along);
        double softness = Math.Min(1, neighbour.Material.Stiffness / leaf.Material.Stiffness);
        for (int across = 0; across < dimension; across++)
        {
            if (neighbour.Sides[across].Range.Overlaps(leaf.Sides[across].Range))
                continue;
            if (softness * neighbour.ScaledWidth(across) < Collar * length || leaf.ScaledWidth(across) < Thin * length)
                return true;
        }

        return false;
    }

    /// <summary>The side of its cells that has to be cut, and its axis, unless a part is sound.</summary>
    /// <param name="part">The part.</param>
    /// <param name="hasData">Whether fixed parts carry Dirichlet data.</param>
    public static (int Axis, Segment Side)? Violation(Part part, bool hasData) =>
        part.Owner is null ? Crossing(part)
        : Intrusion(part) ?? WallInCell(part) ?? (hasData && part.IsFixed ? DataOutOfReach(part) : null);

    /// <summary>A part that no leaf has comes from neighbours that cross, and nearly depends on their own.</summary>
    private static (int, Segment) Crossing(Part part)
    {
        int axis = Enumerable.Range(0, 3).Where(axis => !part.IsPoint(axis) && part.Above[axis] != Segment.Unit)
            .MaxBy(axis => part.Above[axis]!.Width);
        return (axis, part.Above[axis]!);
    }

    /// <summary>Elements that reach into a conductor which they do not touch would have to cancel there.</summary>
    private static (int, Segment)? Intrusion(Part part)
    {
        foreach (Leaf leaf in part.Leaves)
        {
            for (int axis = 0; axis < 3 && leaf.Material.Stiffness > Conductor * part.Material!.Stiffness; axis++)
            {
                if (part.IsApart(leaf, axis))
                    return (axis, part.CellSide(part.SpotFrom(leaf), axis));
            }
        }

        return null;
    }

    /// <summary>
    /// The boundary may run along a cell's sides only, and must be of one kind on each side that holds the part.
    /// </summary>
    private static (int, Segment)? WallInCell(Part part)
    {
        foreach (Leaf leaf in part.Leaves)
        {
            Spot spot = part.SpotFrom(leaf);
            for (int number = 0; number < 6 && leaf.HasWalls; number++)
            {
                var side = new Side(number / 2, number % 2 == 1);
                if (leaf[side] == Wall.Open)
                    continue;
                Segment cell = part.CellSide(spot, side.Axis);
                double plane = leaf.Sides[side.Axis].End(side.Upper);
                if (cell.Surrounds(plane))
                    return (side.Axis, cell);
                if (part.IsPoint(side.Axis) && plane == part.At[side.Axis] && ChangeOfWall(part, leaf, side) is int axis)
                    return (axis, part.CellSide(spot, axis));
            }
        }

        return null;
    }

    /// <summary>An axis along which the wall on a leaf's side gives way to another within its cell.</summary>
    private static int? ChangeOfWall(Part part, Leaf leaf, Side side)
    {
        foreach (Leaf other in part.Leaves)
        {
            if (other[side] == leaf[side] || part.IsApart(other, side.Axis) || part.SpotFrom(other) != part.SpotFrom(leaf))
                continue;
            for (int axis = 0; axis < 3; axis++)
            {
                if (!other.Sides[axis].Range.Overlaps(leaf.Sides[axis].Range))
                    return axis;
            }
        }

        return null;
    }

    /// <summary>A fixed part reads its data off a leaf that has it on the Dirichlet boundary.</summary>
    private static (int, Segment)? DataOutOfReach(Part part)
    {
        Leaf[] fixedLeaves = Array.FindAll(part.Leaves, leaf => part.FixedSideOf(leaf) is not null);
        if (Array.Exists(fixedLeaves, part.IsOwnedBy))
            return null;
        int axis = Enumerable.Range(0, 3).First(axis => !part.IsPoint(axis) && fixedLeaves[0].Sides[axis] != part.Above[axis]);
        return (axis, part.Above[axis]!);
    }
}
