namespace Frames;

/// <summary>Every tile made so far. It grows on demand and has no finest level.</summary>
internal sealed class Forest
{
    private readonly List<Tile> tiles = [];

    /// <summary>Plants the roots of the patches, sharing those that coincide.</summary>
    public Forest(IReadOnlyList<Patch> patches)
    {
        Dimension = patches[0].Box.Dimension;
        var known = new Dictionary<(Interval, Interval, Interval), Tile>();
        foreach (Patch patch in patches)
        {
            for (int i = 0; i < patch.Roots.Length; i++)
            {
                PerAxis<long> index = patch.RootIndex(i);
                var sides = new Interval[3];
                for (int axis = 0; axis < Dimension; axis++)
                    sides[axis] = patch.Grids[axis][(int)index[axis]];
                if (!known.TryGetValue((sides[0], sides[1], sides[2]), out Tile? tile))
                {
                    tile = new Tile(tiles.Count, new Root(tiles.Count, new Box(sides.AsSpan(0, Dimension))), null, default);
                    known.Add((sides[0], sides[1], sides[2]), tile);
                    tiles.Add(tile);
                }

                tile.Root.Owners.Add((patch, index));
                patch.Roots[i] = tile;
            }
        }

        RootCount = tiles.Count;
        foreach (Tile tile in tiles)
        {
            IEnumerable<Tile> near = tile.Root.Owners[0].Patch.Neighbours.SelectMany(patch => patch.RootsOverlapping(tile.Root.Box));
            tile.Root.Overlaps.AddRange(near.Where(other => other != tile).Select(other => other.Id).Distinct());
            HasOverlaps |= tile.Root.Overlaps.Count > 0;
        }
    }

    public int Dimension { get; }

    /// <summary>The number of children of a tile.</summary>
    public int Branching => 1 << Dimension;

    public int RootCount { get; }

    public int Count => tiles.Count;

    /// <summary>Whether some patches overlap with grids that do not match.</summary>
    public bool HasOverlaps { get; }

    public Tile this[int id] => tiles[id];

    public Tile Child(Tile tile, int child)
    {
        if (tile.FirstChild == 0)
        {
            tile.FirstChild = tiles.Count;
            for (int sibling = 0; sibling < Branching; sibling++)
            {
                PerAxis<long> index = default;
                for (int axis = 0; axis < Dimension; axis++)
                    index[axis] = 2 * tile.Index[axis] + (sibling >> axis & 1);
                tiles.Add(new Tile(tiles.Count, tile.Root, tile, index));
            }
        }

        return tiles[tile.FirstChild + child];
    }

    /// <summary>The numbers of the parents of a tile and of the tiles that touch it within a patch.</summary>
    public int[] ParentsOfNeighbours(Tile tile)
    {
        if (tile.Parent is null || tile.ParentsOfNeighbours is not null)
            return tile.ParentsOfNeighbours ?? [];

        var found = new List<int>(Branching) { tile.Parent.Id };
        foreach ((Patch patch, PerAxis<long> root) in tile.Root.Owners)
        {
            for (int outwards = 1; outwards < Branching; outwards++)
            {
                PerAxis<long> index = default;
                bool inside = true;
                for (int axis = 0; axis < Dimension; axis++)
                {
                    long step = (outwards >> axis & 1) * (2 * (tile.Index[axis] & 1) - 1);
                    index[axis] = (root[axis] << tile.Parent.Depth) + tile.Parent.Index[axis] + step;
                    inside &= index[axis] >= 0 && index[axis] >> tile.Parent.Depth < patch.Grids[axis].Count;
                }

                if (inside && At(patch, tile.Parent.Depth, index).Id is int id && !found.Contains(id))
                    found.Add(id);
            }
        }

        return tile.ParentsOfNeighbours = [.. found];
    }

    /// <summary>The tile at a position among all those of one depth in a patch.</summary>
    public Tile At(Patch patch, int depth, PerAxis<long> index)
    {
        PerAxis<long> root = default;
        for (int axis = 0; axis < Dimension; axis++)
            root[axis] = index[axis] >> depth;
        Tile tile = patch.RootAt(root);
        for (int bit = depth - 1; bit >= 0; bit--)
            tile = Child(tile, (int)((index[0] >> bit & 1) | (index[1] >> bit & 1) << 1 | (index[2] >> bit & 1) << 2));
        return tile;
    }
}
