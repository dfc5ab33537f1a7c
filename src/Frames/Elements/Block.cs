namespace Frames;

/// <summary>The 8^dimension frame elements that are products of one <see cref="AxisBlock"/> for each axis.</summary>
internal sealed class Block
{
    public readonly PerAxis<AxisBlock> Axes;

    /// <summary>The products that are elements of the frame.</summary>
    public readonly Mask Elements;

    public Block(int id, Patch patch, PerAxis<AxisBlock> axes, in Mask elements, TileBuffer weights, double scale)
    {
        (Id, Patch, Axes, Elements, Weights, Scale) = (id, patch, axes, elements, weights, scale);
        Tiles = new int[SlotsOnTile(0).Length * SlotsOnTile(1).Length * SlotsOnTile(2).Length];
        Array.Fill(Tiles, -1);
    }

    /// <summary>Blocks are numbered in the order of their making, those of layer 0 first.</summary>
    public int Id { get; }

    public Patch Patch { get; }

    public int Layer => Axes[0].Layer;

    /// <summary>Times <see cref="Scale"/>, the factors that give each element unit energy.</summary>
    public TileBuffer Weights { get; }

    public double Scale { get; }

    /// <summary>The numbers of the tiles that it reaches, x fastest, or −1 for those not yet known.</summary>
    public int[] Tiles { get; }

    /// <summary>As <see cref="AxisBlock.SlotsOnTile"/>. An axis that the domain lacks has one tile and one slot.</summary>
    public ReadOnlySpan<byte> SlotsOnTile(int axis) => Axes[axis] is AxisBlock block ? block.SlotsOnTile : [1];

    public int FirstMatrix(int axis) => Axes[axis]?.Expansion!.FirstMatrix ?? 0;

    /// <summary>The position among all tiles of its depth in the patch of an entry of <see cref="Tiles"/>.</summary>
    public PerAxis<long> TileIndex(int tile)
    {
        PerAxis<long> index = default;
        for (int axis = 0; axis < Patch.Box.Dimension; axis++)
        {
            (tile, int offset) = Math.DivRem(tile, SlotsOnTile(axis).Length);
            index[axis] = Axes[axis].FirstTile + offset;
        }

        return index;
    }

    /// <summary>An entry's slot along an axis.</summary>
    public static int Slot(int entry, int axis) => entry >> (3 * axis) & 7;
}
