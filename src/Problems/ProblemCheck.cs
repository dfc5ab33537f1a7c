using System.Globalization;

namespace Frames.Problems;

/// <summary>Refuses problems that have no solution of finite energy, or whose parts contradict each other.</summary>
internal static class ProblemCheck
{
    /// <summary>The sample points along each side.</summary>
    private const int Samples = 13;

    public static void Validate(Problem problem, BilinearForm form)
    {
        Domain domain = problem.Domain;
        foreach ((string name, Field? field) in new[] { ("source", problem.Source), ("exact solution", problem.Exact) })
        {
            if (field is Formula formula && formula.Dimension > domain.Dimension)
                throw new ProblemException($"the {name} uses {"xyz"[formula.Dimension - 1]}, which this {domain.Dimension}D domain lacks");
        }

        foreach (PointLoad load in problem.PointLoads)
        {
            RequireInside(domain, [.. load.At], "the point load at");
            if (!double.IsFinite(load.Value))
                throw new ProblemException($"the point load at {Format([.. load.At])} is not a finite number");
            if (2 * form.Order <= domain.Dimension)
            {
                throw new ProblemException(
                    $"the point load at {Format([.. load.At])} has infinite energy for Poisson's equation in {domain.Dimension}D, " +
                    "so no error could be measured; spread it over a small area as a source");
            }
        }

        if (problem.Exact is Formula exact)
            RequireZeroBoundaryData(exact, domain, form);
    }

    public static void RequireInside(Domain domain, ReadOnlySpan<double> point, string what)
    {
        if (point.Length != domain.Dimension)
            throw new ProblemException($"{what} {Format(point)} has {point.Length} coordinates, but the domain has {domain.Dimension}");
        if (!domain.Contains(point))
            throw new ProblemException($"{what} {Format(point)} lies outside the domain");
    }

    private static string Format(ReadOnlySpan<double> point) =>
        $"({string.Join(", ", point.ToArray().Select(x => x.ToString("G6", CultureInfo.InvariantCulture)))})";

    private static void RequireZeroBoundaryData(Formula exact, Domain domain, BilinearForm form)
    {
        var u = new PiecewisePolynomial(exact, Cover.Partition(domain.Patches), norm: 0, "the exact solution");
        double size = (Math.Sqrt(u.SquaredNorm) + u.Error) / Math.Sqrt(domain.Patches.Max(patch => patch.Volume));
        double length = domain.Patches.Min(patch => patch.ShortestSide);
        for (int axis = 0; axis < domain.Dimension; axis++)
        {
            (Formula Function, string Name, double Size)[] conditions = form.Order == 1
                ? [(exact, "it", size)]
                : [(exact, "it", size), (exact.Derivative(axis), "its slope", size / length)];
            foreach ((double[] on, double[] beside) in BoundaryPoints(domain, axis))
            {
                foreach ((Formula function, string name, double scale) in conditions)
                {
                    // A branch cut may run along the boundary, so the value just inside has a say too.
                    double value = double.MinMagnitudeNumber(ValueAt(function, on), ValueAt(function, beside));
                    if (Math.Abs(value) > 1e-7 * scale)
                    {
                        throw new ProblemException(string.Create(CultureInfo.InvariantCulture,
                            $"the exact solution must meet the zero boundary data, but {name} is {value:G4} at {Format(on)}"));
                    }
                }
            }
        }
    }

    /// <summary>Points of the boundary on the sides across an axis, each with a neighbour just inside.</summary>
    private static IEnumerable<(double[] On, double[] Beside)> BoundaryPoints(Domain domain, int axis)
    {
        foreach (Box patch in domain.Patches)
        {
            foreach (double[] sample in Grid(patch).Where(point => point[axis] < patch[axis].Lower + patch[axis].Length / Samples))
            {
                foreach ((double end, int inwards) in new[] { (patch[axis].Lower, 1), (patch[axis].Upper, -1) })
                {
                    double[] on = [.. sample], beside = [.. sample];
                    (on[axis], beside[axis]) = (end, end + inwards * 1e-13 * patch[axis].Length);
                    if (!domain.Patches.Any(other => on.Select((x, a) => other[a].Surrounds(x)).All(inside => inside)))
                        yield return (on, beside);
                }
            }
        }
    }

    private static IEnumerable<double[]> Grid(Box box) => box.Sides.ToArray().Aggregate((IEnumerable<double[]>)[[]], (points, side) =>
        from point in points from i in Enumerable.Range(0, Samples) select (double[])[.. point, side.Lower + side.Length * (i + 0.47) / Samples]);

    private static double ValueAt(Field field, double[] point)
    {
        Span<double> value = [0];
        field.Evaluate([point[0]], [point.ElementAtOrDefault(1)], [point.ElementAtOrDefault(2)], value);
        return value[0];
    }
}
