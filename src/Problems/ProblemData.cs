namespace Frames.Problems;

/// <summary>A problem's source, coefficients and boundary data, with what is missing derived from its exact solution.</summary>
internal sealed class ProblemData(Problem problem, BilinearForm form)
{
    private readonly int dimension = problem.Domain.Dimension;

    /// <summary>The strong form of the equation, applied to the exact solution if no source is given.</summary>
    public Field Source()
    {
        if (problem.Source is not null || problem.Exact is not Formula u)
            return problem.Source ?? 0;
        IEnumerable<Formula> terms = problem.Diffusion is Field a
            ? Axes.Select(axis => -Symbolic(a, "diffusion").Times(u.Derivative(axis)).Derivative(axis))
            : form.Terms.Select(term => (form.Order % 2 == 0 ? term.Weight : -term.Weight)
                * Derivative([.. term.Derivatives.Select(order => 2 * order)]));
        terms = terms.Concat(problem.Convection.Select((b, axis) => Symbolic(b, "convection").Times(u.Derivative(axis))));
        if (problem.Reaction is Field c)
            terms = terms.Append(Symbolic(c, "reaction").Times(u));
        return terms.Aggregate((sum, term) => sum + term);
    }

    /// <summary>A derivative of the exact solution, by its order along each axis.</summary>
    public Formula Derivative(int[] orders) =>
        orders.SelectMany((order, axis) => Enumerable.Repeat(axis, order))
            .Aggregate(problem.Exact!, (f, axis) => f.Derivative(axis));

    /// <summary>The coefficients and conditions, or null where the problem is the plain one, which is solved faster.</summary>
    public Pde? Pde()
    {
        Field? diffusion = Unless(problem.Diffusion, 1), reaction = Unless(problem.Reaction, 0);
        IReadOnlyList<Field> convection = problem.Convection.All(b => Unless(b, 0) is null) ? [] : problem.Convection;

        BoundaryCondition[] conditions = problem.Boundary.Count > 0 ? [.. problem.Boundary] : [new BoundaryCondition()];
        if (conditions is [{ Where: null, IsNatural: false } only] && IsZeroEverywhere(only))
            conditions = [];
        if (diffusion is null && reaction is null && convection.Count == 0 && conditions.Length == 0)
            return null;

        // The solution keeps this alive, and through the source a time loop would keep all its earlier steps.
        Completion complete = new ProblemData(problem with { Source = null }, form).Complete;
        return new Pde(problem.Domain, diffusion, convection, reaction, conditions, complete);
    }

    private IEnumerable<int> Axes => Enumerable.Range(0, dimension);

    private double? ConstantValue(Field field) =>
        field.Enclose([.. Axes.Select(_ => new Interval(double.MinValue, double.MaxValue))]) is { Length: 0 } range
        && field is not Formula { Dimension: > 0 }
            ? range.Lower
            : null;

    private Field? Unless(Field? field, double value) => field is null || ConstantValue(field) == value ? null : field;

    private Formula Symbolic(Field field, string name) => field as Formula ?? (ConstantValue(field) is double value
        ? value * Formula.Parse("1")
        : throw new ProblemException($"data can be derived from the exact solution only if the {name} is a formula or a number"));

    private BoundaryCondition Complete(BoundaryCondition condition, Side side, Box[] boxes)
    {
        if (problem.Exact is not Formula u)
            return condition;

        // What is only the round-off in the exact solution would pass for data that jump.
        Field Data(Formula formula, double unit)
        {
            var limit = new FromInside(formula, side);
            (Trace trace, double noise) = (new(limit, side.Axis, side.Of(boxes[0])), 1e-13 * ExactSize * unit);

            // A few samples can show that the data are not zero. Only a search can show that they are.
            return Largest(trace, boxes) <= 10 * noise && new Datum(trace, boxes, "the exact solution").Size <= noise ? 0 : limit;
        }

        Formula slope = (double)side.Sign * u.Derivative(side.Axis);
        if (condition.IsNatural)
        {
            return condition.Neumann is not null ? condition : condition with
            {
                Neumann = new FromInside(
                    Symbolic(problem.Diffusion ?? 1, "diffusion").Times(slope)
                        + Symbolic(condition.Robin!, "Robin coefficient").Times(u),
                    side),
            };
        }

        return condition with
        {
            Dirichlet = condition.Dirichlet ?? Data(u, 1),
            Slope = form.Order == 2
                ? condition.Slope ?? Data(slope, 1 / problem.Domain.Patches.Max(patch => patch.ShortestSide))
                : null,
        };
    }

    private bool IsZeroEverywhere(BoundaryCondition condition) =>
        Side.All(dimension).All(side => problem.Domain.Patches.All(patch => IsZeroOn(patch, side, condition)));

    private bool IsZeroOn(Box patch, Side side, BoundaryCondition condition)
    {
        if (Cover.BehindBoundary(patch, side, problem.Domain.Patches) is not { Count: > 0 } boxes)
            return true;
        BoundaryCondition given = Complete(condition, side, [.. boxes]);
        return Unless(given.Dirichlet, 0) is null && Unless(given.Slope, 0) is null;
    }

    private double ExactSize => field = field > 0 ? field : Largest(problem.Exact!, problem.Domain.Patches);

    /// <summary>The largest finite size among some points that are spread evenly through each box.</summary>
    private static double Largest(Field field, IEnumerable<Box> boxes) => boxes.SelectMany(box => Enumerable.Range(1, 64)
            .Select(n => field.ValueAt([.. box.Sides.ToArray().Select((side, axis) =>
                side.Lower + side.Length * (n * Math.Sqrt(2 * axis + 3) % 1))])))
        .Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    /// <summary>A field's limit from within the domain, which tells the two banks of a slit or of a branch cut apart.</summary>
    private sealed class FromInside(Field field, Side side) : Field
    {
        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            double[] moved = Array.ConvertAll((side.Axis == 0 ? x : side.Axis == 1 ? y : z).ToArray(), Inwards);
            field.Evaluate(side.Axis == 0 ? moved : x, side.Axis == 1 ? moved : y, side.Axis == 2 ? moved : z, values);
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box)
        {
            Span<Interval> moved = [.. box];
            moved[side.Axis] = new Interval(Inwards(box[side.Axis].Lower), Inwards(box[side.Axis].Upper));
            return field.Enclose(moved);
        }

        private double Inwards(double x) =>
            x == 0 ? -side.Sign * 1e-150 : side.Upper ? Math.BitDecrement(x) : Math.BitIncrement(x);
    }
}
