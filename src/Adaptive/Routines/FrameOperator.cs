using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// The infinite system G u = f of a problem, in the coordinates of a frame whose elements have unit energy. It keeps its
/// work space between calls, so it is not safe for concurrent use. A tolerance that is beyond the limit on coefficients
/// or beyond double precision throws an <see cref="InvalidOperationException"/>, which a scheme turns into its status.
/// </summary>
public sealed class FrameOperator : IPatchedOperator<FrameCoefficients>, IExactSections<FrameCoefficients>
{
    /// <summary>A section with this many times the elements needed costs more to use than to plan again.</summary>
    private const int Oversized = 4;

    private readonly SplineElements elements;
    private readonly Tiling tiling;
    private readonly SolveControl control;
    private AdaptiveProduct? product;
    private Section? finite, energies;

    internal FrameOperator(SplineElements elements, SolveControl control)
    {
        this.elements = elements;
        this.control = control;
        tiling = elements.Tiling;
        Zero = Wrap(new FrameVector(IndexSet.Empty(tiling)));
    }

    /// <inheritdoc/>
    public SpectralBounds Spectrum => field ??= FrameSpectrum.Estimate(elements);

    /// <inheritdoc/>
    public FrameCoefficients Zero { get; }

    int IPatchedOperator<FrameCoefficients>.Patches => tiling.Patches.Count(patch => patch.Original is null);

    internal SplineElements Splines => elements;

    internal SolveControl Control => control;

    private AdaptiveProduct Product => product ??= new AdaptiveProduct(elements, control, Spectrum.Upper);

    /// <inheritdoc/>
    public FrameCoefficients Apply(FrameCoefficients w, double tolerance) =>
        Wrap(Product.Apply(Own(w), Positive(tolerance), null));

    FrameCoefficients IPatchedOperator<FrameCoefficients>.Apply(FrameCoefficients w, double tolerance, int patch) =>
        Wrap(Product.Apply(Own(w), Positive(tolerance), PatchAt(patch)));

    /// <inheritdoc/>
    public FrameCoefficients Rhs(double tolerance) => Residual(Zero, tolerance);

    /// <inheritdoc/>
    public FrameCoefficients Residual(FrameCoefficients w, double tolerance) =>
        Wrap(Product.Residual(Own(w), Positive(tolerance), null));

    FrameCoefficients IPatchedOperator<FrameCoefficients>.Residual(FrameCoefficients w, double tolerance, int patch) =>
        Wrap(Product.Residual(Own(w), Positive(tolerance), PatchAt(patch)));

    /// <inheritdoc/>
    public FrameCoefficients Coarse(FrameCoefficients w, double tolerance)
    {
        // What the products needed for the longer vector would only slow those that follow.
        product?.Forget();
        return Wrap(Binning.Coarsen(Own(w), tolerance == 0 ? 0 : Positive(tolerance)));
    }

    /// <inheritdoc/>
    public FrameCoefficients Add(FrameCoefficients x, double factor, FrameCoefficients y)
    {
        FrameVector sum = Own(x).On(x.Vector.Set.Union(Own(y).Set));
        int[] positions = y.Vector.Set.PositionsIn(sum.Set);
        for (int i = 0; i < positions.Length; i++)
            TensorPrimitives.MultiplyAdd(y.Vector[i], factor, sum[positions[i]], sum[positions[i]]);
        return Wrap(sum);
    }

    /// <inheritdoc/>
    public double Dot(FrameCoefficients x, FrameCoefficients y)
    {
        int[] positions = Own(x).Set.PositionsIn(Own(y).Set);
        double sum = 0;
        for (int i = 0; i < positions.Length; i++)
            sum += positions[i] < 0 ? 0 : VectorMath.Dot(x.Vector[i], y.Vector[positions[i]]);
        return sum;
    }

    FrameCoefficients IPatchedOperator<FrameCoefficients>.Outside(FrameCoefficients w, int patch)
    {
        Box box = PatchAt(patch).Box;
        IndexSet set = Own(w).Set;
        Func<Block, Box, Mask> inside = KeepsSides(elements.Family) ? BlockMasks.SmoothWithin : BlockMasks.Within;
        Mask[] masks = [.. set.Blocks.Select((block, i) => set.Masks[i].Without(inside(block, box)))];
        return Wrap(w.Vector.On(IndexSet.Of(tiling, set.Blocks, masks)));
    }

    ExactSection<FrameCoefficients> IExactSections<FrameCoefficients>.SectionAround(FrameCoefficients w)
    {
        Mesh mesh = Own(w).Set.CarryingMesh();
        IndexSet set = elements.CarriedBy(mesh);
        finite ??= new Section(tiling);
        finite.Plan(set, set, mesh);
        return new(x => Wrap(x.Vector.On(set)), x => Wrap(Multiply(finite, x)));
    }

    double? IExactSections<FrameCoefficients>.Energy(FrameCoefficients x, FrameCoefficients y)
    {
        IndexSet both = Own(x).Set.Union(Own(y).Set);
        energies ??= new Section(tiling);
        bool lacksElements = both.Without(energies.Rows).Count > 0;
        if (lacksElements || energies.Rows.Count > Oversized * both.Count || both.Count == 0)
            energies.Plan(both, both, both.CarryingMesh());
        return Dot(x, Wrap(Multiply(energies, y)));
    }

    /// <summary>The unit vectors of the frame's elements, level after level and without end.</summary>
    public IEnumerable<FrameCoefficients> Elements()
    {
        IndexSet seen = Zero.Vector.Set;
        for (var mesh = new Mesh(tiling.Forest, []); ; mesh = mesh.Refined())
        {
            IndexSet all = elements.CarriedBy(mesh), fresh = all.Without(seen);
            for (int i = 0; i < fresh.Blocks.Length; i++)
            {
                foreach (int entry in fresh.Masks[i].Entries)
                    yield return Unit(fresh.Blocks[i], entry);
            }

            seen = all;
        }
    }

    private FrameVector Multiply(Section section, FrameCoefficients x)
    {
        var y = new FrameVector(section.Rows);
        section.Multiply(elements.Problem.Operator.On(section.Mesh), x.Vector.On(section.Rows), y);
        return y;
    }

    /// <summary>
    /// The kinks of the elements along a patch's side cancel each other, and removing only some takes elements of all levels
    /// to repair. But keeping them slows the sweeps, and pays only where the generators are all the B-splines, as with Primbs.
    /// </summary>
    private static bool KeepsSides(ElementFamily family) => family is { Kind: FrameKind.PlainUnion, Basis: var basis }
        && basis.GeneratorCount(basis.MinimumCells) + 2 * basis.LeftBoundaryOrder == basis.MinimumCells + basis.Order - 1;

    private static double Positive(double tolerance) =>
        tolerance > 0 ? tolerance : throw new ArgumentOutOfRangeException(nameof(tolerance), "The tolerance must be positive.");

    private FrameCoefficients Unit(Block block, int entry)
    {
        Mask mask = default;
        mask.Add(entry);
        var unit = new FrameVector(new IndexSet(tiling, [block], [mask]));
        unit[0][entry] = 1;
        return Wrap(unit);
    }

    private Patch PatchAt(int patch) =>
        tiling.Patches.ElementAtOrDefault(patch) ?? throw new ArgumentOutOfRangeException(nameof(patch));

    internal FrameVector Own(FrameCoefficients w)
    {
        ArgumentNullException.ThrowIfNull(w);
        return w.Vector.Set.Tiling == tiling ? w.Vector
            : throw new ArgumentException("The vector belongs to another operator.");
    }

    private static FrameCoefficients Wrap(FrameVector vector) => new(vector);
}
