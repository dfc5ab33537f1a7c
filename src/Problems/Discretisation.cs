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
        options = options.Start?.Options is SolverOptions earlier && options is { Basis: Basis.Auto, Order: null, Moments: null }
            ? options with { Basis = earlier.Basis, Order = earlier.Order, Moments = earlier.Moments }
            : options;
        Domain domain = problem.Domain;
        BilinearForm form = problem.Equation switch
        {
            Equation.Poisson => BilinearForm.Laplace(domain.Dimension),
            Equation.Biharmonic => BilinearForm.Plate(domain.Dimension),
            Equation.Stokes or Equation.NavierStokes => BilinearForm.Plate(domain.Dimension, problem.Viscosity ?? 1),
            _ => throw new ProblemException($"there is no equation {problem.Equation}"),
        };
        FlowCheck.Validate(problem, options);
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

        // The effort is bounded, since a source may be mere round-off, as that derived from a harmonic function is.
        long mostEvaluations = density.Evaluations + 1_000_000;
        if (density.Error > roughEnergyNorm)
            density.Refine(roughEnergyNorm / 10, maxLeaves: 20_000, () => density.Evaluations > mostEvaluations);
        Options = OptionResolver.Resolve(options, form, domain.Dimension, roughEnergyNorm > 0 ? roughEnergyNorm : 1);
        ProblemCheck.RequireSupport(Options, pde);
        ElementFamily family = OptionResolver.Family(Options, boundaryOrder: pde?.Conditions.Count > 0 ? 0 : form.Order);
        Crease[] creases = [.. Creases.Of(domain, source, density, pde).Concat(flow?.Creases ?? []).Distinct()];

        // A start's grid is of use only as a whole. Adding to it would gather lines without end in a time loop.
        if (options.Start is Solution start && HasSameBasis(start) && HasSamePatches(start.Domain, domain)
            && !creases.Except(start.Function.Frame.Creases).Any())
        {
            creases = start.Function.Frame.Creases;
        }

        var frame = new Frame(domain, family, form, Options.Threads!.Value, pde: pde, creases: creases);
        ProblemCheck.RequireSupport(Options, pde, frame);
        Load load = flow is null ? new Load(frame, density, problem.PointLoads) : new Load(frame, flow.Density, []);
        NonlinearForm? nonlinear = problem.Equation == Equation.NavierStokes ? new(frame, TrilinearForm.Convection) : null;
        System = new FrameSystem(frame, load, nonlinear);
    }

    public SolverOptions Options { get; }

    public FrameSystem System { get; }

    /// <summary>Passes on the tolerances, the limits and the exact solution.</summary>
    public SolveControl Configure(SolveControl control)
    {
        (control.RelativeTolerance, control.AbsoluteTolerance) = (Options.Tolerance ?? 0, Options.AbsoluteTolerance ?? 0);
        control.MaxSeconds = Options.MaxSeconds ?? double.PositiveInfinity;
        control.MaxCoefficients = Options.MaxCoefficients!.Value;
        if (problem.Exact is not null)
        {
            var distance = new Lazy<EnergyDistance>(() => new EnergyDistance(problem.Domain, System.Frame, data.Derivative));
            control.TrueError = (u, estimate) =>
                distance.Value.To(System.Expand(u), estimate, () => control.Cancellation.IsCancellationRequested);
        }

        return control;
    }

    public Solution Solve(SolveControl control)
    {
        Configure(control);
        (FrameVector u, SolverStatus status) = Options.Method is Method.Auto or Method.Uniform
            ? new AdaptiveGalerkin(System, control, uniform: Options.Method == Method.Uniform, Start(control)).Solve()
            : SchemeRunner.Run(System, control, Options);
        return ToSolution(u, status, control);
    }

    /// <summary>Whether an earlier solution is made of this frame's elements.</summary>
    public bool Shares(Solution other) => HasSameBasis(other) && Transfer.IsPossible(other.Function.Frame, System.Frame);

    /// <summary>The result forgets its start, or each step of a time loop would keep all earlier ones alive.</summary>
    public Solution ToSolution(FrameVector u, SolverStatus status, SolveControl control) =>
        new(status, control.History, Options with { Start = null }, problem.Domain, u, System.Expand(u))
        {
            IsFlow = problem.IsFlow,
        };

    private static bool HasSamePatches(Domain one, Domain other) => one.Patches.Count == other.Patches.Count
        && one.Dimension == other.Dimension
        && one.Patches.Zip(other.Patches).All(pair => pair.First.Contains(pair.Second) && pair.Second.Contains(pair.First));

    private bool HasSameBasis(Solution other) =>
        (other.Options.Basis, other.Options.Order, other.Options.Moments) == (Options.Basis, Options.Order, Options.Moments);

    private WarmStart? Start(SolveControl control) => Options.Start is Solution earlier && Shares(earlier)
        ? WarmStart.From(earlier.Vector, earlier.ErrorEstimate, System, control)
        : null;
}
