namespace Frames.Problems;

/// <summary>
/// A problem's source and boundary data, with what is missing derived from its exact solution and its weak form.
/// </summary>
internal sealed class ManufacturedData(Problem problem, WeakForm form)
{
    /// <summary>Boundary values below this share of the exact solution's size are its round-off.</summary>
    private const double RoundOff = 1e-13;

    /// <summary>The points of a box at which that size is taken.</summary>
    private const int Samples = 64;

    private readonly int dimension = problem.Domain.Dimension;

    private double ExactSize => field = field > 0 ? field : Largest(problem.Exact!, problem.Domain.Patches);

    /// <summary>The given source; or else the strong form Σ (−1)^|β| Dᵝ(c Dᵅu) of the exact solution; or else zero.</summary>
    public Field Source()
    {
        if (problem.Source is not null || problem.Exact is null)
            return problem.Source ?? 0;
        return form.VolumeTerms
            .Select(term => (term.Test.Order % 2 == 0 ? 1.0 : -1.0) * Differentiate(Flux(term), term.Test))
            .Aggregate((sum, term) => sum + term);
    }

    /// <summary>A derivative of the exact solution.</summary>
    public Formula Exact(Derivative derivative) => Differentiate(problem.Exact!, derivative);

    /// <summary>
    /// The boundary conditions; none where they all come to u = 0, which every frame can build into its elements.
    /// </summary>
    public BoundaryConditions Conditions()
    {
        IReadOnlyList<BoundaryCondition> all = problem.Boundary.Count > 0 ? problem.Boundary : [new BoundaryCondition()];
        bool isZero = all is [{ Where: null, IsNatural: false, Name: null, Floating: false } only]
            && problem.Periodic.Count == 0 && !problem.Axisymmetric
            && Side.All(dimension).All(side => problem.Domain.Patches.All(patch => IsZeroOn(patch, side, only)));
        return isZero ? BoundaryConditions.None : new BoundaryConditions([.. all], Complete);
    }

    private static Formula Differentiate(Formula formula, Derivative derivative) => Enumerable.Range(0, 3)
        .SelectMany(axis => Enumerable.Repeat(axis, derivative[axis]))
        .Aggregate(formula, (f, axis) => f.Derivative(axis));

    /// <summary>The largest finite size among some points that are spread evenly through each box.</summary>
    private static double Largest(Field field, IEnumerable<Box> boxes)
    {
        static double[] Point(Box box, int n) =>
            [.. box.Sides.ToArray().Select((side, axis) => side.Lower + side.Length * (n * Math.Sqrt(2 * axis + 3) % 1))];
        return boxes.SelectMany(box => Enumerable.Range(1, Samples).Select(n => field.ValueAt(Point(box, n))))
            .Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
    }

    /// <summary>c Dᵅu.</summary>
    private Formula Flux(Term term) => term.Weight * Times(term.Coefficient.Field, term.Coefficient.Name, Exact(term.Trial));

    private Formula Times(Field coefficient, string name, Formula function) =>
        ConstantValue(coefficient) is double value ? value * function
        : coefficient is Formula formula ? formula.Times(function)
        : throw new ProblemException($"data can be derived from the exact solution only if {name} is a formula or a number");

    private double? ConstantValue(Field field)
    {
        Interval[] everywhere = [.. Enumerable.Repeat(new Interval(double.MinValue, double.MaxValue), dimension)];
        return field is not Formula { Dimension: > 0 } && field.Enclose(everywhere) is { Length: 0 } range ? range.Lower : null;
    }

    private BoundaryCondition Complete(BoundaryCondition condition, Side side, Box[] boxes)
    {
        if (problem.Exact is not Formula u)
            return condition;
        if (condition.IsNatural)
            return condition with { Neumann = condition.Neumann ?? new OneSidedLimit(NaturalData(condition.Robin!, side), side) };

        Formula slope = (double)side.Sign * u.Derivative(side.Axis);
        double width = problem.Domain.Patches.Max(patch => patch.ShortestSide);
        return condition with
        {
            Dirichlet = condition.Dirichlet ?? EssentialData(u, ExactSize, side, boxes),
            Slope = form.Order == 2 ? condition.Slope ?? EssentialData(slope, ExactSize / width, side, boxes) : null,
        };
    }

    /// <summary>k u, and what integrating by parts leaves on a side: the terms that differentiate v across it.</summary>
    private Formula NaturalData(Field robin, Side side) => form.VolumeTerms
        .Where(term => term.Test == Derivative.Along(side.Axis))
        .Select(term => (double)side.Sign * Flux(term))
        .Aggregate(Times(robin, "the Robin coefficient", problem.Exact!), (sum, term) => sum + term);

    /// <summary>
    /// A formula on a side of some boxes; or zero if it is only round-off, which would pass for data that jump.
    /// </summary>
    private static Field EssentialData(Formula formula, double size, Side side, Box[] boxes)
    {
        var limit = new OneSidedLimit(formula, side);
        var trace = new Trace(limit, side.Axis, side.Of(boxes[0]));
        double noise = RoundOff * size;

        // A few samples can show that the data are not zero. Only a search can show that they are.
        bool isZero = Largest(trace, boxes) <= 10 * noise && new Coefficient(trace, boxes, "the exact solution").Size <= noise;
        return isZero ? 0 : limit;
    }

    private bool IsZeroOn(Box patch, Side side, BoundaryCondition condition)
    {
        if (Cover.BehindBoundary(patch, side, problem.Domain.Patches) is not { Count: > 0 } boxes)
            return true;
        BoundaryCondition given = Complete(condition, side, [.. boxes]);
        return ConstantValue(given.Dirichlet ?? 0) == 0 && ConstantValue(given.Slope ?? 0) == 0;
    }
}
