namespace Frames;

/// <summary>
/// The tiles of a domain, and the modes on them. It knows no equation and no frame, and is all that a function on the
/// leaves needs. Tiles are made when first needed, by one thread at a time.
/// </summary>
internal sealed class Tiling
{
    /// <summary>Cell numbers must fit in 63 bits, with room for the cells of a tile.</summary>
    private const int BitsForTiles = 58;

    /// <param name="patches">The boxes, with their coarsest grids.</param>
    /// <param name="matching">Whether those share their lines.</param>
    /// <param name="reference">The modes along one axis.</param>
    /// <param name="workers">The threads for loops over tiles.</param>
    /// <param name="makeRoot">Makes the roots' tiles, unless they are dyadic.</param>
    public Tiling(Patch[] patches, bool matching, ReferenceTile reference, Workers workers, Func<Root, Tile>? makeRoot = null)
    {
        Patches = patches;
        Matching = matching;
        Reference = reference;
        Workers = workers;
        Forest = new Forest(patches, matching, makeRoot ?? (root => new DyadicTile(root.Id, root, null, default)));
        Kernels = TileKernels.Create(Dimension);
        Halves = Matrices.Add(reference.Halves);

        Patch widest = patches.Where(patch => patch.IsInDomain).MaxBy(patch => patch.Box.ShortestSide)!;
        Width = widest.Box.ShortestSide;
        CoarsestLevel = (int)Math.Round(Math.Log2(widest.Grids.Min(grid => grid.Level(0).Cells)));
        int mostRoots = patches.Max(patch => patch.Grids.Max(grid => grid.Count));
        FinestLevel = Math.Min(DyadicTile.MaxLevel, BitsForTiles - (int)Math.Log2(mostRoots));
    }

    public Patch[] Patches { get; }

    /// <summary>Whether overlapping patches share their grid lines.</summary>
    public bool Matching { get; }

    /// <summary>The planes of the grid on which splines are no smoother than the energy asks.</summary>
    public AxisPlane[] RepeatedKnots { get; init; } = [];

    /// <inheritdoc cref="Domain.Seams"/>
    public Seam[] Seams { get; init; } = [];

    /// <summary>The level of a function's tiles less its own: 1 for wavelets, which are splines on the next level.</summary>
    public int LevelLag { get; init; }

    public Forest Forest { get; }

    public ReferenceTile Reference { get; }

    public MatrixPool Matrices { get; } = new();

    /// <summary>The number in <see cref="Matrices"/> of <see cref="ReferenceTile.Halves"/>.</summary>
    public int Halves { get; }

    public TileKernels Kernels { get; }

    public Workers Workers { get; }

    public int Dimension => Forest.Dimension;

    /// <summary>The modes of a tile.</summary>
    public int TileSize => Kernels.Size;

    /// <summary>The shortest side of the widest patch: the length in Friedrichs' inequality.</summary>
    public double Width { get; init; }

    /// <summary>The <see cref="AbsoluteLevel"/> of level 0.</summary>
    public int CoarsestLevel { get; init; }

    /// <summary>The level whose cells are as small, relative to the coarsest, as the precision of a double.</summary>
    public int FinestLevel { get; init; }

    /// <summary>
    /// A residual does not notice what a cell of a source gains by a split, once that is narrower than so many tiles.
    /// </summary>
    public double UnnoticedWidth { get; init; } = 1.4;

    /// <summary>What the functions on it ask of the grid.</summary>
    public GridNeed Need { get; init; }

    /// <exception cref="ProblemException">The patches' grids do not match. The message starts with the words given.</exception>
    public void RequireOneGrid(string whatNeeds)
    {
        if (Matching)
            return;
        string cause = Need == GridNeed.Nested
            ? "is not possible for corners this close"
            : "on this domain only the b-splines basis has";
        throw new ProblemException($"{whatNeeds} one grid for all patches, which {cause}");
    }

    /// <summary>
    /// A level as users count it: level j has about 2^j cells across the widest patch. Tiles count from the roots.
    /// </summary>
    public int AbsoluteLevel(int level) => CoarsestLevel + Math.Max(0, level - LevelLag);
}
