using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>Finds a <see cref="Coupling"/> column by column, each on a mesh of its own.</summary>
internal static class CouplingSolver
{
    /// <summary>The names of the boundaries whose flow depends on the solution.</summary>
    /// <exception cref="ProblemException">There is none.</exception>
    public static string[] Terminals(Problem problem)
    {
        if (problem.Equation != Equation.Poisson)
            throw new ProblemException("a coupling matrix needs the equation poisson");
        string[] names = [.. problem.Boundary.Where(IsTerminal).Select(condition => condition.Name).OfType<string>().Distinct()];
        return names.Length > 0
            ? names
            : throw new ProblemException(
                "a coupling matrix needs a boundary that has a name, and a Dirichlet or Robin condition");
    }

    /// <inheritdoc cref="Problem.Coupling"/>
    public static Coupling Solve(Problem problem, SolverOptions options, Action<SolverStep>? progress, Deadline deadline)
    {
        string[] names = Terminals(problem);
        var entries = new Flow[names.Length, names.Length];
        SolverStatus status = SolverStatus.Converged;

        // An absolute tolerance is in the units of the problem's own data.
        double relative = options.Tolerance ?? OptionResolver.DefaultTolerance;
        options = options with { Tolerance = relative, AbsoluteTolerance = null, Start = null };
        Solution? unit = null;
        foreach ((int j, string driven) in names.Index())
        {
            // A solve that had no time leaves none for the next.
            if (unit is not { IsBlank: true })
                unit = Driven(problem, driven).SolveUnder(new SolveControl(deadline) { Progress = progress }, options);
            status = status == SolverStatus.Converged ? unit.Status : status;
            foreach ((int i, string through) in names.Index())
                entries[i, j] = unit.FlowThrough(through);
        }

        if (problem.Convection.Count == 0 && problem.Regions.All(region => region.Convection.Count == 0))
            Symmetrise(entries);
        return new Coupling(names, entries, status);
    }

    private static bool IsTerminal(BoundaryCondition condition) =>
        condition.IsNatural ? FieldAlgebra.ConstantOf(condition.Robin ?? 0) != 0 : !condition.Floating;

    private static Problem Driven(Problem problem, string name) => problem with
    {
        Source = null,
        Exact = null,
        PointLoads = [],
        Regions = [.. problem.Regions.Select(region => region with { Source = null, Power = null })],
        Boundary = [.. problem.Boundary.Select(condition => condition switch
        {
            { Floating: true } => condition with { Flow = null },
            { Robin: not null } => condition with { Neumann = null, Ambient = condition.Name == name ? 1 : 0 },
            { IsNatural: true } => condition with { Neumann = 0 },
            _ => condition with { Dirichlet = condition.Name == name ? 1 : 0 },
        })],
    };

    /// <summary>
    /// Of two entries that are equal in truth, the more accurate serves for both. The diagonal takes up the change, so that each
    /// column still adds up to what it loses elsewhere.
    /// </summary>
    private static void Symmetrise(Flow[,] entries)
    {
        for (int j = 0; j < entries.GetLength(0); j++)
        {
            for (int i = 0; i < entries.GetLength(0); i++)
            {
                (Flow own, Flow mirror) = (entries[i, j], entries[j, i]);
                if (i == j || mirror.Error > own.Error || !double.IsFinite(own.Value + mirror.Value + mirror.Error))
                    continue;
                double change = mirror.Value - own.Value;
                entries[i, j] = mirror;
                entries[j, j] = new Flow(entries[j, j].Value - change, entries[j, j].Error + Math.Abs(change));
            }
        }
    }
}
