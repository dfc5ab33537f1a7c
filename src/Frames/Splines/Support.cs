namespace Frames;

/// <summary>The tiles that the products of some axis blocks reach, made if need be.</summary>
internal sealed class Support
{
    private readonly Tile?[] tiles;

    public Support(Tiling tiling, Patch patch, in PerAxis<AxisBlock> axes)
    {
        Axes = axes;
        tiles = new Tile?[Block.TileCount(axes)];
        for (int i = 0; i < tiles.Length; i++)
            tiles[i] = tiling.Forest.At(patch, axes[0].Level, Block.TileNumbers(axes, i));
    }

    public PerAxis<AxisBlock> Axes { get; }

    /// <summary>Those in the domain, each with its place along each axis among the tiles reached.</summary>
    public IEnumerable<(Tile Tile, PerAxis<int> Place)> Tiles
    {
        get
        {
            for (int i = 0; i < tiles.Length; i++)
            {
                if (tiles[i] is Tile tile)
                    yield return (tile, Block.Place(Axes, i));
            }
        }
    }

    /// <summary>Fills <see cref="Block.Tiles"/>.</summary>
    public void WriteNumbers(Span<int> numbers)
    {
        for (int i = 0; i < tiles.Length; i++)
            numbers[i] = tiles[i]?.Id ?? Block.Outside;
    }
}
