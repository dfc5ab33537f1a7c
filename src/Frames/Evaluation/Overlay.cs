namespace Frames;

/// <summary>Cuts the domain into an expansion's pieces, by laying the leaves of all grids over each other.</summary>
internal static class Overlay
{
    /// <summary>Disjoint pieces that fill the domain, or its part in a box.</summary>
    public static IEnumerable<Piece> Pieces(Expansion function, Box? region = null)
    {
        Mesh mesh = function.Mesh;
        foreach (Root root in region is null ? function.Tiling.Forest.Roots : function.RootsOver(region))
        {
            IEnumerable<Box> own = [region is null ? root.Box : root.Box.Intersect(region.Sides)];
            foreach (int earlier in root.Overlaps.Where(other => other < root.Id))
                own = [.. own.SelectMany(box => Cover.Subtract(box, mesh[earlier].Root.Box))];

            Extent[] trees = [.. root.Overlaps.Prepend(root.Id).Select(position => new Extent(mesh, position))];
            var pending = new Stack<(Interval[] Box, Extent[] Tiles)>(own.Select(box => (box.Sides.ToArray(), trees)));
            while (pending.TryPop(out (Interval[] Box, Extent[] Tiles) next))
            {
                Deadline.Check();
                Interval[] box = next.Box;
                var tiles = new List<Extent>();
                foreach (Extent tile in next.Tiles)
                    Narrow(box, mesh, tile, tiles);
                if (FindCut(box, tiles) is not (int axis, double cut))
                {
                    yield return new Piece(function, box, [.. tiles.Select(tile => tile.Position)]);
                    continue;
                }

                Interval[] lower = [.. box], upper = [.. box];
                lower[axis] = box[axis] with { Upper = cut };
                upper[axis] = box[axis] with { Lower = cut };
                Extent[] rest = [.. tiles];
                pending.Push((upper, rest));
                pending.Push((lower, rest));
            }
        }
    }

    /// <summary>Keeps a tile if it meets the box, with its children in its place if it holds the box whole.</summary>
    private static void Narrow(Interval[] box, Mesh mesh, in Extent tile, List<Extent> kept)
    {
        bool holds = true;
        for (int axis = 0; axis < box.Length; axis++)
        {
            if (tile.Sides[axis].Intersect(box[axis]).Length <= 0)
                return;
            holds &= tile.Sides[axis].Contains(box[axis]);
        }

        if (!holds || mesh.IsLeaf(tile.Position))
        {
            kept.Add(tile);
            return;
        }

        for (int child = mesh.FirstChild(tile.Position); child < mesh.EndOfChildren(tile.Position); child++)
            Narrow(box, mesh, new Extent(mesh, child), kept);
    }

    /// <summary>A side that runs through the box, of the widest tile that has one, so that fine lines stay local.</summary>
    private static (int Axis, double At)? FindCut(Interval[] box, List<Extent> tiles)
    {
        (int, double)? cut = null;
        double widest = 0;
        foreach (Extent tile in tiles)
        {
            for (int axis = 0; axis < box.Length; axis++)
            {
                Interval side = tile.Sides[axis];
                if (side.Length > widest && !side.Contains(box[axis]))
                {
                    widest = side.Length;
                    cut = (axis, side.Lower > box[axis].Lower ? side.Lower : side.Upper);
                }
            }
        }

        return cut;
    }

    /// <summary>A tile of the mesh, with its sides worked out once.</summary>
    private readonly struct Extent
    {
        public readonly int Position;
        public readonly PerAxis<Interval> Sides;

        public Extent(Mesh mesh, int position)
        {
            Position = position;
            for (int axis = 0; axis < mesh.Forest.Dimension; axis++)
                Sides[axis] = mesh[position].Side(axis);
        }
    }
}
