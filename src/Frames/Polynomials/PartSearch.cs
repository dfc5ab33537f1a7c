namespace Frames;

/// <summary>
/// Grows a spot of a leaf until the mesh carries its elements. A leaf that ends at the part widens the support on its side.
/// A leaf that straddles the part, or is longer, makes it a larger part. The search passes through open sides only, so the
/// banks of a slit, and boxes that meet in an edge, have parts of their own.
/// </summary>
/// <param name="leaves">By the number of its tile, each leaf.</param>
internal sealed class PartSearch(List<Leaf> leaves)
{
    private readonly List<TreeNode> near = [];
    private readonly List<Leaf> inside = [];

    private enum Growth
    {
        None,

        /// <summary>The support has a further cell.</summary>
        Spread,
        Wider,

        /// <summary>It has become another part.</summary>
        Larger,
    }

    /// <summary>The part that a spot of a leaf grows into. If it is new, no leaf knows of it yet.</summary>
    public (Part Part, bool IsNew) Grow(Leaf start, Spot spot)
    {
        var part = new Part { PointAxes = spot.PointAxes };
        for (int axis = 0; axis < 3; axis++)
        {
            part.Above[axis] = part.Below[axis] = start.Sides[axis];
            part.At[axis] = spot.IsPoint(axis) ? start.Sides[axis].Point(spot.End(axis) == 1) : 0;
            part.SeamAxes |= spot.IsPoint(axis) && start.Sides[axis].IsSeam(part.At[axis]) ? 1 << axis : 0;
        }

        while (GrowSupport(part, start) is Leaf larger)
        {
            if (Known(part, larger) is Part known)
                return (known, false);
        }

        part.Leaves = [.. inside];
        foreach (Leaf leaf in inside)
        {
            if (Known(part, leaf) is Part known)
                return (known, false);
            if (!part.Touches(leaf))
                continue;
            part.Owner ??= part.IsOwnedBy(leaf) ? leaf : null;
            part.Material = part.Material?.Stiffness >= leaf.Material.Stiffness ? part.Material : leaf.Material;
            part.IsFixed |= part.FixedSideOf(leaf) is not null;
        }

        return (part, true);
    }

    private static Part? Known(Part part, Leaf leaf) =>
        part.IsOwnedBy(leaf) && leaf.Parts[part.SpotFrom(leaf).Number] is { IsStale: false } known ? known : null;

    /// <summary>Takes a leaf that meets the support into account.</summary>
    private static Growth Meet(Part part, Leaf leaf, Spot spot)
    {
        Growth growth = Growth.None;
        for (int axis = 0; axis < 3; axis++)
        {
            Segment side = leaf.Sides[axis];
            if (part.IsPoint(axis) ? side.Surrounds(part.At[axis]) : side.Depth < part.Above[axis]!.Depth)
            {
                part.PointAxes &= ~(1 << axis);
                part.Above[axis] = part.Below[axis] = side;
                part.At[axis] = 0;
                growth = Growth.Larger;
            }

            if (!part.IsPoint(axis) || part.IsApart(leaf, axis) || growth == Growth.Larger)
                continue;
            ref Segment? beside = ref spot.End(axis) == 1 ? ref part.Below[axis] : ref part.Above[axis];
            if (beside is null || side.Depth < beside.Depth)
            {
                beside = side;
                growth = Growth.Wider;
            }

            int beyond = 1 << (spot.UpperEnds ^ 1 << axis);
            if (leaf[spot.Side(axis)] == Wall.Open && (part.Cells & beyond) == 0)
            {
                part.Cells |= beyond;
                growth = growth == Growth.None ? Growth.Spread : growth;
            }
        }

        return growth;
    }

    /// <summary>
    /// Whether a leaf reaches into a cell that the support has so far. One that straddles the part lies in two.
    /// </summary>
    private static bool Reaches(Part part, Leaf leaf, Spot spot)
    {
        int cells = 1 << spot.UpperEnds;
        for (int axis = 0; axis < 3; axis++)
            cells |= part.IsPoint(axis) && leaf.Sides[axis].Surrounds(part.At[axis]) ? cells << (1 << axis) : 0;
        return (cells & part.Cells) != 0;
    }

    /// <summary>Grows the support from no width at all. Returns the leaf that made it another part, if one did.</summary>
    private Leaf? GrowSupport(Part part, Leaf start)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (part.IsPoint(axis))
                part.Above[axis] = part.Below[axis] = null;
        }

        part.Cells = 1 << part.SpotFrom(start).UpperEnds;
        for (bool isWider = true; isWider;)
        {
            near.Clear();
            start.Node.FindLeaves(part.Support(start), near);
            isWider = false;
            for (int cells = 0; cells != part.Cells;)
            {
                cells = part.Cells;
                inside.Clear();
                foreach (TreeNode node in near)
                {
                    Leaf leaf = leaves[node.Tile!.Id];
                    Spot spot = part.SpotFrom(leaf);
                    if (!Reaches(part, leaf, spot))
                        continue;
                    Growth growth = Meet(part, leaf, spot);
                    if (growth == Growth.Larger)
                        return leaf;
                    isWider |= growth == Growth.Wider;
                    inside.Add(leaf);
                }

                cells = inside.Count == near.Count ? part.Cells : cells;
            }

            isWider = isWider && !AreCells(part);
        }

        return null;
    }

    /// <summary>Whether each leaf found is a whole cell, so that the support can hold no other.</summary>
    private bool AreCells(Part part)
    {
        foreach (Leaf leaf in inside)
        {
            Spot spot = part.SpotFrom(leaf);
            for (int axis = 0; axis < 3; axis++)
            {
                if (leaf.Sides[axis] != part.CellSide(spot, axis))
                    return false;
            }
        }

        return inside.Count == int.PopCount(part.Cells);
    }
}
