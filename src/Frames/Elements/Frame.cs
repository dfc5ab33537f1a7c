namespace Frames;

/// <summary>
/// An aggregated frame: tensor-product functions on every patch and level, each of unit energy. It is infinite, so
/// blocks of elements are made when first needed, and kept. Not safe for concurrent changes.
/// </summary>
internal sealed class Frame
{
    private readonly BlockFactory blocks;
    private readonly int coarsestLevel;

    /// <param name="domain">The patches.</param>
    /// <param name="family">The functions along each axis.</param>
    /// <param name="form">The energy.</param>
    /// <param name="threads">The most threads for work on its vectors.</param>
    /// <param name="match">Whether to give the patches matching grids where the geometry allows.</param>
    /// <param name="pde">Coefficients and boundary conditions, if there are any.</param>
    /// <param name="creases">Where splines need multiple knots.</param>
    public Frame(
        Domain domain, ElementFamily family, BilinearForm form,
        int threads = 1, bool match = true, Pde? pde = null, Crease[]? creases = null)
    {
        (Family, Form, Workers, Pde) = (family, form, new Workers(threads), pde);
        Creases = family.Need == GridNeed.Nested ? creases ?? [] : [];
        var planner = new GridPlanner(domain.Patches, family.RootsAcross(domain.Dimension), family.CellsPerTile)
        {
            Creases = Creases,
            CreaseKnots = family.Order - form.Order,
            NeedsOneGrid = pde is not null,
            WithHulls = pde?.Conditions.Count > 0,
        };
        (Patches, Matching) = planner.Plan(family.Need, narrowest: form.Order == 1 ? 1e-10 : 1e-4, match);
        if (pde is not null && !Matching)
        {
            throw new ProblemException("coefficients and boundary conditions need one grid for all patches, which "
                + (family.Need == GridNeed.Nested
                    ? "is not possible for corners this close"
                    : "on this domain only the b-splines basis has"));
        }

        Forest = new Forest(Patches, Matching);
        Reference = new ReferenceTile(family.Order, family.CellsPerTile, form.Order);
        (Grams, Data) = (new WeightedGrams(Reference, Matrices), new TileData(this));
        Faces = pde?.Conditions.Count > 0 ? Boundary.Attach(Forest, pde, form.Order) : [];
        HasDirichletData = Faces.Any(face => face.IsEssential && face.Data.Any(data => !data.IsZero));
        AllData =
        [
            .. pde?.Coefficients ?? [],
            .. Faces.SelectMany(face => face.Robin is null ? face.Data : [.. face.Data, face.Robin]),
        ];
        bool isVariable = pde?.HasCoefficients == true || Faces.Any(face => face.Robin is not null);
        IsSymmetric = pde?.Convection.All(b => b.IsZero) ?? true;
        bool isIndefinite = pde?.Reaction?.Least < 0 || Faces.Any(face => face.Robin?.Least < 0);
        IsNorm = IsSymmetric && !isIndefinite;

        // A constant flow lowers the energy only where it enters through a side on which u is free.
        bool IsFreeInflow(Face face) => !face.IsEssential && face.Side.Sign * pde!.Convection[face.Side.Axis].Least < 0;
        MayResonate = isIndefinite || (!IsSymmetric && (pde!.Convection.Any(b => !b.IsConstant) || Faces.Any(IsFreeInflow)));
        Operator = isVariable
            ? new VariableForm(this, pde!, isNorm: false)
            : new TileStiffness(this, TileKernels.Create(Dimension));
        Norm = IsNorm ? Operator : new VariableForm(this, pde!, isNorm: true);
        blocks = new BlockFactory(this);

        Patch widest = Patches.Where(patch => !patch.IsHull).MaxBy(patch => patch.Box.ShortestSide)!;
        coarsestLevel = (int)Math.Round(Math.Log2(widest.Grids.Min(grid => grid.Layer(0).Cells)));

        // Cell numbers must fit in 63 bits, and positions within a root in a double.
        FinestLayer = Math.Min(Tile.MaxDepth, 58 - (int)Math.Log2(Patches.Max(patch => patch.Grids.Max(grid => grid.Count))));
        for (int root = 0; root < Forest.RootCount; root++)
            MakeBlocks(Forest[root]);
        Coarsest = new IndexSet(this, [.. Blocks], [.. Blocks.ToArray().Select(block => block.Elements)]).Free;
    }

    public ElementFamily Family { get; }

    public BilinearForm Form { get; }

    /// <summary>Null for the principal part alone, with zero boundary data.</summary>
    public Pde? Pde { get; }

    public Crease[] Creases { get; }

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

    /// <summary>Whether the equation's form may fall far below the norm's on some function.</summary>
    public bool MayResonate { get; }

    /// <summary>The diffusion's contrast if it jumps on planes where the splines cannot kink, and else 1.</summary>
    public double UnfittedContrast => Pde?.Diffusion is { Creases.Length: > 0 } a && Creases.Length == 0
        ? Math.Max(1, a.Approximation.Cells.Max(cell => cell.Mean) / a.Least)
        : 1;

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
    public ReadOnlySpan<Block> Blocks => blocks.Made;

    /// <summary>The level of a layer's elements. Level j has about 2^j cells across the widest patch.</summary>
    public int Level(int layer) => coarsestLevel + layer - (Family.HasWavelets(layer) ? 1 : 0);

    /// <inheritdoc cref="BlockFactory.MakeOn"/>
    public void MakeBlocks(Tile tile) => blocks.MakeOn(tile);

    /// <summary>The tile behind an entry of <see cref="Block.Tiles"/>, made if need be.</summary>
    public Tile TileOf(Block block, int place)
    {
        if (block.Tiles[place] < 0)
            block.Tiles[place] = Forest.At(block.Patch, block.Layer, block.TileIndex(place))!.Id;
        return Forest[block.Tiles[place]];
    }
}
