using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>The 8^dimension frame elements that are products of one <see cref="AxisBlock"/> for each axis.</summary>
internal sealed class Block
{
    public readonly PerAxis<AxisBlock> Axes;

    /// <summary>The products that are elements of the frame.</summary>
    public readonly Mask Elements;

    /// <summary>The entry of <see cref="Tiles"/> for a tile that is not known yet, and for one outside the domain.</summary>
    public const int Unknown = -1, Outside = -2;

    public Block(int id, Patch patch, PerAxis<AxisBlock> axes, in Mask elements, TileBuffer weights, double scale)
    {
        (Id, Patch, Axes, Elements, Weights, Scale) = (id, patch, axes, elements, weights, scale);
        Layer = axes[0].Layer;
        Tiles = new int[SlotsOnTile(0).Length * SlotsOnTile(1).Length * SlotsOnTile(2).Length];
        Array.Fill(Tiles, Unknown);
    }

    /// <summary>Blocks are numbered in the order of their making, those of layer 0 first.</summary>
    public int Id { get; }

    public Patch Patch { get; }

    public int Layer { get; }

    /// <summary>The elements that carry the Dirichlet data, if there are any. The equation is tested with the others.</summary>
    public StrongBox<Mask>? Lifting { get; init; }

    /// <summary>Times <see cref="Scale"/>, the factors that give each element unit energy.</summary>
    public TileBuffer Weights { get; }

    public double Scale { get; }

    /// <summary>The numbers of the tiles that it reaches, x fastest.</summary>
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

    /// <summary>
    /// For each tile that some axis blocks reach, x fastest: its place among those, and its numbers in the layer.
    /// </summary>
    public static IEnumerable<(PerAxis<int> Place, PerAxis<long> Numbers)> Places(PerAxis<AxisBlock> axes)
    {
        int Count(int axis) => axes[axis]?.SlotsOnTile.Length ?? 1;
        for (int tile = 0; tile < Count(0) * Count(1) * Count(2); tile++)
        {
            (PerAxis<int> place, PerAxis<long> numbers) = (default, default);
            for (int axis = 0, rest = tile; axis < 3; axis++)
            {
                (rest, place[axis]) = Math.DivRem(rest, Count(axis));
                numbers[axis] = (axes[axis]?.FirstTile ?? 0) + place[axis];
            }

            yield return (place, numbers);
        }
    }

    /// <summary>The products of some axis blocks that reach the tile at a place.</summary>
    public static Mask Reaching(PerAxis<AxisBlock> axes, PerAxis<int> place) => Mask.Product(SlotsOn(axes, place));

    /// <summary>Their slots along each axis.</summary>
    public static PerAxis<byte> SlotsOn(PerAxis<AxisBlock> axes, PerAxis<int> place)
    {
        PerAxis<byte> slots = default;
        for (int axis = 0; axis < 3; axis++)
            slots[axis] = axes[axis]?.SlotsOnTile[place[axis]] ?? 1;
        return slots;
    }

    /// <summary>The elements whose supports are made of tiles of a mesh, all of which must know their blocks.</summary>
    public Mask ElementsOn(Mesh mesh)
    {
        Mask mask = Elements;
        int place = 0;
        foreach (byte z in SlotsOnTile(2))
        {
            foreach (byte y in SlotsOnTile(1))
            {
                uint missing = 0;
                foreach (byte x in SlotsOnTile(0))
                    missing |= Tiles[place++] is int tile and not Outside && mesh.PositionOf(tile) < 0 ? x : 0u;
                for (int slab = 0; missing != 0 && z >> slab != 0; slab++)
                    mask[slab] &= (z >> slab & 1) == 0 ? ~0UL : ~Mask.Plane(missing, y);
            }
        }

        return mask;
    }

    /// <summary>The entries whose supports overlap that of an entry of another block.</summary>
    public Mask Overlapping(Block other, int entry)
    {
        PerAxis<byte> slots = default;
        for (int axis = 0; axis < 3; axis++)
            slots[axis] = Axes[axis]?.Overlapping(other.Axes[axis].Support(Slot(entry, axis))) ?? 1;
        return Mask.Product(slots);
    }

    /// <summary>An entry's slot along an axis.</summary>
    public static int Slot(int entry, int axis) => entry >> (3 * axis) & 7;
}
