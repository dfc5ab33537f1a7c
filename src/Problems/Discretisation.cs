using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>A checked problem in frame coordinates, with its options resolved.</summary>
internal sealed class Discretisation
{
    private readonly Problem problem;
    private readonly ProblemData data;

    public Discretisation(Problem problem, SolverOptions options)
    {
        this.problem = problem;
        Domain domain = problem.Domain;
        BilinearForm form = problem.Equation switch
        {
            Equation.Poisson => BilinearForm.Laplace(domain.Dimension),
            Equation.Biharmonic => BilinearForm.Plate(domain.Dimension),
            Equation.Stokes or Equation.NavierStokes => BilinearForm.Plate(domain.Dimension, problem.Viscosity ?? 1),
            _ => throw new ProblemException($"there is no equation {problem.Equation}"),
        };
        FlowCheck.Validate(problem);
        ProblemCheck.Validate(problem, form);

        data = new ProblemData(problem, form);
        (Field source, Pde? pde) = (problem.IsFlow ? 0 : data.Source(), data.Pde());
        FlowData? flow = problem.IsFlow ? new FlowData(problem) : null;

        // A singular source's mass far below the finest tile would only magnify the round-off in the elements' boundary values.
        var density = new PiecewisePolynomial(source, Cover.Partition(domain.Patches), form.Order, "the source",
            shortest: 1e-17, freeBoundary: problem.Boundary.Any(condition => condition.IsNatural));

        // Friedrichs' inequality, taken as an equation.
        double roughEnergyNorm = flow?.RoughEnergyNorm
            ?? Math.Sqrt(density.SquaredNorm) * Math.Pow(domain.Patches.Max(patch => patch.ShortestSide) / 4, form.Order);
        Options = OptionResolver.Resolve(options, form, domain.Dimension, roughEnergyNorm > 0 ? roughEnergyNorm : 1);
        ProblemCheck.RequireSupport(Options, pde);
        ElementFamily family = OptionResolver.Family(Options, boundaryOrder: pde?.Conditions.Count > 0 ? 0 : form.Order);
        GridLine[] lines = [.. GridLines.Of(domain, source, density, pde), .. flow?.Lines ?? []];
        var frame = new Frame(domain, family, form, Options.Threads!.Value, pde: pde, lines: lines);
        ProblemCheck.RequireSupport(Options, pde, frame);
        Load load = flow is null ? new Load(frame, density, problem.PointLoads) : new Load(frame, flow.Density, []);
        System = new FrameSystem(frame, load, FlowCheck.Convection(problem, frame));
    }

    public SolverOptions Options { get; }

    public FrameSystem System { get; }

    public Solution Solve(SolveControl control)
    {
        (control.RelativeTolerance, control.AbsoluteTolerance) = (Options.Tolerance ?? 0, Options.AbsoluteTolerance ?? 0);
        (control.MaxSeconds, control.MaxCoefficients) = (Options.MaxSeconds ?? double.PositiveInfinity, Options.MaxCoefficients!.Value);
        if (problem.Exact is not null)
        {
            var distance = new Lazy<EnergyDistance>(() => new EnergyDistance(problem.Domain, System.Frame, data.Derivative));
            control.TrueError = (u, estimate) => distance.Value.To(System.Expand(u), estimate, () => control.Cancellation.IsCancellationRequested);
        }

        if (System.Nonlinear is not null && Options.Method is not (Method.Auto or Method.Uniform))
            throw new ProblemException("navier-stokes needs the method auto or uniform");
        (FrameVector u, SolverStatus status) = Options.Method is Method.Auto or Method.Uniform
            ? new AdaptiveGalerkin(System, control, uniform: Options.Method == Method.Uniform).Solve()
            : SchemeRunner.Run(System, control, Options);
        return new Solution(status, control.History, Options, problem.Domain, u, System.Expand(u));
    }
}
