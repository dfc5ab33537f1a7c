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

    /// <summary>The axes along which it crosses the seam, a bit each; see <see cref="SeamPatches"/>.</summary>
    public int SeamAxes { get; init; }

    /// <summary>Whether its box lies in the domain as it stands: it is no hull, and crosses no seam.</summary>
    public bool IsInDomain => !IsHull && SeamAxes == 0;

    /// <summary>
    /// For a twin, the patch whose box and tiles it shares. Across the narrow gap beside a repeated knot u may be
    /// smooth, or all but jump as in an insulating film. A stable frame needs functions for both, so the twin adds those
    /// with every knot.
    /// </summary>
    public Patch? Original { get; init; }

    /// <summary>The number of the first patch in its connected part of the domain.</summary>
    public int Component { get; set; } = id;

    /// <summary>The patches that it overlaps, with their boxes as it sees them: through a seam, one period away.</summary>
    public List<(Patch Patch, Box Box)> Neighbours { get; } = [];

    public bool Crosses(int axis) => (SeamAxes >> axis & 1) != 0;

    /// <summary>The domain's range along an axis that it <see cref="Crosses"/>.</summary>
    public Interval Period(int axis) =>
        Enumerable.Range(0, Grids[axis].Count).Select(root => Grids[axis][root].Origin).Aggregate((a, b) => a.Hull(b));

    /// <summary>Whether a root lies within its box, or does one period on.</summary>
    public bool Holds(Root root)
    {
        for (int axis = 0; axis < Grids.Length; axis++)
        {
            bool isBehindSeam = Crosses(axis) && root.Box[axis].Upper <= Grids[axis][Grids[axis].Count - 1].Origin.Upper;
            if (!isBehindSeam && !Box[axis].Contains(root.Box[axis]))
                return false;
        }

        return true;
    }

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
