namespace Frames.Problems;

/// <summary>Finds the keys of a boundary condition that contradict each other, or the equation.</summary>
internal static class ConditionCheck
{
    /// <summary>What is wrong, as the rest of a sentence that starts with the condition; or null.</summary>
    public static string? Fault(BoundaryCondition condition, Problem problem)
    {
        bool isSecondOrder = problem.Equation == Equation.Poisson;
        bool hasValue = condition.Dirichlet is not null, hasSlope = condition.Slope is not null;
        return condition switch
        {
            { Name: string name } when string.IsNullOrWhiteSpace(name) => "has an empty name",
            { On: string region } when problem.Regions.All(other => other.Name != region) => UnknownRegion(region, problem),
            { IsNatural: true } when problem.IsFlow =>
                "gives a flux, but a flow takes no flux, only its velocity, or the stream function and its slope",
            { IsNatural: true } when !isSecondOrder => "gives a flux, but a plate takes Dirichlet data and a slope, or a support",
            { IsNatural: true } when hasValue => "gives both Dirichlet data and a flux",
            { Slope: not null } when isSecondOrder => "gives a slope, which only a plate takes",
            { Ambient: not null, Robin: null } => "gives an ambient value, which needs the coefficient 'robin'",
            { Floating: true } when !isSecondOrder => "floats, which needs the equation poisson",
            { Floating: true } when hasValue || condition.IsNatural => "floats, so it takes only a 'flow', and no other data",
            { Floating: false, Flow: not null } => "gives a flow, which only a floating boundary takes; a flux is 'neumann'",
            { Flow: double flow } when !double.IsFinite(flow) => "has a flow that is not a finite number",
            { Name: string name } when problem.Boundary.Any(other =>
                other.Name == name && other.Floating != condition.Floating) =>
                "shares its name with another, but only one of the two floats",
            { Support: not null } when problem.Equation != Equation.Biharmonic => "gives a support, which only a plate takes",
            { Support: EdgeSupport support } when !Enum.IsDefined(support) => $"has the unknown support {support}",
            { Support: EdgeSupport.Hinged } when hasSlope => "is hinged, so it takes no slope",
            { Support: EdgeSupport.Free } when hasValue || hasSlope => "is free, so it takes no Dirichlet data and no slope",
            { Velocity.Count: > 0 } when !problem.IsFlow => "gives a velocity, which needs the equation stokes or navier-stokes",
            { Velocity.Count: > 0 } when hasSlope || FieldAlgebra.ConstantOf(condition.Dirichlet ?? 0) is null =>
                "gives both a velocity and the stream function, of which it may give only the constant",
            { Velocity.Count: > 0 and not 2 and int count } => $"needs 2 entries of velocity, one for each axis, not {count}",
            _ => null,
        };
    }

    private static string UnknownRegion(string name, Problem problem)
    {
        const int MostShown = 10;
        string[] names = [.. problem.Regions.Select(region => region.Name).OfType<string>().Distinct()];
        string hint = names.Length == 0 ? "no region has a name" : $"the names are {string.Join(", ", names.Take(MostShown))}";
        return $"is on the unknown region {Spelling.Quote(name)}; {Spelling.Suggest(name, names) ?? hint}";
    }
}
