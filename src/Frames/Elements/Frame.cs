using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// An aggregated frame: tensor-product functions on every patch and level, each of unit energy. It is infinite, so
/// blocks of elements are made when first needed, and kept. Not safe for concurrent changes.
/// </summary>
internal sealed class Frame
{
    private readonly List<Block> blocks = [];
    private readonly Dictionary<long, Block?> blocksByKey = [];
    private readonly Dictionary<(AxisLayer Layer, long Index), AxisBlock> axisBlocks = [];
    private readonly Dictionary<(AxisLayer Layer, long Tile), AxisBlock[]> axisBlocksOnTile = [];
    private readonly Dictionary<(long, long, long, bool, string), AxisExpansion> expansions = [];
    private readonly Dictionary<((int, double), (int, double), (int, double)), TileBuffer> weights = [];
    private readonly int coarsestLevel;

    /// <param name="domain">The patches.</param>
    /// <param name="family">The functions along each axis.</param>
    /// <param name="form">The energy.</param>
    /// <param name="threads">The most threads for work on its vectors.</param>
    /// <param name="match">Whether to give the patches matching grids where the geometry allows.</param>
    public Frame(Domain domain, ElementFamily family, BilinearForm form, int threads = 1, bool match = true)
    {
        (Family, Form, Workers) = (family, form, new Workers(threads));
        (Patches, Matching) = new GridPlanner(domain.Patches, family.RootsAcross, family.CellsPerTile)
            .Plan(family.Need, narrowest: form.Order == 1 ? 1e-10 : 1e-4, match);
        Forest = new Forest(Patches, Matching);
        Reference = new ReferenceTile(family.Order, family.CellsPerTile, form.Order);
        coarsestLevel = (int)Math.Round(Math.Log2(Patches.MaxBy(patch => patch.Box.ShortestSide)!.Grids.Min(grid => grid.Layer(0).Cells)));

        // Cell numbers must fit in 63 bits, and positions within a root in a double.
        FinestLayer = Math.Min(Tile.MaxDepth, 58 - (int)Math.Log2(Patches.Max(patch => patch.Grids.Max(grid => grid.Count))));
        for (int root = 0; root < Forest.RootCount; root++)
            MakeBlocks(Forest[root]);
        Coarsest = new IndexSet(this, [.. blocks], [.. blocks.Select(block => block.Elements)]);
    }

    public ElementFamily Family { get; }

    public BilinearForm Form { get; }

    public Workers Workers { get; }

    public Patch[] Patches { get; }

    /// <summary>Whether overlapping patches share their grid lines.</summary>
    public bool Matching { get; }

    public Forest Forest { get; }

    public ReferenceTile Reference { get; }

    public MatrixPool Matrices { get; } = new();

    public int Dimension => Forest.Dimension;

    /// <summary>The entries of a block, and the modes of a tile.</summary>
    public int TileSize => 1 << (3 * Dimension);

    /// <summary>The layer whose cells are as small, relative to the coarsest, as the precision of a double.</summary>
    public int FinestLayer { get; }

    /// <summary>The generators of the coarsest level.</summary>
    public IndexSet Coarsest { get; }

    /// <summary>The blocks made so far, by number.</summary>
    public ReadOnlySpan<Block> Blocks => CollectionsMarshal.AsSpan(blocks);

    /// <summary>The level of a layer's elements. Level j has about 2^j cells across the widest patch.</summary>
    public int Level(int layer) => coarsestLevel + layer - (Family.HasWavelets(layer) ? 1 : 0);

    /// <summary>Makes every block that reaches into a tile, and tells it of the tile.</summary>
    public void MakeBlocks(Tile tile)
    {
        if (tile.HasBlocks)
            return;
        tile.HasBlocks = true;
        foreach ((Patch patch, PerAxis<long> root) in tile.Root.Owners)
        {
            PerAxis<long> index = default;
            PerAxis<AxisBlock[]> choices = default;
            int combinations = 1;
            for (int axis = 0; axis < Dimension; axis++)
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
                for (int axis = 0, rest = combination, stride = 1; axis < Dimension; stride *= axes[axis++].SlotsOnTile.Length)
                {
                    (rest, int choice) = Math.DivRem(rest, choices[axis].Length);
                    axes[axis] = choices[axis][choice];
                    place += stride * (index[axis] - axes[axis].FirstTile);
                }

                BlockOf(patch, axes)?.Tiles[place] = tile.Id;
            }
        }
    }

    /// <summary>The tile behind an entry of <see cref="Block.Tiles"/>, made if need be.</summary>
    public Tile TileOf(Block block, int place)
    {
        if (block.Tiles[place] < 0)
            block.Tiles[place] = Forest.At(block.Patch, block.Layer, block.TileIndex(place)).Id;
        return Forest[block.Tiles[place]];
    }

    private AxisBlock[] AxisBlocksOn(AxisLayer layer, long tile)
    {
        if (axisBlocksOnTile.TryGetValue((layer, tile), out AxisBlock[]? known))
            return known;
        var found = new List<AxisBlock>();
        long cell = layer.KnotOfLine(tile * Family.CellsPerTile);
        for (long index = Math.Max(0, cell - Family.Reach) / 8; 8 * index < cell + Family.CellsPerTile + Family.Reach; index++)
        {
            if (!axisBlocks.TryGetValue((layer, index), out AxisBlock? block))
                axisBlocks.Add((layer, index), block = new AxisBlock(axisBlocks.Count, Family, layer, index));
            if (tile >= block.FirstTile && tile < block.FirstTile + block.SlotsOnTile.Length)
                found.Add(block);
        }

        return axisBlocksOnTile[(layer, tile)] = [.. found];
    }

    /// <summary>The block of these functions, or null if none of their products is an element.</summary>
    private Block? BlockOf(Patch patch, PerAxis<AxisBlock> axes)
    {
        long key = 0;
        for (int axis = 0; axis < Dimension; axis++)
            key = key << (63 / Dimension) | (uint)axes[axis].Id;

        // An odd factor keeps keys distinct, and spreads them; the hash of a long would fold neighbours together.
        ref Block? block = ref CollectionsMarshal.GetValueRefOrAddDefault(blocksByKey, key * 0x2545F4914F6CDD1D, out bool known);
        if (known)
            return block;

        Mask elements = Selection.Elements(Family, patch, axes, Matching);
        if (!elements.IsEmpty)
        {
            double scale = Math.Sqrt(Tile.PowerOfTwo(axes[0].Layer * (Dimension - 2 * Form.Order)));
            blocks.Add(block = new Block(blocks.Count, patch, axes, elements, Weights(axes), scale));
        }

        return block;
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
        var buffer = new TileBuffer(TileSize);
        Form.Diagonal(buffer.Span, (axis, derivative) => (axes[axis].Expansion!.SquaredNorms[derivative], axes[axis].Width));
        foreach (ref double weight in buffer.Span)
            weight = weight > 0 ? 1 / Math.Sqrt(weight) : 0;
        return buffer;
    }

    private AxisExpansion Expansion(AxisBlock block) => block.Expansion ??=
        CollectionsMarshal.GetValueRefOrAddDefault(expansions, block.Pattern(), out _) ??= new AxisExpansion(block, Reference, Matrices);
}
