namespace Frames.Problems;

/// <summary>Refuses problems that have no solution of finite energy, or whose parts contradict each other.</summary>
internal static class ProblemCheck
{
    public static void Validate(Problem problem, int formOrder)
    {
        Domain domain = problem.Domain;
        Field?[] fields = [problem.Source, problem.Exact, .. problem.Coefficients,
            .. problem.Boundary.SelectMany(c => new[] { c.Where, c.Dirichlet, c.Slope, c.Neumann, c.Robin })];
        if (fields.OfType<Formula>().MaxBy(formula => formula.Dimension) is Formula widest && widest.Dimension > domain.Dimension)
        {
            throw new ProblemException(
                $"a formula uses {"xyz"[widest.Dimension - 1]}, which this {domain.Dimension}D domain lacks");
        }
        if (problem.Convection.Count != 0 && problem.Convection.Count != domain.Dimension)
        {
            throw new ProblemException(
                $"the convection needs {domain.Dimension} entries, one for each axis, not {problem.Convection.Count}");
        }
        if (formOrder == 2 && problem.Coefficients.Any())
            throw new ProblemException("the plate takes no diffusion, convection or reaction");
        if (problem.DiffusionTensor is not null && problem.Diffusion is not null)
            throw new ProblemException("give either Diffusion or DiffusionTensor, not both");
        if (problem.DiffusionTensor?.Dimension is int rows && rows != domain.Dimension)
            throw new ProblemException($"the diffusion tensor needs {domain.Dimension} rows, one for each axis, not {rows}");

        foreach (PointLoad load in problem.PointLoads)
        {
            RequireInside(domain, [.. load.At], "the point load at");
            if (!double.IsFinite(load.Value))
                throw new ProblemException($"the point load at {Words.Point([.. load.At])} is not a finite number");
            if (2 * formOrder <= domain.Dimension)
            {
                throw new ProblemException(
                    $"the point load at {Words.Point([.. load.At])} has infinite energy for Poisson's equation in " +
                    $"{domain.Dimension}D, so no error could be measured; spread it over a small area as a source");
            }
        }

        foreach ((int i, BoundaryCondition condition) in problem.Boundary.Index())
        {
            string? fault = condition.IsNatural && formOrder == 2 ? "gives a flux, but a plate takes Dirichlet data and a slope"
                : condition.IsNatural && condition.Dirichlet is not null ? "gives both Dirichlet data and a flux"
                : condition.Slope is not null && formOrder == 1 ? "gives a slope, which only a plate takes"
                : null;
            if (fault is not null)
                throw new ProblemException($"boundary condition {i + 1} {fault}");
        }
    }

    /// <summary>Refuses a method or a basis that cannot solve a problem.</summary>
    public static void RequireSupport(SolverOptions options, WeakForm form, BoundaryConditions conditions)
    {
        bool isScheme = options.Method is not (Method.Auto or Method.Uniform);
        if (options.Basis == Basis.Polynomials && form.Order != 1)
            throw new ProblemException("the polynomials basis is for second-order equations: plates and flows need splines");
        if (options.Basis == Basis.Polynomials && isScheme)
            throw new ProblemException("polynomials need the method auto or uniform: the papers' schemes need splines");
        if (!conditions.IsEmpty && (isScheme || options.Basis is not (Basis.BSplines or Basis.Polynomials)))
        {
            throw new ProblemException(
                "boundary data other than u = 0 need the b-splines basis or polynomials, and the method auto or uniform");
        }
        if (isScheme && !form.IsNorm)
        {
            throw new ProblemException(
                "the papers' schemes need a symmetric, definite problem: no convection, and no negative reaction");
        }
    }

    public static void RequireInside(Domain domain, ReadOnlySpan<double> point, string what)
    {
        if (point.Length != domain.Dimension)
        {
            throw new ProblemException(
                $"{what} {Words.Point(point)} has {point.Length} coordinates, but the domain has {domain.Dimension}");
        }
        if (!domain.Contains(point))
            throw new ProblemException($"{what} {Words.Point(point)} lies outside the domain");
    }
}
