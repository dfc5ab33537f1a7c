using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// The aggregated spline and wavelet frames, as the solver sees them. Their vectors are coefficients: synthesis and analysis
/// then run in one sweep over the tree, and the result has the coefficients that users ask for. The elements have unit
/// energy, so the preconditioner is the identity, but for an exact solve on the coarsest level.
/// </summary>
internal sealed class SplineFrame : IFrame
{
    private readonly CoarseSolver coarse;

    /// <summary>The coarsest part of a preconditioned residual.</summary>
    private readonly double[] coarsest;

    public SplineFrame(SplineElements elements)
    {
        Elements = elements;
        coarse = new CoarseSolver(elements);
        coarsest = new double[elements.Coarsest.Blocks.Length * Tiling.TileSize];
        TrialSection = new Section(Tiling);
        TestSection = new Section(Tiling);
    }

    public FrameTraits Traits => new(Reduction, Safety, UnfittedContrast, Elements.Problem.Form.Ellipticity.Anisotropy)
    {
        SlowReduction = SlowReduction,

        // A parabolic dip of contrast K resists √K times more than the splines that span it can tell.
        BarrierMargin = Math.Pow(Elements.Problem.Form.Coefficients.Max(a => a.DipContrast), 0.25),
    };

    public SplineElements Elements { get; }

    public Tiling Tiling => Elements.Tiling;

    /// <summary>The work space of the products in a space, and of those with its enrichment. All spaces share them.</summary>
    public Section TrialSection { get; }

    /// <inheritdoc cref="TrialSection"/>
    public Section TestSection { get; }

    public BoundaryFit BoundaryFit => field ??= new BoundaryFit(Tiling);

    /// <summary>
    /// What a solve leaves would pass for a need to refine, and the more so the higher the order, whose neighbouring B-splines
    /// are nearly dependent. Fitted.
    /// </summary>
    private double Reduction => Elements.Family.Order switch { <= 3 => 0.2, 4 => 0.12, 5 => 0.06, _ => 0.03 };

    /// <summary>Test functions that the boundary cuts off see an error less well. Fitted.</summary>
    private double Safety => Elements.Problem.Boundary.Faces.Length > 0 ? 1.8 : 1.4;

    /// <summary>Repeated knots double the iterations for a given reduction, so there it pays to stop sooner. Fitted.</summary>
    private double SlowReduction => Tiling.RepeatedKnots.Length == 0
        ? Reduction
        : Elements.Family.Order switch { 2 => 0.2, 3 => 0.3, _ => 2 * Reduction };

    private double UnfittedContrast => field = field > 0 ? field : Elements.Problem.Form.Coefficients
        .Where(a => a.MustBePositive && a.Jumps.Length > 0 && Tiling.RepeatedKnots.Length == 0)
        .Select(a => a.Approximation.Cells.Max(cell => cell.Mean) / a.Least)
        .Append(1).Max();

    public ISpace FirstSpace()
    {
        var builder = new MeshBuilder(Tiling.Forest);
        return SpaceOn(builder.Build(), builder);
    }

    public Iterate? Adopt(ICombination earlier, double error, long most)
    {
        if (earlier is not SplineCombination combination || !combination.Fits(Elements))
            return null;
        FrameVector old = combination.Vector;
        IndexSet kept = Binning.Largest(old, old.Set, _ => error * error, most);
        var builder = new MeshBuilder(Tiling.Forest);
        FrameVector u = Transfer.To(old.On(kept), Elements, builder);
        return new Iterate(new SplineSpace(this, u.Set, builder.Build(), builder), u);
    }

    public ICoordinates? CoordinatesOf(ICombination solution) =>
        solution is SplineCombination combination && combination.Fits(Elements)
            ? new SplineCoordinates(this, combination.Vector)
            : null;

    /// <summary>Any coefficients as a function, in the span of just their elements.</summary>
    public Iterate IterateOf(FrameVector u)
    {
        MeshBuilder builder = new MeshBuilder(Tiling.Forest).Split(u.Set.TilesToSplit());
        return new Iterate(new SplineSpace(this, u.Set, builder.Build(), builder), u);
    }

    /// <summary>The span of all that a mesh carries.</summary>
    public SplineSpace SpaceOn(Mesh mesh, MeshBuilder builder) => new(this, Elements.CarriedBy(mesh), mesh, builder);

    /// <inheritdoc cref="ITestSpace.SquaredDualNorm"/>
    public double SquaredDualNorm(TileVector r) => r.Dot(r) + Math.Max(0, SolveCoarsest(r));

    /// <inheritdoc cref="ISpace.Precondition"/>
    public double Precondition(TileVector r, TileVector z)
    {
        z.Resize(r.Tiles);
        double square = Tiling.Workers.Sum(r.Tiles, (start, end) =>
        {
            r[start..end].CopyTo(z[start..end]);
            return VectorMath.Dot(r[start..end], r[start..end]);
        });
        double gain = SolveCoarsest(r);
        TensorPrimitives.Add(z.Values[..coarsest.Length], coarsest, z.Values[..coarsest.Length]);
        return square + gain;
    }

    /// <summary>Finds P r − r, which is zero beyond the coarsest level, and returns its product with r.</summary>
    private double SolveCoarsest(TileVector r)
    {
        ReadOnlySpan<double> residual = r.Values[..coarsest.Length];
        residual.CopyTo(coarsest);
        coarse.Solve(coarsest);
        TensorPrimitives.Subtract(coarsest, residual, coarsest);
        return VectorMath.Dot(coarsest, residual);
    }
}
