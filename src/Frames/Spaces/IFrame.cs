namespace Frames;

/// <summary>
/// The seam between a frame and everything above it. A frame turns moments on leaves back into a function, and says how
/// its leaves are split. The adaptive loop, the Krylov methods, Newton's method and the estimator know only this file.
/// </summary>
internal interface IFrame
{
    FrameTraits Traits { get; }

    /// <summary>The space of the first estimate.</summary>
    ISpace FirstSpace();

    /// <summary>An earlier solution in this frame, or null if it is made of other elements.</summary>
    /// <param name="earlier">The solution.</param>
    /// <param name="error">How much of it may be given up for a smaller space.</param>
    /// <param name="most">About the most elements to keep.</param>
    Iterate? Adopt(ICombination earlier, double error, long most) => null;

    /// <summary>This frame's elements in the place of a solution's, or null if that is made of others.</summary>
    ICoordinates? CoordinatesOf(ICombination solution) => null;
}

/// <summary>What the solver and the estimator need to know of a frame.</summary>
/// <param name="Reduction">How far a solve in one space should lower the residual of a symmetric, definite problem.</param>
/// <param name="Safety">Covers the drift of the factor between residual and error, since the steps that measured it.</param>
/// <param name="UnfittedContrast">The diffusion's contrast if it jumps on planes where no element can kink, and else 1.</param>
/// <param name="Anisotropy">By what factor, at most, a residual's squared norm may fall short for an anisotropic form.</param>
internal sealed record FrameTraits(double Reduction, double Safety, double UnfittedContrast, double Anisotropy)
{
    /// <summary>The reduction that is enough while refining gains little a step, as it does at a singularity.</summary>
    public double SlowReduction { get; init; } = Reduction;

    /// <summary>By what further factor a residual's norm may fall short, for a function that steps across a barrier.</summary>
    public double BarrierMargin { get; init; } = 1;

    /// <summary>The Dörfler parameter: the share of the residual's norm that a step takes in.</summary>
    public double Doerfler { get; init; } = 0.7;
}

/// <summary>A tile to split, and the axes along which it needs that, a bit each. A dyadic tile has no choice of them.</summary>
internal readonly record struct Split(Tile Tile, int Axes)
{
    public static Split Whole(Tile tile) => new(tile, tile.SplitAxes);
}

/// <summary>Finitely many elements of a frame, as the test functions of residuals.</summary>
internal interface ITestSpace
{
    Mesh Mesh { get; }

    /// <summary>
    /// Synthesis and analysis on that mesh. Spaces may share its work space, so ask again after using another space's.
    /// </summary>
    ISection Section { get; }

    /// <summary>r·Pr, which is equivalent to the residual's squared norm as a functional on this space.</summary>
    double SquaredDualNorm(TileVector residual);

    /// <summary>Sets r to a residual's part in a space, if this one has all that space's test functions.</summary>
    bool TryRestrict(TileVector residual, ISpace to, TileVector r) => false;
}

/// <summary>The span of the elements that one mesh carries. Those that hold Dirichlet data are no test functions.</summary>
internal interface ISpace : ITestSpace
{
    /// <summary>The number of elements.</summary>
    long Count { get; }

    /// <inheritdoc cref="Tiling.AbsoluteLevel"/>
    int FinestLevel { get; }

    /// <summary>The length of its vectors.</summary>
    int Tiles { get; }

    /// <summary>A subspace in which new boundary data must be fitted first, if there is need of one.</summary>
    ISpace? Coarsest => null;

    /// <summary>Sets z = P r, a function that nearly has the residual r in the norm's form, and returns r·z.</summary>
    double Precondition(TileVector residual, TileVector z);

    /// <summary>Functions in which a form can be factorised, or null if there are none. Making them takes some work.</summary>
    ILocalBasis? Basis() => null;

    /// <summary>The root of the summed energies of a function's parts. It is far above the norm where they cancel.</summary>
    double Magnitude(TileVector u);

    /// <summary>Sets u to a function of a coarser space.</summary>
    void Embed(Iterate coarser, TileVector u);

    /// <summary>
    /// Brings a function as near some Dirichlet data as it can or as is enough. Tells whether it changed.
    /// </summary>
    bool FitBoundary(MeshMisfit misfit, TileVector u, double enough);

    /// <summary>
    /// The test functions that show the error of this space's functions. It may run while another thread solves in this space.
    /// </summary>
    IEnrichment Enrich();

    /// <summary>A space that holds this one, on a mesh in which at least the marked tiles are split.</summary>
    ISpace Refine(IEnumerable<Split> marked);

    /// <summary>The nearest function with at most so many elements.</summary>
    Iterate Truncate(TileVector u, long most);

    /// <summary>A function as a result, which refers to nothing of the problem.</summary>
    ICombination Keep(TileVector u);
}

/// <summary>Finer test functions for a space. Its section takes that space's vectors.</summary>
internal interface IEnrichment : ITestSpace
{
    /// <summary>The span of the test functions, whose residuals are this one's, if one can solve in it.</summary>
    ISpace? Span() => null;

    /// <summary>
    /// Where the section tests with the space's own elements only, completes the residual that it gave by the further test
    /// functions, and returns their share of its squared norm. Otherwise it does nothing, and returns null.
    /// </summary>
    /// <param name="form">a(u, v).</param>
    /// <param name="load">f(v), if it counts.</param>
    /// <param name="u">The function.</param>
    /// <param name="residual">Its residual.</param>
    double? Complete(MeshForm form, MeshLoad? load, TileVector u, TileVector residual) => null;

    /// <summary>
    /// Dörfler's marking: the tiles to split for the next space to hold this share of a residual's norm beyond the present
    /// one. Null if one of them is as small as doubles allow.
    /// </summary>
    IEnumerable<Split>? Mark(TileVector residual, double share);

    /// <summary>The tiles to split for the next mesh to be finer on some leaves of this one, where the data are rough.</summary>
    /// <param name="leaves">The leaves.</param>
    /// <param name="residual">The residual, which may tell along which axes.</param>
    /// <param name="oscillations">By position, the squared data oscillation.</param>
    IEnumerable<Split> Mark(IEnumerable<Tile> leaves, TileVector residual, TileBuffer oscillations);
}

/// <summary>A function in a space.</summary>
internal sealed record Iterate(ISpace Space, TileVector Vector);

/// <summary>A finite combination of a frame's elements.</summary>
internal interface ICombination
{
    IEnumerable<Element> Elements { get; }
}

/// <summary>An element of a frame, and its coefficient at unit energy.</summary>
/// <param name="Patch">The number of its patch.</param>
/// <param name="Level">See <see cref="Tiling.AbsoluteLevel"/>.</param>
/// <param name="Support">The box outside which it vanishes.</param>
/// <param name="WaveletAxes">The axes along which it is a wavelet, a bit each.</param>
/// <param name="Coefficient">Its weight.</param>
internal readonly record struct Element(int Patch, int Level, Box Support, int WaveletAxes, double Coefficient);
