namespace Frames;

/// <summary>
/// A problem a(u, v) + c(u, u, v) = f(v) on the tiles of a tiling: all that a frame does not decide.
/// It fills caches as tiles are met, so it is for one thread at a time; what <see cref="On"/> returns is for any number.
/// </summary>
internal sealed class TiledProblem
{
    /// <summary>The share of the tolerance below which a term of a coefficient is not worth multiplying with.</summary>
    private const double NegligibleShare = 1e-5;

    private readonly FormCache? adjoint;

    /// <param name="tiling">The tiles.</param>
    /// <param name="form">a(u, v).</param>
    /// <param name="boundary">The boundary data.</param>
    /// <param name="volume">The distributed part of f.</param>
    /// <param name="points">Its point loads.</param>
    /// <param name="quadratic">c(u, w, v), if there is one.</param>
    /// <param name="tolerance">No relative error below this will be asked for.</param>
    public TiledProblem(
        Tiling tiling, WeakForm form, BoundaryData boundary, VolumeLoad volume, IReadOnlyList<PointLoad> points,
        TrilinearForm? quadratic = null, double tolerance = 0)
    {
        Tiling = tiling;
        Form = form;
        Boundary = boundary;
        Coefficients = new TileCoefficients(tiling, NegligibleShare * tolerance / form.Ellipticity.Anisotropy, form.Measure);
        Operator = new FormCache(form, tiling, Coefficients, new WeightedGrams(tiling));
        Norm = Operator.Sibling(form.Norm);
        MayLoseCoercivity = form.MayLoseCoercivity(boundary.FreeFaces);
        adjoint = MayLoseCoercivity ? Operator.Sibling(form.Adjoint) : null;
        Load = new Load(tiling, form, Coefficients, boundary, volume, points);
        Misfit = boundary.NeedsLifting ? new BoundaryMisfit(tiling, form.Norm, boundary, Coefficients) : null;
        Quadratic = quadratic is null ? null : new TileProducts(tiling, quadratic);
    }

    private TiledProblem(TiledProblem primal, BoundaryData boundary, bool isAdjoint)
    {
        Tiling = primal.Tiling;
        Form = isAdjoint ? primal.Form.Adjoint : primal.Form;
        Boundary = boundary;
        Coefficients = primal.Coefficients;
        Operator = primal.Operator.Sibling(Form);
        Norm = primal.Norm;
        Load = new Load(Tiling, Form, Coefficients, boundary, new VolumeLoad(), []);
        Misfit = boundary.NeedsLifting ? new BoundaryMisfit(Tiling, Form.Norm, boundary, Coefficients) : null;
    }

    public Tiling Tiling { get; }

    public Gauge Gauge { get; init; } = Gauge.Plain;

    public WeakForm Form { get; }

    public BoundaryData Boundary { get; }

    public TileCoefficients Coefficients { get; }

    /// <summary>a(u, v).</summary>
    public FormCache Operator { get; }

    /// <summary>The form that measures errors.</summary>
    public FormCache Norm { get; }

    public Load Load { get; }

    /// <summary>The distance from the Dirichlet data, unless they are zero.</summary>
    public BoundaryMisfit? Misfit { get; }

    /// <summary>c(u, u, v), unless the equation is linear.</summary>
    public TileProducts? Quadratic { get; }

    /// <inheritdoc cref="WeakForm.MayLoseCoercivity"/>
    public bool MayLoseCoercivity { get; }

    /// <summary>
    /// Whether the solution makes 2f(u) − a(u, u) stationary among the functions that are zero where u is given.
    /// </summary>
    public bool HasEnergy => Form.IsSymmetric && Boundary.IsHomogeneous && Gauge.HasEnergy && Quadratic is null;

    /// <summary>The coefficients and boundary data whose approximations can be refined.</summary>
    public IEnumerable<Coefficient> VariableData =>
        Form.Coefficients.Concat(Boundary.Coefficients).Where(data => data.Constant is null);

    /// <summary>Changes whenever the approximation of the source, a coefficient or some boundary data does.</summary>
    public int Version => Load.Volume.Version + Form.Version + Boundary.Version;

    /// <summary>The problem on the leaves of a mesh, with the data as they are now.</summary>
    public MeshProblem On(Mesh mesh) => new(Operator.On(mesh), Norm.On(mesh), Load.On(mesh), Quadratic)
    {
        Adjoint = adjoint?.On(mesh),
        Misfit = Misfit?.On(mesh),
    };

    /// <summary>
    /// The adjoint problem with the value 1 on the faces of a name, and no other data. The flow through those faces is the
    /// residual's value on its solution.
    /// </summary>
    public TiledProblem DualOf(string name) => new(this, Boundary.UnitOn(name), isAdjoint: true);

    /// <summary>The same equation without any data.</summary>
    public TiledProblem Homogeneous() => new(this, Boundary.UnitOn(name: null), isAdjoint: false);

    /// <summary>A function's weighted, squared distance from the Dirichlet data, which must not be zero.</summary>
    public double SquaredMisfit(Iterate u) => Misfit!.On(u.Space.Mesh).Squared(u.Space.Section.Synthesise(u.Vector));

    /// <summary>The solution that an iterate stands for: with its reference, and mean zero where a constant is free.</summary>
    public Expansion Expand(Iterate u)
    {
        double[] modes = u.Space.Section.ToModes(u.Vector);
        for (int position = 0; position < u.Space.Mesh.Count && Gauge.Reference != 0; position++)
            modes[position * Tiling.TileSize] += Gauge.Reference;
        Load.NullSpace.RemoveMeans(u.Space.Mesh, modes);
        return new Expansion(Tiling, u.Space.Mesh, modes) { Measure = Form.Measure };
    }

    /// <summary>An iterate itself, on the leaves.</summary>
    public Expansion OnLeaves(Iterate u) =>
        new(Tiling, u.Space.Mesh, u.Space.Section.ToModes(u.Vector)) { Measure = Form.Measure };
}
