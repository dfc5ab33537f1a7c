namespace Frames;

/// <summary>One of the overlapping boxes that carry a tensor-product basis, with its coarsest grid.</summary>
internal sealed class Patch(int id, Box box, AxisGrid[] grids, int resolvedLevel)
{
    public int Id { get; } = id;

    public Box Box { get; } = box;

    public AxisGrid[] Grids { get; } = grids;

    /// <summary>The first level with enough cells across the patch; above 0 where it is much narrower than others.</summary>
    public int ResolvedLevel { get; } = resolvedLevel;

    /// <summary>The tiles of the coarsest grid, x fastest; null where a hull is outside the domain.</summary>
    public Tile?[] Roots { get; } = new Tile?[grids.Aggregate(1, (count, grid) => count * grid.Count)];

    /// <summary>Whether it is no true patch, but the box around a connected part of the domain.</summary>
    public bool IsHull { get; init; }

    /// <summary>
    /// For a twin, the patch whose box and tiles it shares. Across the narrow gap beside a repeated knot u may be
    /// smooth, or all but jump as in an insulating film. A stable frame needs functions for both, so the twin adds those
    /// with every knot.
    /// </summary>
    public Patch? Original { get; init; }

    /// <summary>The number of the first patch in its connected part of the domain.</summary>
    public int Component { get; set; } = id;

    /// <summary>The other patches that it overlaps.</summary>
    public List<Patch> Neighbours { get; } = [];

    public PerAxis<long> RootIndex(int position)
    {
        PerAxis<long> index = default;
        for (int axis = 0; axis < Grids.Length; axis++)
            (position, index[axis]) = Math.DivRem(position, Grids[axis].Count);
        return index;
    }

    public Tile? RootAt(PerAxis<long> index)
    {
        long position = 0;
        for (int axis = Grids.Length - 1; axis >= 0; axis--)
            position = position * Grids[axis].Count + index[axis];
        return Roots[position];
    }

    public IEnumerable<Tile> RootsOverlapping(Box other)
    {
        if (!Box.Overlaps(other))
            return [];
        IEnumerable<int> positions = [0];
        for (int axis = Grids.Length - 1; axis >= 0; axis--)
        {
            AxisGrid grid = Grids[axis];
            int first = grid.Find(other[axis].Lower), count = grid.Find(Math.BitDecrement(other[axis].Upper)) - first + 1;
            positions = positions.SelectMany(outer => Enumerable.Range(outer * grid.Count + first, count));
        }

        return positions.Select(position => Roots[position]!);
    }
}
