using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The tiles of one level along an axis of a patch, numbered from its lower end. The ends of their cells are the lines,
/// and the level's splines have a knot on each line, except for those that crowd together in narrow tiles, and those
/// where knots are repeated.
/// </summary>
internal sealed class AxisLevel
{
    /// <summary>Narrow tiles that add up to this share of a full one make a tile's neighbourhood wide enough.</summary>
    private const double NearlyOneTile = 0.6;

    private readonly AxisGrid grid;
    private readonly long[] firstTiles;

    // The lines that have other than one knot: the number of the first knot from there on, and of the first beyond.
    private readonly List<long> irregular = [], knotsFrom = [], knotsBeyond = [];

    public AxisLevel(AxisGrid grid, int level)
    {
        this.grid = grid;
        Level = level;
        firstTiles = new long[grid.Count + 1];
        for (int root = 0; root < grid.Count; root++)
        {
            firstTiles[root + 1] = firstTiles[root] + (1L << Halvings(root));
            for (int cell = root == 0 ? 1 : 0; cell < (grid[root].Births?.Length ?? 1); cell++)
            {
                int knots = grid[root].Births?[cell] > level ? 0 : cell == 0 ? grid[root].LowerKnots : 1;
                if (knots == 1)
                    continue;
                long line = firstTiles[root] * CellsPerTile + cell, first = KnotOfLine(line);
                irregular.Add(line);
                knotsFrom.Add(first);
                knotsBeyond.Add(first + knots);
            }
        }

        Cells = KnotOfLine(Tiles * CellsPerTile);
    }

    public int Level { get; }

    public int CellsPerTile => grid.CellsPerTile;

    public long Tiles => firstTiles[^1];

    /// <summary>The intervals between knots, counting the empty ones within a multiple knot.</summary>
    public long Cells { get; }

    /// <summary>The multiplicity that the knots at the two ends have in patches that run on past them.</summary>
    public (int Lower, int Upper) EndKnots => (grid[0].LowerKnots, grid[grid.Count - 1].UpperKnots);

    /// <summary>The number of a tile, given its root and its position there.</summary>
    public long Number(long root, long index) => firstTiles[root] + index;

    /// <summary>The inverse of <see cref="Number"/>.</summary>
    public (int Root, long Index) Locate(long tile)
    {
        int root = CountUpTo(firstTiles, tile) - 1;
        return (root, tile - firstTiles[root]);
    }

    /// <summary>A tile's width times 2^level.</summary>
    public double ScaledWidth(long tile)
    {
        ref readonly AxisRoot root = ref grid[Locate(tile).Root];
        return root.Width * (1L << Math.Min(Level, root.Delay));
    }

    /// <summary>Whether a tile's lower end is a knot only because this is a twin's grid.</summary>
    public bool IsEarly(long tile) => tile < Tiles && Locate(tile) is (int root, 0) && Level < grid[root].EarlyLevels;

    public long LineOfKnot(long knot)
    {
        int i = CountUpTo(CollectionsMarshal.AsSpan(knotsFrom), knot) - 1;
        return i < 0 ? knot : irregular[i] + Math.Max(0, knot + 1 - knotsBeyond[i]);
    }

    /// <summary>The last knot at or before a line.</summary>
    public long KnotOfLine(long line)
    {
        int i = CountUpTo(CollectionsMarshal.AsSpan(irregular), line) - 1;
        return i < 0 ? line : knotsBeyond[i] - 1 + line - irregular[i];
    }

    /// <summary>Whether every line from one to another has one knot.</summary>
    public bool IsRegular(long first, long last) =>
        CountUpTo(CollectionsMarshal.AsSpan(irregular), first - 1) == CountUpTo(CollectionsMarshal.AsSpan(irregular), last);

    /// <summary>
    /// The lines on either side of a coordinate, which is clamped to the patch. They are equal on a root's end.
    /// </summary>
    public (long Below, long Above) LinesAround(double x)
    {
        int root = grid.Find(x);
        double fraction = Math.Clamp((x - grid[root].Side.Lower) / grid[root].Side.Length, 0, 1);
        double lines = fraction * (CellsPerTile * (1L << Halvings(root)));
        long first = firstTiles[root] * CellsPerTile;
        return (first + (long)Math.Floor(lines), first + (long)Math.Ceiling(lines));
    }

    public double Coordinate(long line)
    {
        int root = Locate(Math.Min(line / CellsPerTile, Tiles - 1)).Root;
        double fraction = Math.ScaleB(line - firstTiles[root] * CellsPerTile, -Halvings(root)) / CellsPerTile;
        return double.Lerp(grid[root].Side.Lower, grid[root].Side.Upper, fraction);
    }

    /// <summary>
    /// The numbers, in the level above, of the parents of the tiles from about a tile's width before this one to as far after.
    /// </summary>
    public (long First, long Last) ParentsAround(long tile)
    {
        long Parent(int direction)
        {
            // Narrow tiles count for little, so pass them until one of full width.
            long other = tile;
            double passed = 0;
            while (passed < NearlyOneTile && other + direction >= 0 && other + direction < Tiles)
            {
                other += direction;
                passed += Math.ScaleB(1, Math.Min(0, Level - grid[Locate(other).Root].Delay));
            }

            (int root, long index) = Locate(other);
            return grid.Level(Level - 1).Number(root, index / 2);
        }

        return (Parent(-1), Parent(1));
    }

    /// <summary>How many of some sorted numbers are at most this one.</summary>
    private static int CountUpTo(ReadOnlySpan<long> sorted, long value)
    {
        int low = 0, high = sorted.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (sorted[middle] <= value)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private int Halvings(int root) => Math.Max(0, Level - grid[root].Delay);
}
