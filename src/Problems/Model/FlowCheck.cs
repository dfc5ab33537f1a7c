namespace Frames.Problems;

/// <summary>Refuses flows that a stream function cannot describe, and data that belong to another equation.</summary>
internal static class FlowCheck
{
    public static void Validate(Problem problem, SolverOptions options)
    {
        bool isNonlinear = problem.Equation == Equation.NavierStokes;
        if (isNonlinear && (options.Constants is not null || SchemeChoice.Of(options.Method) is not null))
            throw new ProblemException("navier-stokes is not linear, so it needs the method auto, uniform or fixed-point");
        if (!isNonlinear && options.Method == Method.FixedPoint)
            throw new ProblemException("the method fixed-point is for navier-stokes, and this equation is linear");
        if (!problem.IsFlow)
        {
            if (problem.Force.Count > 0 || problem.Viscosity is not null)
                throw new ProblemException("a force and a viscosity belong to flow: set the equation to stokes or navier-stokes");
            return;
        }

        if (problem.Domain.Dimension != 2)
            throw new ProblemException($"flow is solved in 2D only, but the domain is {problem.Domain.Dimension}D");
        if (problem.Source is not null || problem.Regions.Any(region => region.HasSource) || problem.PointLoads.Count > 0)
            throw new ProblemException(
                "a flow takes no source or point load: it is driven by a force, with one entry for each axis");
        if (problem.HasCoefficients)
            throw new ProblemException("a flow takes no diffusion, convection or reaction: its one coefficient is the viscosity");
        if (problem.Force.Count is not (0 or 2))
            throw new ProblemException($"the force needs 2 entries, one for each axis, not {problem.Force.Count}");
        if (problem.Force.Any(component => component is Formula { Dimension: > 2 }))
            throw new ProblemException("the force uses z, which this 2D domain lacks");
        if (problem.Viscosity is double viscosity and not (>= 1e-100 and <= 1e100))
            throw new ProblemException(
                $"the viscosity must be a positive number from 1e-100 to 1e100, not {Words.Number(viscosity)}");
        if (problem.Periodic.Count > 0 && problem.Exact is null && problem.Boundary.All(condition => condition.Dirichlet is null))
        {
            throw new ProblemException(problem.Periodic.Count > 1
                ? "a flow that is periodic along both axes has no wall to fix its mean velocity"
                : "a periodic flow needs the stream function on its walls, as 'dirichlet': their difference is the flow rate");
        }

        if (Holes.Find(problem.Domain) is double[] hole)
        {
            throw new ProblemException($"the domain has a hole at {Words.Point(hole)}, but flow needs a simply connected domain: "
                + "the stream function is zero on every wall, so the flow around the hole would be left out");
        }
    }
}
