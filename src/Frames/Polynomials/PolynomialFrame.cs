namespace Frames;

/// <summary>
/// Continuous polynomials on a k-d tree, with a frame of bubbles, hats and spikes. Polynomials stay nested under any cut, so
/// tiles may be as thin as a layer or an edge asks. Functions and residuals stay on the leaves, and the elements exist only
/// inside the preconditioner.
/// </summary>
/// <param name="problem">A problem of second order, on the family's tiles.</param>
/// <param name="family">The elements.</param>
internal sealed class PolynomialFrame(TiledProblem problem, PolynomialFamily family) : IFrame
{
    /// <summary>
    /// A step lowers the error two to five times, and its solve should leave a quarter of what remains. Fitted.
    /// </summary>
    private const double Reduction = 0.1;

    /// <summary>A step costs a new frame, so it takes in 95% of the squared indicators.</summary>
    private const double Doerfler = 0.975;

    /// <summary>
    /// Mostly the residual equals the error. But a strong singularity shows only part of its own, and the steps measure that
    /// only once it outweighs the others. Fitted, on random boxes.
    /// </summary>
    private const double Safety = 1.6;

    private readonly ClosedTree tree = new(problem, family.Grid);
    private readonly Arena arena = new();
    private (ElementSet Set, ClassSolver Solver)? factorised;

    public FrameTraits Traits => new(Reduction, Safety, UnfittedContrast: 1, Anisotropy) { Doerfler = Doerfler };

    public TiledProblem Problem => problem;

    /// <summary>The work space, which all spaces share.</summary>
    public ElementTransform Transform { get; } = new(family);

    /// <summary>Scratch memory for one job at a time: a factorisation, or an estimate.</summary>
    public Arena Scratch { get; } = new();

    public HigherDegrees HigherDegrees { get; } = new(family, problem.Load.Volume);

    /// <summary>A diagonal tensor only stretches the axes, and the elements follow that.</summary>
    private double Anisotropy => problem.Form.HasMixedTerms ? problem.Form.Ellipticity.Anisotropy : 1;

    public ISpace FirstSpace()
    {
        tree.AddCollars();
        return Close();
    }

    public Iterate? Adopt(ICombination earlier, double error, long most)
    {
        if (earlier is not PolynomialCombination old || !old.Set.Family.Fits(family))
            return null;
        long perLeaf = (long)Math.Pow(family.Shapes.Degree, family.Tiling.Dimension);
        bool[] cuts = new Coarsening(problem, family, old).Cuts(error, most / perLeaf);
        tree.Repeat(old.Set.Mesh, position => cuts[position]);
        tree.AddCollars();
        PolynomialSpace space = Close();
        var u = new TileVector(family.Tiling);
        new Interpolation(space.Set, Transform).Of(Project(old, space), u);
        return new Iterate(space, u);
    }

    public ICoordinates? CoordinatesOf(ICombination solution)
    {
        if (solution is not PolynomialCombination old || !old.Set.Family.Fits(family))
            return null;
        tree.Repeat(old.Set.Mesh, position => !old.Set.Mesh.IsLeaf(position));
        PolynomialSpace space = Close();
        return new PolynomialCoordinates(space, Project(old, space));
    }

    /// <inheritdoc cref="ISpace.Refine"/>
    public PolynomialSpace Refine(IEnumerable<Split> marked)
    {
        foreach ((Tile tile, int axes) in marked)
            tree.Cut(tile, int.Log2(axes));
        return Close();
    }

    /// <summary>The factors for a set. Only the last are kept.</summary>
    public ClassSolver SolverFor(ElementSet set)
    {
        if (factorised?.Set != set)
        {
            factorised = null;
            arena.Reset();
            Scratch.Reset();
            factorised = (set, new ClassSolver(set, Scratch, arena));
        }

        return factorised.Value.Solver;
    }

    private PolynomialSpace Close() => new(this, new ElementSet(family, tree, tree.Close(), problem.Boundary.NeedsLifting));

    private TileVector Project(PolynomialCombination old, PolynomialSpace space)
    {
        var modes = new TileVector(family.Tiling);
        new LeafProjection(family, old.Set, old.Modes).On(space.Set, modes);
        return modes;
    }
}
