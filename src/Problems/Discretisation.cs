using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>A checked problem in frame coordinates, with its options resolved.</summary>
internal sealed class Discretisation
{
    private readonly Problem problem;

    public Discretisation(Problem problem, SolverOptions options)
    {
        this.problem = problem;
        Domain domain = problem.Domain;
        BilinearForm form = problem.Equation switch
        {
            Equation.Poisson => BilinearForm.Laplace(domain.Dimension),
            Equation.Biharmonic => BilinearForm.Plate(domain.Dimension),
            _ => throw new ProblemException($"there is no equation {problem.Equation}"),
        };
        ProblemCheck.Validate(problem, form);

        Field source = problem.Source ?? (problem.Exact is null ? Field.Constant(0) : SourceOf(problem.Exact, form));

        // A singular source's mass far below the finest tile would only magnify the round-off in the elements' boundary values.
        var density = new PiecewisePolynomial(source, Cover.Partition(domain.Patches), form.Order, "the source", shortest: 1e-17);

        // Friedrichs' inequality, taken as an equation.
        double roughEnergyNorm = Math.Sqrt(density.SquaredNorm) * Math.Pow(domain.Patches.Max(patch => patch.ShortestSide) / 4, form.Order);
        Options = OptionResolver.Resolve(options, form, domain.Dimension, roughEnergyNorm);
        var frame = new Frame(domain, OptionResolver.Family(Options, form), form, Options.Threads!.Value);
        System = new FrameSystem(frame, new Load(frame, density, problem.PointLoads));
    }

    public SolverOptions Options { get; }

    public FrameSystem System { get; }

    public Solution Solve(SolveControl control)
    {
        (control.RelativeTolerance, control.AbsoluteTolerance) = (Options.Tolerance ?? 0, Options.AbsoluteTolerance ?? 0);
        (control.MaxSeconds, control.MaxCoefficients) = (Options.MaxSeconds ?? double.PositiveInfinity, Options.MaxCoefficients!.Value);
        if (problem.Exact is Formula exact)
        {
            var distance = new Lazy<EnergyDistance>(() => new EnergyDistance(problem.Domain, System.Frame.Form, orders => Derivative(exact, orders)));
            control.TrueError = (u, estimate) => distance.Value.To(System.Expand(u), estimate, () => control.Cancellation.IsCancellationRequested);
        }

        (FrameVector u, SolverStatus status) = Options.Method is Method.Auto or Method.Uniform
            ? new AdaptiveGalerkin(System, control, uniform: Options.Method == Method.Uniform).Solve()
            : SchemeRunner.Run(System, control, Options);
        return new Solution(status, control.History, Options, problem.Domain, u, System.Expand(u));
    }

    /// <summary>The strong form: each term of the energy, integrated by parts.</summary>
    private static Formula SourceOf(Formula exact, BilinearForm form) => form.Terms
        .Select(term => (form.Order % 2 == 0 ? term.Weight : -term.Weight) * Derivative(exact, [.. term.Derivatives.Select(order => 2 * order)]))
        .Aggregate((sum, term) => sum + term);

    private static Formula Derivative(Formula formula, int[] orders) =>
        orders.SelectMany((order, axis) => Enumerable.Repeat(axis, order)).Aggregate(formula, (f, axis) => f.Derivative(axis));
}
