namespace Frames;

/// <summary>Every tile made so far. It grows on demand and has no finest level.</summary>
internal sealed class Forest
{
    private readonly List<Tile> tiles = [];

    /// <summary>Makes the roots of the patches, sharing those that coincide.</summary>
    public Forest(IReadOnlyList<Patch> patches, bool matching, Func<Root, Tile> makeRoot)
    {
        Dimension = patches[0].Box.Dimension;
        var known = new Dictionary<(Interval, Interval, Interval), Tile>();
        foreach (Patch patch in patches)
        {
            for (int i = 0; i < patch.Roots.Length; i++)
            {
                Deadline.Check();
                PerAxis<long> index = patch.RootIndex(i);
                var sides = new Interval[3];
                PerAxis<int> delays = default;
                for (int axis = 0; axis < Dimension; axis++)
                {
                    AxisRoot along = patch.Grids[axis][(int)index[axis]];
                    sides[axis] = along.Origin;
                    delays[axis] = along.Delay;
                }

                if (!known.TryGetValue((sides[0], sides[1], sides[2]), out Tile? tile))
                {
                    if (patch.IsHull)
                        continue;
                    var box = new Box(sides.AsSpan(0, Dimension));
                    tile = makeRoot(new Root(tiles.Count, box, delays));
                    known.Add((sides[0], sides[1], sides[2]), tile);
                    tiles.Add(tile);
                }

                if (patch.IsHull && tile.Root.Component != patch.Component)
                    continue;
                tile.Root.Owners.Add((patch, index));
                patch.Roots[i] = tile;
            }
        }

        RootCount = tiles.Count;
        foreach (Tile tile in matching ? [] : tiles)
        {
            Deadline.Check();
            IEnumerable<Tile> near =
                tile.Root.Owners[0].Patch.Neighbours.SelectMany(other => other.Patch.RootsOverlapping(tile.Root.Box));
            tile.Root.Overlaps.AddRange(near.Where(other => other != tile).Select(other => other.Id).Distinct());
            HasOverlaps |= tile.Root.Overlaps.Count > 0;
        }
    }

    public int Dimension { get; }

    public int RootCount { get; }

    public int Count => tiles.Count;

    /// <summary>Whether some patches overlap with grids that do not match.</summary>
    public bool HasOverlaps { get; }

    public IEnumerable<Root> Roots => tiles.Take(RootCount).Select(tile => tile.Root);

    public Tile this[int id] => tiles[id];

    /// <summary>Takes in a tile whose number is <see cref="Count"/>.</summary>
    public void Add(Tile tile) => tiles.Add(tile);

    /// <summary>A dyadic tile's children are made when first asked for.</summary>
    public Tile Child(Tile tile, int child)
    {
        if (tile.FirstChild == 0)
        {
            tile.FirstChild = tiles.Count;
            for (int upperSides = 0; upperSides <= tile.SplitAxes; upperSides++)
            {
                PerAxis<long> index = default;
                for (int axis = 0; axis < Dimension; axis++)
                    index[axis] = 2 * ((DyadicTile)tile).Index[axis] + (upperSides >> axis & 1);
                if ((upperSides & ~tile.SplitAxes) == 0)
                    tiles.Add(new DyadicTile(tiles.Count, tile.Root, tile, index));
            }
        }

        return tiles[tile.FirstChild + child];
    }

    /// <summary>The numbers of the parents of a tile and of the tiles that touch it within a patch.</summary>
    public int[] ParentsOfNeighbours(Tile of)
    {
        var tile = (DyadicTile)of;
        if (tile.Parent is null || tile.ParentsOfNeighbours is not null)
            return tile.ParentsOfNeighbours ?? [];

        var found = new List<int>();
        foreach ((Patch patch, PerAxis<long> root) in tile.Root.Owners)
        {
            PerAxis<long> first = default, last = default, index = default;
            for (int axis = 0; axis < Dimension; axis++)
            {
                AxisLevel level = patch.Grids[axis].Level(tile.Level);
                (first[axis], last[axis]) = level.ParentsAround(level.Number(root[axis], tile.Index[axis]));
            }

            for (index[2] = first[2]; index[2] <= last[2]; index[2]++)
            {
                for (index[1] = first[1]; index[1] <= last[1]; index[1]++)
                {
                    for (index[0] = first[0]; index[0] <= last[0]; index[0]++)
                    {
                        if (At(patch, tile.Level - 1, index) is Tile parent)
                            found.Add(parent.Id);
                    }
                }
            }
        }

        return tile.ParentsOfNeighbours = tile.Root.Owners.Count == 1 ? [.. found] : [.. found.Distinct()];
    }

    /// <summary>The tile with these numbers in a level of a patch, or null if that is outside the domain.</summary>
    public Tile? At(Patch patch, int level, PerAxis<long> numbers)
    {
        PerAxis<long> root = default, index = default;
        for (int axis = 0; axis < Dimension; axis++)
            (root[axis], index[axis]) = patch.Grids[axis].Level(level).Locate(numbers[axis]);
        Tile? tile = patch.RootAt(root);
        for (int bit = level - 1; bit >= 0 && tile is not null; bit--)
        {
            int upperSides = (int)((index[0] >> bit & 1) | (index[1] >> bit & 1) << 1 | (index[2] >> bit & 1) << 2);
            tile = Child(tile, tile.Level >= tile.Root.LongestDelay ? upperSides : ((DyadicTile)tile).ChildOn(upperSides));
        }

        return tile;
    }
}
