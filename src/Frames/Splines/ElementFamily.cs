using Frames.Wavelets;

namespace Frames;

/// <summary>Which functions a frame has on each level.</summary>
internal enum FrameKind
{
    /// <summary>The papers' frame: each patch's whole wavelet basis, on uniform cells.</summary>
    PlainUnion,

    /// <summary>Wavelets and the generators of every level, less duplicates and those with a kink inside the domain.</summary>
    Redundant,

    /// <summary>The generators of <see cref="Redundant"/> alone.</summary>
    Generators,
}

/// <summary>A combination of consecutive B-splines whose knots lie <paramref name="Step"/> cells of a level apart.</summary>
internal readonly record struct AxisFunction(Filter Filter, int Step, bool IsWavelet);

/// <summary>
/// The functions of one variable from which frame elements are multiplied, arranged in levels. Level ℓ holds splines on
/// the tiles of level ℓ. In level 0 these are the coarsest generators. In the others, the generators and wavelets of
/// the level with half as many cells take turns in numbered slots, so one Kronecker product covers all their types.
/// </summary>
internal sealed class ElementFamily(IntervalBasis basis, FrameKind kind)
{
    private static readonly double[] OneTap = [1];

    public IntervalBasis Basis { get; } = basis;

    public FrameKind Kind { get; } = kind;

    public int Order => Basis.Order;

    /// <summary>As many as give eight B-splines on a tile; the papers' frame keeps to their dyadic grids.</summary>
    public int CellsPerTile => Kind == FrameKind.PlainUnion ? 4 : 9 - Order;

    /// <summary>The fewest roots across a patch.</summary>
    public int RootsAcross(int dimension) => Kind switch
    {
        FrameKind.PlainUnion =>
            (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(Math.Max(8, Basis.MinimumCells) + 3) / 4),

        // In 3D the coarsest level's factorisation is dear, and B-splines need no room for wavelets.
        FrameKind.Generators when dimension == 3 => (Order + CellsPerTile - 2) / CellsPerTile,
        _ => (Math.Max(Order, Basis.MinimumCells) + CellsPerTile - 1) / CellsPerTile,
    };

    public GridNeed Need => Kind switch
    {
        FrameKind.PlainUnion => GridNeed.Uniform,
        FrameKind.Redundant => GridNeed.Dyadic,
        _ => GridNeed.Nested,
    };

    /// <summary>No function reaches further than this many cells from the cell that has its slot's number.</summary>
    public int Reach => Kind == FrameKind.Generators ? Order : 2 * (Basis.Reach + Order);

    public bool HasWavelets(int level) => level > 0 && Kind != FrameKind.Generators;

    /// <summary>Whether products of generators alone are elements. In level 1 they would repeat level 0.</summary>
    public bool KeepsGenerators(int level) => !HasWavelets(level) || (Kind == FrameKind.Redundant && level > 1);

    /// <summary>The function in a slot of a level with this many cells, if there is one.</summary>
    public AxisFunction? Function(int level, long cells, long slot)
    {
        if (!HasWavelets(level))
            return Generator(cells, slot, step: 1);
        if (slot % 2 == 0)
            return Generator(cells / 2, slot / 2, step: 2);

        // The shift puts a wavelet beside the generators that share its centre.
        long k = (slot - ((Order - 1) | 1)) / 2;
        return k >= 0 && k < cells / 2 ? new AxisFunction(Basis.Wavelet(cells / 2, k), 1, IsWavelet: true) : null;
    }

    /// <summary>
    /// The function's weights on these knots. Short wavelets adapt to them, so that their moments still vanish.
    /// </summary>
    public double[] Weights(AxisFunction function, ReadOnlySpan<double> knots) =>
        function.IsWavelet && Kind == FrameKind.Redundant ? BSpline.VanishingMomentWeights(knots, Order) : function.Filter.Taps;

    private AxisFunction? Generator(long cells, long index, int step) =>
        Kind == FrameKind.Generators ? BSplineAt(cells, index)
        : index < cells + Order - 1 && Basis.Generator(cells, index) is Filter filter
            ? new AxisFunction(filter, step, IsWavelet: false)
            : null;

    /// <summary>Needs no room for wavelets, and so works on any number of cells.</summary>
    private AxisFunction? BSplineAt(long cells, long index) =>
        index >= Basis.LeftBoundaryOrder && index < cells + Order - 1 - Basis.RightBoundaryOrder
            ? new AxisFunction(new Filter(index, OneTap), 1, IsWavelet: false)
            : null;
}
