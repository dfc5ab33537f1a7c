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
        Id = id;
        Patch = patch;
        Axes = axes;
        Elements = elements;
        Weights = weights;
        Scale = scale;
        Level = axes[0].Level;
        Tiles = new int[TileCount(axes)];
        Array.Fill(Tiles, Unknown);
    }

    /// <summary>Blocks are numbered in the order of their making, those of level 0 first.</summary>
    public int Id { get; }

    public Patch Patch { get; }

    public int Level { get; }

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

    /// <summary>The tile behind an entry of <see cref="Tiles"/>, made if need be.</summary>
    public Tile TileAt(int tile, Forest forest)
    {
        if (Tiles[tile] < 0)
            Tiles[tile] = forest.At(Patch, Level, TileNumbers(Axes, tile))!.Id;
        return forest[Tiles[tile]];
    }

    /// <summary>How many tiles some axis blocks reach. They are counted with x fastest.</summary>
    public static int TileCount(in PerAxis<AxisBlock> axes) =>
        axes[0].SlotsOnTile.Length * (axes[1]?.SlotsOnTile.Length ?? 1) * (axes[2]?.SlotsOnTile.Length ?? 1);

    /// <summary>The place of one of them along each axis.</summary>
    public static PerAxis<int> Place(in PerAxis<AxisBlock> axes, int tile)
    {
        PerAxis<int> place = default;
        for (int axis = 0; axis < 3; axis++)
            (tile, place[axis]) = Math.DivRem(tile, axes[axis]?.SlotsOnTile.Length ?? 1);
        return place;
    }

    /// <summary>Its numbers among all tiles of its level in the patch.</summary>
    public static PerAxis<long> TileNumbers(in PerAxis<AxisBlock> axes, int tile)
    {
        PerAxis<int> place = Place(axes, tile);
        PerAxis<long> numbers = default;
        for (int axis = 0; axis < 3; axis++)
            numbers[axis] = (axes[axis]?.FirstTile ?? 0) + place[axis];
        return numbers;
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

    /// <summary>The entries whose supports overlap that of an entry of another block, or may do so through a seam.</summary>
    public Mask Overlapping(Block other, int entry)
    {
        PerAxis<byte> slots = default;
        for (int axis = 0; axis < 3; axis++)
        {
            slots[axis] = Patch.Crosses(axis) || other.Patch.Crosses(axis)
                ? Axes[axis].Slots
                : Axes[axis]?.Overlapping(other.Axes[axis].Support(TileEntry.Slot(entry, axis))) ?? 1;
        }

        return Mask.Product(slots);
    }

    /// <summary>An entry as users see it. One that crosses a seam lies at both ends, so its box has the whole period.</summary>
    public Element Element(int entry, int absoluteLevel, double coefficient)
    {
        Span<Interval> sides = stackalloc Interval[Patch.Box.Dimension];
        int waveletAxes = 0;
        for (int axis = 0; axis < sides.Length; axis++)
        {
            int slot = TileEntry.Slot(entry, axis);
            sides[axis] = Patch.Crosses(axis) ? Patch.Period(axis) : Axes[axis].Support(slot);
            waveletAxes |= (~Axes[axis].Generators >> slot & 1) << axis;

            // On the deepest levels both ends can round to the same double, and a box may not be empty.
            if (sides[axis].Length <= 0)
                sides[axis] = new Interval(Math.BitDecrement(sides[axis].Lower), Math.BitIncrement(sides[axis].Lower));
        }

        return new Element((Patch.Original ?? Patch).Id, absoluteLevel, new Box(sides), waveletAxes, coefficient);
    }
}
