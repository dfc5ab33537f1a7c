using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// The source and the boundary data for u less a constant, with what is missing derived from the exact solution and the
/// weak form.
/// </summary>
/// <param name="problem">The problem, with its regions' coefficients painted in.</param>
/// <param name="form">Its terms in the domain.</param>
/// <param name="regions">Its regions.</param>
/// <param name="reference">The constant.</param>
internal sealed class ManufacturedData(Problem problem, WeakForm form, RegionMap regions, double reference = 0)
{
    /// <summary>Boundary values below this share of the exact solution's size are its round-off.</summary>
    private const double RoundOff = 1e-13;

    /// <summary>The points of a box at which that size is taken.</summary>
    private const int Samples = 64;

    private readonly int dimension = problem.Domain.Dimension;
    private readonly Formula? exact = problem.Exact is Formula stated ? ConstantTerm.Lower(stated, reference) : null;

    /// <summary>By the derivative, and the side, hull and area of a part. Each grid asks for the same parts again.</summary>
    private readonly Dictionary<(Derivative, Side, Interval, Interval, Interval, float), Field> essentialData = [];

    private double ExactSize => field = field > 0 ? field : Largest(problem.Exact!, problem.Domain.Patches);

    /// <summary>The given source; or else the one that the exact solution needs; or else zero.</summary>
    /// <param name="hasPoles">Whether the solution has infinite energy somewhere.</param>
    public Field Source(bool hasPoles)
    {
        Formula Derived(ManufacturedData data) => hasPoles ? data.StrongForm().WithoutRoundOff() : data.StrongForm();
        bool isDerived = problem.Source is null && exact is not null;
        if (isDerived && !regions.HasSource)
            return Derived(this);
        Field background = isDerived ? Derived(new ManufacturedData(problem, form, regions)) : problem.Source ?? 0;
        return FieldAlgebra.Difference(
            regions.PaintSource(background, form.Measure), FieldAlgebra.Product(reference, problem.Reaction ?? 0));
    }

    /// <summary>A derivative of the exact solution.</summary>
    public Formula Exact(Derivative derivative) => Differentiate(exact!, derivative);

    /// <summary>
    /// The boundary conditions; none where they all come to u = 0, which every frame can build into its elements.
    /// </summary>
    public BoundaryConditions Conditions()
    {
        IReadOnlyList<BoundaryCondition> all = problem.Boundary.Count > 0 ? problem.Boundary : [new BoundaryCondition()];
        bool isZero = all is [{ Where: null, Name: null, Floating: false, Velocity.Count: 0 } only]
            && only.FixedDerivatives(form.Order) == form.Order && problem.Periodic.Count == 0 && !problem.Axisymmetric
            && Side.All(dimension).All(side => problem.Domain.Patches.All(patch => IsZeroOn(patch, side, only)));
        return isZero ? BoundaryConditions.None : new BoundaryConditions([.. all], Complete);
    }

    private static Formula Differentiate(Formula formula, Derivative derivative) => Enumerable.Range(0, 3)
        .SelectMany(axis => Enumerable.Repeat(axis, derivative[axis]))
        .Aggregate(formula, (f, axis) => f.Derivative(axis));

    /// <summary>The largest finite size among some points that are spread evenly through each box.</summary>
    private static double Largest(Field field, IEnumerable<Box> boxes) => boxes
        .SelectMany(box => box.Sides.ToArray().Spread(Samples)).Select(field.Sample)
        .Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    private static Formula Times(Field coefficient, string name, Formula function) =>
        FieldAlgebra.ConstantOf(coefficient) is double value ? value * function
        : Painting.ToFormula(coefficient) is Formula formula ? formula.Times(function)
        : throw new ProblemException($"data can be derived from the exact solution only if {name} is a formula or a number");

    /// <summary>Σ (−1)^|β| Dᵝ(c Dᵅu), and on a body of revolution the radial flux over −x.</summary>
    private Formula StrongForm()
    {
        IEnumerable<Formula> terms =
            form.VolumeTerms.Select(term => (term.Test.Order % 2 == 0 ? 1.0 : -1.0) * Differentiate(Flux(term), term.Test));
        IEnumerable<Formula> radial = form.VolumeTerms
            .Where(term => form.Measure.IsRevolved && term.Test.X == 1).Select(term => Flux(term).Times(Formula.Parse("-1/x")));
        return terms.Concat(radial).Aggregate((sum, term) => sum + term);
    }

    /// <summary>c Dᵅu.</summary>
    private Formula Flux(Term term) => term.Weight * Times(term.Coefficient.Field, term.Coefficient.Name, Exact(term.Trial));

    private BoundaryCondition Complete(BoundaryCondition condition, Side side, Box[] boxes)
    {
        if (condition.IsNatural)
            return condition with { Neumann = FluxData(condition, side), Ambient = null };
        if (condition.Floating)
            return condition;
        if (exact is null)
            return reference == 0 ? condition : condition with { Dirichlet = Shifted(condition.Dirichlet ?? 0) };
        var normal = Derivative.Along(side.Axis);
        double width = problem.Domain.Patches.Max(patch => patch.ShortestSide);
        return condition with
        {
            Dirichlet = condition.Dirichlet is Field given ? Shifted(given) : EssentialData(default, ExactSize, side, boxes),
            Slope = form.Order == 2 ? condition.Slope ?? EssentialData(normal, ExactSize / width, side, boxes) : null,
        };
    }

    private Field Shifted(Field value) => FieldAlgebra.Difference(value, reference);

    /// <summary>The g of a·∂u/∂n + ku = g.</summary>
    private Field FluxData(BoundaryCondition condition, Side side)
    {
        Field robin = condition.Robin ?? 0, flux = condition.Neumann ?? 0;
        return condition.Ambient is Field ambient ? FieldAlgebra.Sum(flux, FieldAlgebra.Product(robin, Shifted(ambient)))
            : condition.Neumann is null && exact is not null ? new OneSidedLimit(NaturalData(robin, side), side)
            : FieldAlgebra.Difference(flux, FieldAlgebra.Product(robin, reference));
    }

    /// <summary>k u, and what integrating by parts leaves on a side: the terms that differentiate v across it.</summary>
    private Formula NaturalData(Field robin, Side side) => form.VolumeTerms
        .Where(term => term.Test == Derivative.Along(side.Axis))
        .Select(term => (double)side.Sign * Flux(term))
        .Aggregate(Times(robin, "the Robin coefficient", exact!), (sum, term) => sum + term);

    /// <summary>
    /// The solution or its outward slope on a side of some boxes; or zero if that is only round-off, which would pass for data
    /// that jump.
    /// </summary>
    private Field EssentialData(Derivative derivative, double size, Side side, Box[] boxes)
    {
        Interval[] hull = side.Flat(Box.Around(boxes));
        double area = boxes.Sum(box => box.Volume / box[side.Axis].Length);
        var key = (derivative, side, hull[0], hull.ElementAtOrDefault(1), hull.ElementAtOrDefault(2), (float)area);
        if (essentialData.TryGetValue(key, out Field? known))
            return known;

        var limit = new OneSidedLimit(Math.Pow(side.Sign, derivative.Order) * Exact(derivative), side);
        var trace = new Trace(limit, side.Axis, side.Of(boxes[0]));
        double noise = RoundOff * size;

        // A few samples can show that the data are not zero. Only a search can show that they are.
        bool isZero = Largest(trace, boxes) <= 10 * noise && new Coefficient(trace, boxes, "the exact solution").Size <= noise;
        return essentialData[key] = isZero ? 0 : limit;
    }

    private bool IsZeroOn(Box patch, Side side, BoundaryCondition condition)
    {
        if (Cover.BehindBoundary(patch, side, problem.Domain.Patches) is not { Count: > 0 } boxes)
            return true;
        BoundaryCondition given = Complete(condition, side, [.. boxes]);
        return FieldAlgebra.ConstantOf(given.Dirichlet ?? 0) == 0 && FieldAlgebra.ConstantOf(given.Slope ?? 0) == 0;
    }
}
