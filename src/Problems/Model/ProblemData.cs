using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// A problem as every frame gets it: checked, with its regions painted in, a reference value taken off, and its singularities of
/// infinite energy rounded off.
/// </summary>
internal sealed class ProblemData
{
    private readonly ManufacturedData stated;
    private readonly BoundarySurvey survey;

    /// <exception cref="ProblemException">The problem is not valid.</exception>
    public ProblemData(Problem problem, SolverOptions options)
    {
        int order = Equations.OrderOf(problem.Equation);
        Regions = new RegionMap(problem.Domain, problem.Regions);
        problem = problem with { Domain = Regions.Body.Joined(problem.Periodic) };
        FlowCheck.Validate(problem, options);
        ProblemCheck.Validate(problem, order);
        Problem = problem = Painted(problem);
        Form = Equations.InDomain(problem);

        stated = new ManufacturedData(problem, Form, Regions);
        (survey, Facet[] onBoundary) = Survey(stated.Conditions());
        HasBoundaryData = !survey.Conditions.IsEmpty;
        Warnings = [.. Regions.Warnings, .. survey.Warnings];

        // In 1D, and on a plate, a point load has finite energy.
        bool arePointsSingular = 2 * order <= problem.Domain.Dimension;
        PointLoads = arePointsSingular ? [] : problem.PointLoads;
        Facet[][] inForm = [.. Form.Coefficients.Select(coefficient => coefficient.Jumps)];
        Rounding = new Regularisation(
            problem.Domain, Form, survey, arePointsSingular ? problem.PointLoads : [],
            [.. inForm.SelectMany(some => some), .. onBoundary], OptionResolver.ToleranceOf(options));

        // Only derivatives of a stream function count.
        var unshifted = new Lazy<LoadData>(() => LoadOf(stated));
        Gauge gauge = problem.IsFlow ? Gauge.Plain : ReferenceValue.Of(survey, Form, () => Total(unshifted.Value));
        Gauge = gauge with
        {
            Excluded = Rounding.Excluded,
            RoundingError = Rounding.Error,
            HasEnergy = gauge.HasEnergy && Rounding.Excluded.Length == 0,
        };
        var shifted = new ManufacturedData(problem, Form, Regions, gauge.Reference);
        Conditions = Rounding.Ramp(gauge.Reference == 0 ? survey.Conditions : shifted.Conditions(), gauge.Reference);
        Load = gauge.Reference == 0 || problem.Reaction is null ? unshifted.Value : LoadOf(shifted);
        Jumps = [Load.Jumps, .. inForm, onBoundary];
    }

    /// <summary>The problem on what the voids leave, with fields that stand for its regions' coefficients and outlines.</summary>
    public Problem Problem { get; }

    public RegionMap Regions { get; }

    /// <summary>The terms that are integrals over the domain.</summary>
    public WeakForm Form { get; }

    public BoundaryConditions Conditions { get; }

    /// <summary>Whether it was stated with conditions other than u = 0.</summary>
    public bool HasBoundaryData { get; }

    public LoadData Load { get; }

    /// <summary>Those of finite energy. The others are part of the load.</summary>
    public IReadOnlyList<PointLoad> PointLoads { get; }

    /// <summary>For each of the data, where it jumps.</summary>
    public Facet[][] Jumps { get; }

    public Regularisation Rounding { get; }

    public Gauge Gauge { get; }

    public string[] Warnings { get; }

    /// <inheritdoc cref="BoundarySurvey.Contacts"/>
    public IEnumerable<string> Contacts(double share) => survey.Contacts(Problem.Domain, share);

    /// <inheritdoc cref="ManufacturedData.Exact"/>
    public Formula Exact(Derivative derivative) => stated.Exact(derivative);

    private Problem Painted(Problem problem)
    {
        int[] axes = [.. Enumerable.Range(0, problem.Domain.Dimension)];
        Field zero = 0, one = 1;
        Field? Entry(Field? scalar, Tensor? tensor, int i, int j) => tensor?[i, j] ?? (scalar is null || i == j ? scalar : zero);
        Field PaintEntry(int i, int j) => Regions.Paint(
            region => Entry(region.Diffusion, region.DiffusionTensor, i, j),
            Entry(problem.Diffusion ?? one, problem.DiffusionTensor, i, j)!);
        Field PaintVelocity(int axis) => Regions.Paint(
            region => region.Convection.ElementAtOrDefault(axis), problem.Convection.ElementAtOrDefault(axis) ?? zero);
        bool IsGiven(Func<Region, object?> key) => problem.Regions.Any(region => key(region) is not null);

        if (IsGiven(region => region.DiffusionTensor)
            || (problem.DiffusionTensor is not null && IsGiven(region => region.Diffusion)))
        {
            Field[][] rows = [.. axes.Select(i => Array.ConvertAll(axes, j => PaintEntry(i, j)))];
            problem = problem with { Diffusion = null, DiffusionTensor = Tensor.FromRows(rows) };
        }
        else if (IsGiven(region => region.Diffusion))
        {
            problem = problem with { Diffusion = PaintEntry(0, 0) };
        }

        return problem with
        {
            Convection = problem.Regions.Any(region => region.Convection.Count > 0)
                ? [.. axes.Select(PaintVelocity)]
                : problem.Convection,
            Reaction = IsGiven(region => region.Reaction)
                ? Regions.Paint(region => region.Reaction, problem.Reaction ?? zero)
                : problem.Reaction,
            Boundary = [.. problem.Boundary.Select(condition => condition with { Where = PlaceOf(condition, problem.Domain) })],
        };
    }

    private Field? PlaceOf(BoundaryCondition condition, Domain domain)
    {
        Field? where = condition.Where is Formula formula ? formula.Forgiving(Box.Around(domain.Patches)) : condition.Where;
        return condition.On is not string name ? where
            : where is null ? Regions.Outline(name)
            : FieldAlgebra.Product(Regions.Outline(name), where);
    }

    /// <summary>The boundary, cut at every line on which a condition or its data change; and those lines.</summary>
    private (BoundarySurvey, Facet[]) Survey(BoundaryConditions conditions)
    {
        Facet[] lines = [.. BoundaryJumps.Of(Problem.Domain, conditions)];
        var survey = new BoundarySurvey(Problem.Domain, conditions, lines, Form);
        if (conditions.All.Any(condition => condition.Velocity.Count > 0))
            survey = new BoundarySurvey(Problem.Domain, conditions.Then(new StreamFunction(survey).Complete), lines, Form);
        if (survey.FindLinesOfJumps() is not { Length: > 0 } further)
            return (survey, lines);
        lines = [.. lines, .. further];
        return (new BoundarySurvey(Problem.Domain, survey.Conditions, lines, Form), lines);
    }

    private LoadData LoadOf(ManufacturedData data) => Problem.IsFlow
        ? LoadData.OfForce(Problem)
        : LoadData.OfSource(Problem, FieldAlgebra.Sum(data.Source(Rounding.Excluded.Length > 0), Rounding.Source()), Form.Order);

    /// <summary>f(1) without the boundary's part, and the size of its terms.</summary>
    private (double Sum, double Size) Total(LoadData load)
    {
        (double sum, double size) = ReferenceValue.Integral(load.Volume.Terms[0].Function, cell => cell.Volume());
        return (sum + PointLoads.Sum(point => point.Value), size + PointLoads.Sum(point => Math.Abs(point.Value)));
    }
}
