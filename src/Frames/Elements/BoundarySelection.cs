namespace Frames;

/// <summary>Sorts a block's functions by how they meet the boundary, where the data there are not simply zero.</summary>
internal static class BoundarySelection
{
    /// <summary>
    /// The functions of a hull that reach into the domain, but not within any one patch. They lie around re-entrant
    /// corners, where all the patches' own functions vanish.
    /// </summary>
    public static Mask AroundCorners(PerAxis<AxisBlock> axes, List<(Tile Tile, PerAxis<int> Place)> tiles)
    {
        Mask Reaching(IEnumerable<(Tile Tile, PerAxis<int> Place)> some) =>
            some.Aggregate(default(Mask), (mask, tile) => mask | Block.Reaching(axes, tile.Place));
        Mask needed = Reaching(tiles);
        IEnumerable<Patch> owners = tiles.SelectMany(tile => tile.Tile.Root.Owners).Select(owner => owner.Patch);
        foreach (Patch patch in owners.Where(patch => !patch.IsHull).Distinct())
            needed &= Reaching(tiles.Where(tile => !patch.Box.Contains(tile.Tile.Root.Box)));
        return needed;
    }

    /// <summary>The functions that do not vanish, with the derivatives below an order, where u is given.</summary>
    public static Mask OnDirichletBoundary(PerAxis<AxisBlock> axes, List<(Tile Tile, PerAxis<int> Place)> tiles, int order)
    {
        Mask mask = default;
        foreach ((Tile tile, PerAxis<int> place) in tiles)
        {
            foreach (Side side in tile.Faces.Where(face => face.IsEssential).Select(face => face.Side))
            {
                PerAxis<byte> slots = Block.SlotsOn(axes, place);
                slots[side.Axis] &= axes[side.Axis].NotVanishingAt(place[side.Axis], side.Upper, order);
                mask |= Mask.Product(slots);
            }
        }

        return mask;
    }
}
