using System.Runtime.CompilerServices;
using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>The differential equation.</summary>
public enum Equation
{
    /// <summary>−div(a∇u) + b·∇u + cu = f; by default −Δu = f.</summary>
    Poisson,

    /// <summary>The plate Δ²u = f, whose edges are clamped, hinged or free.</summary>
    Biharmonic,

    /// <summary>
    /// Creeping flow in 2D: −νΔv + ∇p = force, div v = 0. The unknown is the stream function ψ, with v = (ψ_y, −ψₓ).
    /// </summary>
    Stokes,

    /// <summary>Steady incompressible flow: as <see cref="Stokes"/>, with (v·∇)v added on the left.</summary>
    NavierStokes,
}

/// <summary>An elliptic boundary value problem.</summary>
/// <param name="Domain">Where the equation holds, but for the voids among the regions.</param>
public sealed record Problem(Domain Domain)
{
    /// <summary>The differential equation.</summary>
    public Equation Equation { get; init; }

    /// <summary>The right-hand side f. Without it, f is derived from <see cref="Exact"/>, or else is zero.</summary>
    public Field? Source { get; init; }

    /// <summary>The coefficient a, which must be positive and may jump; 1 if null.</summary>
    public Field? Diffusion { get; init; }

    /// <summary>In place of <see cref="Diffusion"/>, a matrix a, which must be symmetric and positive definite.</summary>
    public Tensor? DiffusionTensor { get; init; }

    /// <summary>The velocity b, one entry for each axis; zero if empty.</summary>
    public IReadOnlyList<Field> Convection { get; init; } = [];

    /// <summary>The coefficient c, of either sign; zero if null.</summary>
    public Field? Reaction { get; init; }

    /// <summary>Materials, sources and voids, painted on the domain in this order.</summary>
    public IReadOnlyList<Region> Regions { get; init; } = [];

    /// <summary>The boundary conditions. Where none matches, u is <see cref="Exact"/>, or else zero.</summary>
    public IReadOnlyList<BoundaryCondition> Boundary { get; init; } = [];

    /// <summary>Whether a plane domain stands for the body that it sweeps out about the y axis, with x as the radius.</summary>
    public bool Axisymmetric { get; init; }

    /// <summary>The axes whose two ends are joined: 0 for x, 1 for y, 2 for z.</summary>
    public IReadOnlyList<int> Periodic { get; init; } = [];

    /// <summary>A plate's Poisson's ratio; 0.3 if null. It matters at free edges, and at hinged ones with data.</summary>
    public double? PoissonRatio { get; init; }

    /// <summary>Concentrated loads, added to the source.</summary>
    public IReadOnlyList<PointLoad> PointLoads { get; init; } = [];

    /// <summary>A flow's viscosity ν; 1 if null.</summary>
    public double? Viscosity { get; init; }

    /// <summary>
    /// The two components of the force on a flow. If empty, it is derived from <see cref="Exact"/>, or else is zero.
    /// </summary>
    public IReadOnlyList<Field> Force { get; init; } = [];

    /// <summary>A known solution. It adds the true error to the results, and never steers the solver.</summary>
    public Formula? Exact { get; init; }

    internal bool IsFlow => Equation is Equation.Stokes or Equation.NavierStokes;

    /// <summary>The coefficients of the second-order equation that are given.</summary>
    internal IEnumerable<Field> Coefficients =>
        new[] { Diffusion, Reaction }.OfType<Field>().Concat(DiffusionTensor?.Entries ?? []).Concat(Convection);

    /// <summary>Whether it or one of its regions gives any.</summary>
    internal bool HasCoefficients => Coefficients.Any() || Regions.Any(region => region.Coefficients.Any());

    /// <summary>The domain less its voids.</summary>
    internal Domain Body => new RegionMap(Domain, Regions).Body;

    /// <summary>The problem with these regions, on the domain that they make.</summary>
    /// <exception cref="ProblemException">A region is not valid, or is unbounded and no void.</exception>
    public static Problem FromRegions(params IEnumerable<Region> regions)
    {
        Region[] all = [.. regions];
        return new Problem(RegionCheck.Union(all, RegionCheck.Plain)) { Regions = all };
    }

    /// <summary>
    /// Solves to the tolerance, or as near as the limits allow; the solution's status says which. If it is stopped before its
    /// first step, the solution is zero and its error estimate is infinite.
    /// </summary>
    /// <param name="options">Tolerances, scheme and limits.</param>
    /// <param name="progress">Called after each outer step, on the calling thread.</param>
    /// <param name="cancellation">Ends the solve with the best result so far.</param>
    /// <exception cref="ProblemException">The problem or the options are not valid.</exception>
    public Solution Solve(
        SolverOptions? options = null, Action<SolverStep>? progress = null, CancellationToken cancellation = default)
    {
        var deadline = new Deadline(options?.MaxSeconds, cancellation: cancellation);
        return SolveUnder(new SolveControl(deadline) { Progress = progress }, options ?? new SolverOptions());
    }

    /// <summary>
    /// The capacitance or conductance matrix of the named boundaries that have Dirichlet or Robin conditions. It takes one solve
    /// for each, to the relative tolerance; the time limit is for all of them together.
    /// </summary>
    /// <param name="options">Tolerances, basis and limits.</param>
    /// <param name="progress">Called after each outer step of each solve.</param>
    /// <param name="cancellation">Ends the solves with the best results so far.</param>
    /// <exception cref="ProblemException">The problem or the options are not valid, or it has no such boundary.</exception>
    public Coupling Coupling(
        SolverOptions? options = null, Action<SolverStep>? progress = null, CancellationToken cancellation = default)
    {
        var deadline = new Deadline(options?.MaxSeconds, cancellation: cancellation);
        return CouplingSolver.Solve(this, options ?? new SolverOptions(), progress, deadline);
    }

    /// <summary>
    /// The problem's matrix and load on the elements of a solution, be it this problem's or another's on the same grid.
    /// </summary>
    /// <exception cref="ProblemException">The problem is not valid or not linear, or the solution has other elements.</exception>
    public FiniteSection SectionOn(Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        return new FiniteSection(new Discretisation(this, solution.Options with { Start = solution }), solution);
    }

    /// <summary>The problem as an infinite system in frame coordinates, with the routines APPLY, RHS and COARSE.</summary>
    /// <param name="options">
    /// The basis (by default Primbs's), its order and moments, the threads and the most coefficients.
    /// </param>
    /// <exception cref="ProblemException">The problem or the options are not valid.</exception>
    public FrameOperator Discretise(SolverOptions? options = null)
    {
        if (Equation == Equation.NavierStokes)
            throw new ProblemException("the system must be linear: discretise Stokes flow, and add FrameQuadratic.Convection");
        var discrete = new Discretisation(this, (options ?? new()) with { Method = Method.SteepestDescent, Constants = null });
        var control = new SolveControl { MaxCoefficients = discrete.Options.MaxCoefficients!.Value };
        return new FrameOperator(discrete.Elements, control);
    }

    /// <summary>Solves by a deadline whose clock may be running already. It stands for the options' time limit.</summary>
    internal Solution SolveUnder(SolveControl control, SolverOptions options)
    {
        OptionResolver.Validate(options);
        SolverOptions chosen = OptionResolver.Unresolved(options);
        var checkpoint = new Checkpoint();
        try
        {
            return Run();
        }
        catch (Exception thrown) when (Stop.StatusOf(thrown) is SolverStatus status)
        {
            return BlankSolution.Of(this, chosen, status, control.Seconds);
        }
        catch (Exception thrown) when (HeapLimit.Caused(thrown))
        {
            // These hold on to the solver's memory.
            control.TrueError = null;
            control.Recorded = null;
            HeapLimit.Reclaim();
            checkpoint.Solution?.Seconds = control.Seconds;
            return checkpoint.Solution ?? BlankSolution.Of(this, chosen, SolverStatus.MemoryLimit, control.Seconds);
        }

        // In a call of its own, so that no variable keeps the solver alive after a stop.
        [MethodImpl(MethodImplOptions.NoInlining)]
        Solution Run()
        {
            using Deadline.Scope limited = Deadline.Enter(control.Deadline);
            var discrete = new Discretisation(this, options, isForSolve: true);
            chosen = discrete.Options;
            return discrete.Solve(control, checkpoint);
        }
    }
}
