namespace Frames.Problems;

/// <summary>Refuses problems that have no solution of finite energy, or whose parts contradict each other.</summary>
internal static class ProblemCheck
{
    public static void Validate(Problem problem, BilinearForm form)
    {
        Domain domain = problem.Domain;
        Field?[] fields = [problem.Source, problem.Exact, problem.Diffusion, problem.Reaction, .. problem.Convection,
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
        if (form.Order == 2 && (problem.Diffusion is not null || problem.Reaction is not null || problem.Convection.Count > 0))
            throw new ProblemException("the plate takes no diffusion, convection or reaction");

        foreach (PointLoad load in problem.PointLoads)
        {
            RequireInside(domain, [.. load.At], "the point load at");
            if (!double.IsFinite(load.Value))
                throw new ProblemException($"the point load at {Words.Point([.. load.At])} is not a finite number");
            if (2 * form.Order <= domain.Dimension)
            {
                throw new ProblemException(
                    $"the point load at {Words.Point([.. load.At])} has infinite energy for Poisson's equation in " +
                    $"{domain.Dimension}D, so no error could be measured; spread it over a small area as a source");
            }
        }

        foreach ((int i, BoundaryCondition condition) in problem.Boundary.Index())
        {
            string? fault = condition.IsNatural && form.Order == 2 ? "gives a flux, but a plate takes Dirichlet data and a slope"
                : condition.IsNatural && condition.Dirichlet is not null ? "gives both Dirichlet data and a flux"
                : condition.Slope is not null && form.Order == 1 ? "gives a slope, which only a plate takes"
                : null;
            if (fault is not null)
                throw new ProblemException($"boundary condition {i + 1} {fault}");
        }
    }

    /// <summary>Refuses a method or a basis that cannot solve this frame's problem.</summary>
    public static void RequireSupport(SolverOptions options, Pde? pde, Frame? frame = null)
    {
        bool isScheme = options.Method is not (Method.Auto or Method.Uniform);
        if (pde?.Conditions.Count > 0 && (isScheme || options.Basis != Basis.BSplines))
            throw new ProblemException("boundary data other than u = 0 need the b-splines basis, and the method auto or uniform");
        if (isScheme && frame is { IsNorm: false })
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
