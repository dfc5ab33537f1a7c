namespace Frames;

/// <summary>Sorts a block's functions by how they meet the boundary, where the conditions are other than u = 0.</summary>
internal static class BoundarySelection
{
    /// <summary>The boundary runs through a hull, but can only follow the sides of a true patch.</summary>
    public static bool MayMeetBoundary(Patch patch, in PerAxis<AxisBlock> axes)
    {
        bool mayMeet = patch.IsHull;
        foreach (AxisBlock block in axes[..patch.Box.Dimension])
            mayMeet |= block.ReachesAnEnd;
        return mayMeet;
    }

    /// <summary>Whether all functions lie within one of the true patches that hold a root, so that a hull adds none.</summary>
    public static bool LieInOnePatch(in PerAxis<AxisBlock> axes, Patch hull, Root root)
    {
        foreach ((Patch patch, _) in root.Owners)
        {
            bool holdsAll = !patch.IsHull;
            for (int axis = 0; axis < root.Box.Dimension && holdsAll; axis++)
                holdsAll = patch.Box[axis].Contains(axes[axis].Extent.Intersect(hull.Box[axis]));
            if (holdsAll)
                return true;
        }

        return false;
    }

    /// <summary>
    /// The functions of a hull that reach into the domain, but not within any one patch. They lie around re-entrant
    /// corners, where all the patches' own functions vanish.
    /// </summary>
    public static Mask AroundCorners(Support support)
    {
        Mask Reaching(Patch? beyond)
        {
            Mask mask = default;
            foreach ((Tile tile, PerAxis<int> place) in support.Tiles)
            {
                if (beyond?.Holds(tile.Root) != true)
                    mask |= Block.Reaching(support.Axes, place);
            }

            return mask;
        }

        Mask needed = Reaching(beyond: null);
        IEnumerable<Root> roots = support.Tiles.Select(at => at.Tile.Root).Distinct();
        foreach (Patch patch in roots.SelectMany(root => root.Owners).Select(owner => owner.Patch).Distinct())
        {
            if (!patch.IsHull)
                needed &= Reaching(beyond: patch);
        }

        return needed;
    }

    /// <summary>The functions that do not vanish, with the derivatives that are given, on the essential faces.</summary>
    public static Mask OnDirichletBoundary(Support support)
    {
        Mask mask = default;
        foreach ((Tile tile, PerAxis<int> place) in support.Tiles)
        {
            foreach (Face face in tile.Faces)
            {
                if (!face.IsEssential)
                    continue;
                (int axis, bool upper) = face.Side;
                PerAxis<byte> slots = Block.SlotsOn(support.Axes, place);
                slots[axis] &= support.Axes[axis].NotVanishingAt(place[axis], upper, face.FixedDerivatives);
                mask |= Mask.Product(slots);
            }
        }

        return mask;
    }
}
