namespace Frames.Problems;

/// <summary>Refuses problems whose parts contradict each other.</summary>
internal static class ProblemCheck
{
    public static void Validate(Problem problem, int formOrder)
    {
        Domain domain = problem.Domain;
        Field?[] fields = [problem.Source, problem.Exact, .. problem.Coefficients,
            .. problem.Boundary.SelectMany(c =>
                new[] { c.Where, c.Dirichlet, c.Slope, c.Neumann, c.Robin, c.Ambient }.Concat(c.Velocity))];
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
        if (formOrder == 2 && problem.HasCoefficients)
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
        }

        if (problem.Axisymmetric && RevolutionFault(problem) is string cause)
            throw new ProblemException($"an axisymmetric problem {cause}");
        if (problem.PoissonRatio is not null && problem.Equation != Equation.Biharmonic)
            throw new ProblemException("Poisson's ratio belongs to a plate: set the equation to biharmonic");

        // Below this the energy is not positive.
        double leastRatio = domain.Dimension == 3 ? -0.5 : -1;
        if (problem.PoissonRatio is double ratio && !(ratio > leastRatio && ratio <= 0.5))
            throw new ProblemException(
                $"Poisson's ratio must be above {Words.Number(leastRatio)} and at most 0.5, not {Words.Number(ratio)}");
        foreach ((int i, BoundaryCondition condition) in problem.Boundary.Index())
        {
            if (ConditionCheck.Fault(condition, problem) is string fault)
                throw new ProblemException($"{Words.Section("boundary condition", i, condition.Name)} {fault}");
        }
    }

    /// <summary>Refuses a method or a basis that cannot solve a problem.</summary>
    public static void RequireSupport(SolverOptions options, WeakForm form, bool hasBoundaryData)
    {
        bool isScheme = options.Method is not (Method.Auto or Method.Uniform);
        if (options.Basis == Basis.Polynomials && form.Order != 1)
            throw new ProblemException("the polynomials basis is for second-order equations: plates and flows need splines");
        if (options.Basis == Basis.Polynomials && isScheme)
            throw new ProblemException("polynomials need the method auto or uniform: the papers' schemes need splines");
        if (hasBoundaryData && (isScheme || options.Basis is not (Basis.BSplines or Basis.Polynomials)))
        {
            throw new ProblemException(
                "boundary data other than u = 0 need the b-splines basis or polynomials, and the method auto or uniform; "
                + "so do named boundaries and bodies of revolution");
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

    private static string? RevolutionFault(Problem problem) =>
        problem.Domain.Dimension != 2 ? $"is stated in 2D, with x as the radius, but the domain is {problem.Domain.Dimension}D"
        : problem.Equation != Equation.Poisson ? "needs the equation poisson"
        : problem.Periodic.Contains(0) ? "cannot be periodic in x, which is the radius"
        : problem.Domain.Patches.Min(patch => patch[0].Lower) is < 0 and double least
            ? $"has x as the radius, but the domain reaches to x = {Words.Number(least)}"
        : null;
}
