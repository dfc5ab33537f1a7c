using System.Runtime.CompilerServices;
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
    private readonly ElementEnergies? energies;
    private readonly int coarsestLevel;

    /// <param name="domain">The patches.</param>
    /// <param name="family">The functions along each axis.</param>
    /// <param name="form">The energy.</param>
    /// <param name="threads">The most threads for work on its vectors.</param>
    /// <param name="match">Whether to give the patches matching grids where the geometry allows.</param>
    /// <param name="pde">Coefficients and boundary conditions, if there are any.</param>
    /// <param name="lines">Where the data jump.</param>
    public Frame(
        Domain domain, ElementFamily family, BilinearForm form, int threads = 1, bool match = true, Pde? pde = null, GridLine[]? lines = null)
    {
        (Family, Form, Workers, Pde) = (family, form, new Workers(threads), pde);
        var planner = new GridPlanner(domain.Patches, family.RootsAcross(domain.Dimension), family.CellsPerTile)
        {
            Lines = family.Need == GridNeed.Nested ? lines ?? [] : [],
            CreaseKnots = family.Order - form.Order,
            WithHulls = pde?.Conditions.Count > 0,
        };
        (Patches, Matching) = planner.Plan(family.Need, narrowest: form.Order == 1 ? 1e-10 : 1e-4, match);
        if (pde is not null && !Matching)
        {
            throw new ProblemException("coefficients and boundary conditions need one grid for all patches, which "
                + (family.Need == GridNeed.Nested ? "is not possible for corners this close" : "on this domain only the b-splines basis has"));
        }

        Forest = new Forest(Patches, Matching);
        Reference = new ReferenceTile(family.Order, family.CellsPerTile, form.Order);
        (Grams, Data) = (new WeightedGrams(Reference, Matrices), new TileData(this));
        Faces = pde?.Conditions.Count > 0 ? Boundary.Attach(Forest, pde, form.Order) : [];
        HasDirichletData = Faces.Any(face => face.IsEssential && face.Data.Any(data => !data.IsZero));
        AllData = [.. pde?.Coefficients ?? [], .. Faces.SelectMany(face => face.Robin is null ? face.Data : [.. face.Data, face.Robin])];
        bool isVariable = pde?.HasCoefficients == true || Faces.Any(face => face.Robin is not null);
        IsSymmetric = pde?.Convection.All(b => b.IsZero) ?? true;
        IsNorm = IsSymmetric && !(pde?.Reaction?.Least < 0) && !Faces.Any(face => face.Robin?.Least < 0);
        Operator = isVariable ? new VariableForm(this, pde!, isNorm: false) : new TileStiffness(this, TileKernels.Create(Dimension));
        Norm = IsNorm ? Operator : new VariableForm(this, pde!, isNorm: true);
        energies = pde is null ? null : new ElementEnergies(this, pde);

        coarsestLevel = (int)Math.Round(Math.Log2(Patches.Where(patch => !patch.IsHull).MaxBy(patch => patch.Box.ShortestSide)!.Grids.Min(grid => grid.Layer(0).Cells)));

        // Cell numbers must fit in 63 bits, and positions within a root in a double.
        FinestLayer = Math.Min(Tile.MaxDepth, 58 - (int)Math.Log2(Patches.Max(patch => patch.Grids.Max(grid => grid.Count))));
        for (int root = 0; root < Forest.RootCount; root++)
            MakeBlocks(Forest[root]);
        Coarsest = new IndexSet(this, [.. blocks], [.. blocks.Select(block => block.Elements)]).Free;
    }

    public ElementFamily Family { get; }

    public BilinearForm Form { get; }

    /// <summary>Null for the principal part alone, with zero boundary data.</summary>
    public Pde? Pde { get; }

    /// <summary>The boundary, unless its data are simply zero.</summary>
    public Face[] Faces { get; }

    public bool HasDirichletData { get; }

    /// <summary>The coefficients and the boundary data.</summary>
    public Datum[] AllData { get; }

    /// <summary>Changes whenever the approximation of one of them does.</summary>
    public int DataVersion => AllData.Sum(datum => datum.Approximation.Version);

    /// <summary>The equation's form on a tile.</summary>
    public ILeafForm Operator { get; }

    /// <summary>The form that measures errors: the symmetric, non-negative terms of <see cref="Operator"/>.</summary>
    public ILeafForm Norm { get; }

    public bool IsSymmetric { get; }

    /// <summary>Whether the equation's form is the norm's.</summary>
    public bool IsNorm { get; }

    public TileData Data { get; }

    public WeightedGrams Grams { get; }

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
            block.Tiles[place] = Forest.At(block.Patch, block.Layer, block.TileIndex(place))!.Id;
        return Forest[block.Tiles[place]];
    }

    private AxisBlock[] AxisBlocksOn(AxisLayer layer, long tile)
    {
        if (axisBlocksOnTile.TryGetValue((layer, tile), out AxisBlock[]? known))
            return known;
        var found = new List<AxisBlock>();
        (long cell, long end) = (layer.KnotOfLine(tile * Family.CellsPerTile), layer.KnotOfLine((tile + 1) * Family.CellsPerTile));
        for (long index = Math.Max(0, cell - Family.Reach) / 8; 8 * index < end + Family.Reach; index++)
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
        block = elements.IsEmpty ? null : Pde is null ? PlainBlock(patch, axes, elements) : BlockUnder(patch, axes, elements);
        if (block is not null)
            blocks.Add(block);
        return block;
    }

    private Block PlainBlock(Patch patch, PerAxis<AxisBlock> axes, in Mask elements, StrongBox<Mask>? lifting = null) =>
        new(blocks.Count, patch, axes, elements, Weights(axes), Math.Sqrt(Tile.PowerOfTwo(axes[0].Layer * (Dimension - 2 * Form.Order))))
        {
            Lifting = lifting,
        };

    /// <summary>A block whose elements and energies depend on the coefficients and the boundary around it.</summary>
    private Block? BlockUnder(Patch patch, PerAxis<AxisBlock> axes, Mask elements)
    {
        List<(Tile? Tile, PerAxis<int> Place)> reached = [.. Block.Places(axes).Select(at => (Forest.At(patch, axes[0].Layer, at.Numbers), at.Place))];
        List<(Tile, PerAxis<int>)> inside = [.. reached.Where(at => at.Tile is not null).Select(at => (at.Tile!, at.Place))];
        if (patch.IsHull)
            elements &= BoundarySelection.AroundCorners(axes, inside);
        Mask onBoundary = elements & BoundarySelection.OnDirichletBoundary(axes, inside, Form.Order);
        elements = HasDirichletData ? elements : elements.Without(onBoundary);
        if (elements.IsEmpty)
            return null;

        StrongBox<Mask>? lifting = HasDirichletData && !onBoundary.IsEmpty ? new(onBoundary) : null;
        Block block = PlainBlock(patch, axes, elements, lifting);
        if (Operator is VariableForm || patch.IsHull)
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
        var buffer = new TileBuffer(TileSize);
        Form.Diagonal(buffer.Span, (axis, derivative) => (axes[axis].Expansion!.SquaredNorms[derivative], axes[axis].Width));
        return ToWeights(buffer);
    }

    private AxisExpansion Expansion(AxisBlock block) => block.Expansion ??=
        CollectionsMarshal.GetValueRefOrAddDefault(expansions, block.Pattern(), out _) ??= new AxisExpansion(block, Reference, Matrices);
}
