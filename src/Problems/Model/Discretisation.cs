using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>A checked problem on the tiles of a frame, with its options resolved. This is where a frame is chosen.</summary>
internal sealed class Discretisation
{
    private readonly Problem problem;
    private readonly ManufacturedData data;
    private readonly SplineElements? splines;
    private readonly PolynomialFamily? polynomials;

    /// <param name="problem">The problem.</param>
    /// <param name="options">What the user gave.</param>
    /// <param name="isForSolve">Whether their tolerance is the last word, as it is not for a user's own iteration.</param>
    public Discretisation(Problem problem, SolverOptions options, bool isForSolve = false)
    {
        this.problem = problem = problem with { Domain = problem.Domain.Joined(problem.Periodic) };
        int order = Equations.OrderOf(problem.Equation);
        FlowCheck.Validate(problem, options);
        ProblemCheck.Validate(problem, order);

        WeakForm form = Equations.InDomain(problem);
        data = new ManufacturedData(problem, form);
        BoundaryConditions conditions = data.Conditions();
        LoadData load = problem.IsFlow ? LoadData.OfForce(problem) : LoadData.OfSource(problem, data.Source(), order);
        Facet[] onBoundary = [.. BoundaryJumps.Of(problem.Domain, conditions)];
        Facet[][] jumps = [load.Jumps, .. form.Coefficients.Select(coefficient => coefficient.Jumps), onBoundary];
        Facet[] facets = [.. jumps.SelectMany(some => some)];
        Basis fastest = FrameChoice.For(problem.Domain, form, load, hasJumps: facets.Length > 0);
        Options = OptionResolver.Resolve(options, order, problem.Domain.Dimension, load.RoughEnergyNorm, fastest);
        FrameChoice.RequireSeams(problem.Domain, Options);
        ProblemCheck.RequireSupport(Options, form, conditions);

        TiledProblem On(Tiling tiling)
        {
            var boundary = new BoundaryData(tiling.Forest, conditions, order);
            double tolerance = isForSolve ? Options.Tolerance ?? 0 : 0;
            WeakForm whole = form.With(Equations.OnBoundary(boundary));
            TrilinearForm? quadratic = Equations.Quadratic(problem);
            return new TiledProblem(tiling, whole, boundary, load.Volume, problem.PointLoads, quadratic, tolerance);
        }

        if (Options.Basis == Basis.Polynomials)
        {
            IEnumerable<Facet> kinks = problem.PointLoads.Select(point => new Facet(new AxisPlane(0, point.At[0]), []));
            var grid = new CutGrid(problem.Domain, [.. facets, .. kinks], Options.Threads!.Value);
            Tiled = On(grid.Tiling);
            polynomials = new PolynomialFamily(grid, Options.Order!.Value);
            return;
        }

        ElementFamily family = OptionResolver.Family(Options, boundaryOrder: conditions.IsEmpty ? order : 0);
        AxisPlane[] knots = KnotsForStart(RepeatedKnots.Of(problem.Domain, jumps, !conditions.IsEmpty));
        Tiling tiles = SplineGrid.Plan(problem.Domain, family, form, !conditions.IsEmpty, knots, Options.Threads!.Value);
        load = load.For(tiles.RepeatedKnots);
        Tiled = On(tiles);
        splines = new SplineElements(Tiled, family);
    }

    public SolverOptions Options { get; }

    public TiledProblem Tiled { get; }

    /// <summary>The elements of a basis other than the polynomials. Only those suit the papers' schemes.</summary>
    public SplineElements Elements => splines!;

    /// <summary>The frame. Its tiles are the problem's, so ask only once.</summary>
    public IFrame MakeFrame(Func<bool> stop) =>
        polynomials is null ? new SplineFrame(Elements, stop) : new PolynomialFrame(Tiled, polynomials, stop);

    /// <summary>Passes on the tolerances, the limits and the exact solution.</summary>
    public SolveControl Configure(SolveControl control)
    {
        control.Tolerance = new Tolerance(Options.Tolerance ?? 0, Options.AbsoluteTolerance ?? 0);
        control.MaxSeconds = Options.MaxSeconds ?? double.PositiveInfinity;
        control.MaxCoefficients = Options.MaxCoefficients!.Value;
        if (problem.Exact is not null)
        {
            int order = Tiled.Tiling.Reference.Order;
            var distance = new Lazy<EnergyDistance>(() => new EnergyDistance(Tiled.Form.Norm, order, data.Exact));
            control.TrueError = (u, estimate) =>
                distance.Value.To(Tiled.Expand(u), estimate, () => control.Cancellation.IsCancellationRequested);
        }

        return control;
    }

    public Solution Solve(SolveControl control)
    {
        Configure(control);
        IFrame frame = MakeFrame(control.IsInterrupted);
        (Iterate u, SolverStatus status) = Options.Method is Method.Auto or Method.Uniform
            ? new AdaptiveGalerkin(Tiled, frame, control, uniform: Options.Method == Method.Uniform).Run(Start(frame, control))
            : new SchemeDriver((SplineFrame)frame, control, Options.Constants ?? SchemeChoice.Of(Options.Method)).Run();
        return ToSolution(u, status, control);
    }

    /// <summary>
    /// The result refers to nothing of the problem, and not to its start. Those may hold earlier solutions, and a loop would
    /// keep all of them alive.
    /// </summary>
    public Solution ToSolution(Iterate u, SolverStatus status, SolveControl control) =>
        new(status, control.History, Options with { Start = null }, problem.Domain, u.Space.Keep(u.Vector), Tiled.Expand(u))
        {
            IsFlow = problem.IsFlow,
        };

    public bool HasSameBasis(Solution other) =>
        (other.Options.Basis, other.Options.Order, other.Options.Moments) == (Options.Basis, Options.Order, Options.Moments);

    private static bool HasSamePatches(Domain one, Domain other) => one.Patches.Count == other.Patches.Count
        && one.Dimension == other.Dimension
        && one.Patches.Zip(other.Patches).All(pair => pair.First.Contains(pair.Second) && pair.Second.Contains(pair.First));

    /// <summary>A start's grid is of use only as a whole. Adding to it would gather lines without end in a time loop.</summary>
    private AxisPlane[] KnotsForStart(AxisPlane[] needed)
    {
        if (Options.Start is not Solution start || !HasSameBasis(start) || !HasSamePatches(start.Domain, problem.Domain))
            return needed;
        AxisPlane[] earlier = start.Function.Tiling.RepeatedKnots;
        return needed.Except(earlier).Any() ? needed : earlier;
    }

    private WarmStart? Start(IFrame frame, SolveControl control) => Options.Start is Solution earlier && HasSameBasis(earlier)
        ? WarmStart.From(earlier.Combination, earlier.History[^1], Tiled, frame, control)
        : null;
}
