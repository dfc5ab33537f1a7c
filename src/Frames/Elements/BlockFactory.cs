using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// Makes a frame's blocks when they are first needed, and keeps them. Blocks of one pattern share their matrices.
/// </summary>
internal sealed class BlockFactory(Frame frame)
{
    private readonly List<Block> blocks = [];
    private readonly Dictionary<long, Block?> blocksByKey = [];
    private readonly Dictionary<InLayer, AxisBlock> axisBlocks = [];
    private readonly Dictionary<InLayer, AxisBlock[]> axisBlocksOnTile = [];
    private readonly Dictionary<(long, long, long, bool, string), AxisExpansion> expansions = [];
    private readonly Dictionary<((int, double), (int, double), (int, double)), TileBuffer> weights = [];
    private readonly ElementEnergies? energies = frame.Pde is Pde pde ? new ElementEnergies(frame, pde) : null;

    /// <summary>The blocks made so far, by number.</summary>
    public ReadOnlySpan<Block> Made => CollectionsMarshal.AsSpan(blocks);

    /// <summary>Makes every block that reaches into a tile, and tells it of the tile.</summary>
    public void MakeOn(Tile tile)
    {
        if (tile.HasBlocks)
            return;
        tile.HasBlocks = true;
        foreach ((Patch patch, PerAxis<long> root) in tile.Root.Owners)
        {
            PerAxis<long> index = default;
            PerAxis<AxisBlock[]> choices = default;
            int combinations = 1;
            for (int axis = 0; axis < frame.Dimension; axis++)
            {
                AxisLayer layer = patch.Grids[axis].Layer(tile.Depth);
                index[axis] = layer.Number(root[axis], tile.Index[axis]);
                choices[axis] = AxisBlocksOn(layer, index[axis]);
                combinations *= choices[axis].Length;
            }

            for (int combination = 0; combination < combinations; combination++)
            {
                PerAxis<AxisBlock> axes = default;
                long place = 0;
                for (int axis = 0, rest = combination, stride = 1; axis < frame.Dimension; axis++)
                {
                    (rest, int choice) = Math.DivRem(rest, choices[axis].Length);
                    axes[axis] = choices[axis][choice];
                    place += stride * (index[axis] - axes[axis].FirstTile);
                    stride *= axes[axis].SlotsOnTile.Length;
                }

                BlockOf(patch, axes)?.Tiles[place] = tile.Id;
            }
        }
    }

    private AxisBlock[] AxisBlocksOn(AxisLayer layer, long tile)
    {
        if (axisBlocksOnTile.TryGetValue(new(layer, tile), out AxisBlock[]? known))
            return known;
        var found = new List<AxisBlock>();
        long cell = layer.KnotOfLine(tile * frame.Family.CellsPerTile);
        long end = layer.KnotOfLine((tile + 1) * frame.Family.CellsPerTile);
        for (long index = Math.Max(0, cell - frame.Family.Reach) / 8; 8 * index < end + frame.Family.Reach; index++)
        {
            if (!axisBlocks.TryGetValue(new(layer, index), out AxisBlock? block))
                axisBlocks.Add(new(layer, index), block = new AxisBlock(axisBlocks.Count, frame.Family, layer, index));
            if (tile >= block.FirstTile && tile < block.FirstTile + block.SlotsOnTile.Length)
                found.Add(block);
        }

        return axisBlocksOnTile[new(layer, tile)] = [.. found];
    }

    /// <summary>The block of these functions, or null if none of their products is an element.</summary>
    private Block? BlockOf(Patch patch, PerAxis<AxisBlock> axes)
    {
        long key = 0;
        for (int axis = 0; axis < frame.Dimension; axis++)
            key = key << (63 / frame.Dimension) | (uint)axes[axis].Id;

        // An odd factor keeps keys distinct, and spreads them; the hash of a long would fold neighbours together.
        ref Block? block = ref CollectionsMarshal.GetValueRefOrAddDefault(blocksByKey, key * 0x2545F4914F6CDD1D, out bool known);
        if (known)
            return block;

        Mask elements = Selection.Elements(frame.Family, patch, axes, frame.Matching);
        block = elements.IsEmpty ? null
            : frame.Pde is null ? PlainBlock(patch, axes, elements)
            : BlockUnder(patch, axes, elements);
        if (block is not null)
            blocks.Add(block);
        return block;
    }

    private Block PlainBlock(Patch patch, PerAxis<AxisBlock> axes, in Mask elements, StrongBox<Mask>? lifting = null) =>
        new(blocks.Count, patch, axes, elements, Weights(axes),
            Math.Sqrt(Tile.PowerOfTwo(axes[0].Layer * (frame.Dimension - 2 * frame.Form.Order))))
        {
            Lifting = lifting,
        };

    /// <summary>A block whose elements and energies depend on the coefficients and the boundary around it.</summary>
    private Block? BlockUnder(Patch patch, PerAxis<AxisBlock> axes, Mask elements)
    {
        List<(Tile? Tile, PerAxis<int> Place)> reached =
            [.. Block.Places(axes).Select(at => (frame.Forest.At(patch, axes[0].Layer, at.Numbers), at.Place))];
        List<(Tile, PerAxis<int>)> inside = [.. reached.Where(at => at.Tile is not null).Select(at => (at.Tile!, at.Place))];
        if (patch.IsHull)
            elements &= BoundarySelection.AroundCorners(axes, inside);
        Mask onBoundary = elements & BoundarySelection.OnDirichletBoundary(axes, inside, frame.Form.Order);

        // A twin's functions are too steep to carry the data.
        if (!frame.HasDirichletData || patch.Original is not null)
            (elements, onBoundary) = (elements.Without(onBoundary), default);
        if (elements.IsEmpty)
            return null;

        StrongBox<Mask>? lifting = frame.HasDirichletData && !onBoundary.IsEmpty ? new(onBoundary) : null;
        Block block = PlainBlock(patch, axes, elements, lifting);
        if (frame.Operator is VariableForm || patch.IsHull)
            block = new Block(block.Id, patch, axes, elements, ToWeights(energies!.Of(axes, inside)), 1) { Lifting = lifting };
        for (int place = 0; place < reached.Count; place++)
            block.Tiles[place] = reached[place].Tile?.Id ?? Block.Outside;
        return block;
    }

    private static TileBuffer ToWeights(TileBuffer energies)
    {
        foreach (ref double weight in energies.Span)
            weight = weight > 0 ? 1 / Math.Sqrt(weight) : 0;
        return energies;
    }

    /// <summary>One over the square root of each product's energy, were its tiles as wide as their roots.</summary>
    private TileBuffer Weights(PerAxis<AxisBlock> axes)
    {
        (int, double) Key(AxisBlock? block) => block is null ? default : (Expansion(block).FirstMatrix, block.Width);
        ((int, double), (int, double), (int, double)) key = (Key(axes[0]), Key(axes[1]), Key(axes[2]));
        return CollectionsMarshal.GetValueRefOrAddDefault(weights, key, out _) ??= ComputeWeights(axes);
    }

    private TileBuffer ComputeWeights(PerAxis<AxisBlock> axes)
    {
        var buffer = new TileBuffer(frame.TileSize);
        frame.Form.Diagonal(
            buffer.Span, (axis, derivative) => (axes[axis].Expansion!.SquaredNorms[derivative], axes[axis].Width));
        return ToWeights(buffer);
    }

    private AxisExpansion Expansion(AxisBlock block) => block.Expansion ??=
        CollectionsMarshal.GetValueRefOrAddDefault(expansions, block.Pattern(), out _) ??=
            new AxisExpansion(block, frame.Reference, frame.Matrices);

    /// <summary>A tuple of a class would be hashed by shared generic code, at twice the cost.</summary>
    private readonly record struct InLayer(AxisLayer Layer, long Number);
}
