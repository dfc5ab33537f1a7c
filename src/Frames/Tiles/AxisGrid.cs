namespace Frames;

/// <summary>One of the coarsest tiles along an axis.</summary>
/// <param name="Side">Its ends.</param>
/// <param name="Width">Its length free of the ends' round-off, so that equal tiles are seen to be equal.</param>
/// <param name="Delay">The levels that pass before a narrow tile is first halved, so that fine tiles are nearly square.</param>
/// <param name="Births">
/// For the lower end of each of its cells, the first level in which that is a knot; null if all always are.
/// </param>
internal readonly record struct AxisRoot(Interval Side, double Width, int Delay, int[]? Births)
{
    /// <summary>Its ends in the domain. Behind a seam that its patch crosses, <see cref="Side"/> lies one period on.</summary>
    public Interval Origin { get; init; } = Side;

    /// <summary>The multiplicity of the knot at its lower end.</summary>
    public int LowerKnots { get; init; } = 1;

    public int UpperKnots { get; init; } = 1;

    /// <summary>In a twin's grid, the levels in which its lower end is a knot that the original lacks.</summary>
    public int EarlyLevels { get; init; }
}

/// <summary>The coarsest tiles of a patch along one axis, and the levels that halving them gives.</summary>
internal sealed class AxisGrid(AxisRoot[] roots, int cellsPerTile)
{
    private readonly double[] lowerEnds = Array.ConvertAll(roots, root => root.Side.Lower);
    private readonly AxisLevel?[] levels = new AxisLevel?[DyadicTile.MaxLevel + 1];

    public int Count => roots.Length;

    public int CellsPerTile => cellsPerTile;

    public Interval Range => new(roots[0].Side.Lower, roots[^1].Side.Upper);

    public ref readonly AxisRoot this[int root] => ref roots[root];

    public AxisLevel Level(int level) => levels[level] ??= new AxisLevel(this, level);

    public bool IsSameAs(AxisGrid other) => Count == other.Count && roots.Index().All(own =>
        own.Item with { Births = null } == other[own.Index] with { Births = null }
        && own.Item.Births.AsSpan().SequenceEqual(other[own.Index].Births));

    /// <summary>The part between two of its lines.</summary>
    public AxisGrid Slice(Interval side) => new(roots[Find(side.Lower)..(Find(Math.BitDecrement(side.Upper)) + 1)], cellsPerTile);

    /// <summary>The grid in which these inner lines are knots from the first level on; itself if they are already.</summary>
    public AxisGrid WithEarlyKnots(Func<double, bool> isWanted)
    {
        AxisRoot[] early = [.. roots.Select((root, i) => i > 0 && root.Births?[0] > 0 && isWanted(root.Origin.Lower)
            ? root with { Births = [0, .. root.Births[1..]], EarlyLevels = root.Births[0] }
            : root)];
        return Array.Exists(early, root => root.EarlyLevels > 0) ? new(early, cellsPerTile) : this;
    }

    /// <summary>The root that holds a coordinate, or else the nearest.</summary>
    public int Find(double x)
    {
        int found = Array.BinarySearch(lowerEnds, x);
        return Math.Max(found >= 0 ? found : ~found - 1, 0);
    }
}
