using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>A checked problem on the tiles of a frame, with its options resolved. This is where a frame is chosen.</summary>
internal sealed class Discretisation
{
    private readonly Problem problem;
    private readonly ProblemData data;
    private readonly SplineElements? splines;
    private readonly PolynomialFamily? polynomials;
    private EnergyDistance? distance;

    /// <param name="problem">The problem.</param>
    /// <param name="options">What the user gave.</param>
    /// <param name="isForSolve">Whether their tolerance is the last word, as it is not for a user's own iteration.</param>
    public Discretisation(Problem problem, SolverOptions options, bool isForSolve = false)
    {
        options = options with { Start = options.Start is { IsBlank: true } ? null : options.Start };
        data = new ProblemData(problem, options);
        this.problem = problem = data.Problem;
        (Domain domain, WeakForm form, BoundaryConditions conditions) = (problem.Domain, data.Form, data.Conditions);
        LoadData load = data.Load;
        Facet[] facets = [.. data.Jumps.SelectMany(some => some), .. data.Rounding.GradedLines];
        Basis fastest = FrameChoice.For(domain, form, load, hasJumps: facets.Length > 0);
        Options = OptionResolver.Resolve(options, form.Order, domain.Dimension, load.RoughEnergyNorm, fastest);
        FrameChoice.RequireSeams(domain, Options);
        ProblemCheck.RequireSupport(Options, form, data.HasBoundaryData);

        TiledProblem On(Tiling tiling)
        {
            var boundary = new BoundaryData(tiling.Forest, conditions, form.Order, form.Measure);
            double tolerance = isForSolve ? Options.Tolerance ?? 0 : 0;
            WeakForm whole = form.With(Equations.OnBoundary(boundary));
            return new TiledProblem(tiling, whole, boundary, load.Volume, data.PointLoads, Equations.Quadratic(problem),
                tolerance)
            {
                Gauge = data.Gauge,
            };
        }

        if (Options.Basis == Basis.Polynomials)
        {
            IEnumerable<Facet> kinks = data.PointLoads.Select(point => new Facet(new AxisPlane(0, point.At[0]), []));
            var grid = new CutGrid(domain, [.. facets, .. kinks], Options.Threads!.Value);
            Tiled = On(grid.Tiling);
            polynomials = new PolynomialFamily(grid, Options.Order!.Value);
            return;
        }

        if (data.Contacts(GridPlanner.SameLine).FirstOrDefault() is string lost)
            throw new ProblemException($"{lost} is too narrow for splines; widen it, or use the basis polynomials");
        ElementFamily family = OptionResolver.Family(Options, boundaryOrder: conditions.IsEmpty ? form.Order : 0);
        AxisPlane[] knots = KnotsForStart(RepeatedKnots.Of(domain, data.Jumps, !conditions.IsEmpty));
        Tiling tiles = SplineGrid.Plan(domain, family, form, !conditions.IsEmpty, knots, Options.Threads!.Value);
        load = load.For(tiles.RepeatedKnots);
        Tiled = On(tiles);
        splines = new SplineElements(Tiled, family);
    }

    public SolverOptions Options { get; }

    public TiledProblem Tiled { get; }

    /// <summary>The elements of a basis other than the polynomials. Only those suit the papers' schemes.</summary>
    public SplineElements Elements => splines!;

    /// <summary>The frame. Its tiles are the problem's, so ask only once.</summary>
    public IFrame MakeFrame() => polynomials is null ? new SplineFrame(Elements) : new PolynomialFrame(Tiled, polynomials);

    /// <summary>Passes on the tolerances, the limit on coefficients and the exact solution.</summary>
    public SolveControl Configure(SolveControl control)
    {
        control.Tolerance = OptionResolver.ToleranceOf(Options);
        control.MaxCoefficients = Options.MaxCoefficients!.Value;
        if (problem.Exact is not null)
            control.TrueError = TrueError;
        return control;
    }

    public Solution Solve(SolveControl control, Checkpoint checkpoint)
    {
        Configure(control);
        IFrame frame = MakeFrame();
        control.Recorded = (u, estimate) => Renew(checkpoint, u, estimate, frame, control);
        if (Options.Method is not (Method.Auto or Method.Uniform))
        {
            var driver = new SchemeDriver((SplineFrame)frame, control, Options.Constants ?? SchemeChoice.Of(Options.Method));
            (Iterate last, SolverStatus end) = driver.Run();
            return ToSolution(last, Cause(end), control);
        }

        var solver = new AdaptiveGalerkin(Tiled, frame, control, uniform: Options.Method == Method.Uniform);
        (Iterate u, SolverStatus status) = solver.Run(Start(frame, control));
        return ToSolution(u, Cause(status), control, Tiled.Form.Order == 1 ? solver.Flows() : null);
    }

    /// <summary>
    /// The result refers to nothing of the problem, and not to its start. Those may hold earlier solutions, and a loop would
    /// keep all of them alive.
    /// </summary>
    public Solution ToSolution(Iterate u, SolverStatus status, SolveControl control, Dictionary<string, Flow>? flows = null)
    {
        // The result itself is worth any wait.
        using Deadline.Scope unlimited = Deadline.Enter(null);
        Expansion function = Tiled.Expand(u);
        ICombination combination = u.Space.Keep(u.Vector);
        control.CompleteLastStep(u);
        return ToSolution(function, combination, status, control, flows);
    }

    public bool HasSameBasis(Solution other) =>
        (other.Options.Basis, other.Options.Order, other.Options.Moments) == (Options.Basis, Options.Order, Options.Moments);

    private Solution ToSolution(
        Expansion function, ICombination combination, SolverStatus status, SolveControl control, Dictionary<string, Flow>? flows)
    {
        var findings = new Findings(function)
        {
            BoundaryNames = [.. problem.Boundary.Select(condition => condition.Name).OfType<string>().Distinct()],
            Flows = flows is null ? null : data.Rounding.WithInfinite(flows),
            NamedRegions = [.. data.Regions.Named],
            Ramps = data.Rounding.Ramps,
            Poles = data.Rounding.Poles,
        };
        return new(status, [.. control.History], Options with { Start = null }, problem.Domain, combination, function, findings)
        {
            Seconds = control.Seconds,
            IsFlow = problem.IsFlow,
            Neighbourhoods = data.Rounding.Neighbourhoods,
            Warnings = data.Warnings,
            Estimate = control.LastEstimate,
            CurvedJump = Array.Find(data.Form.Coefficients, coefficient => coefficient.HasCurvedJumps)?.Name,
        };
    }

    /// <summary>The first step is always kept, so that there is a result however fast the next one grows.</summary>
    private void Renew(Checkpoint checkpoint, Iterate u, ErrorEstimate estimate, IFrame frame, SolveControl control)
    {
        bool isAtRisk = Checkpoint.IsAtRisk;
        if (!isAtRisk && checkpoint.Solution is not null)
            return;
        checkpoint.Solution = Stop.Attempt(control.Deadline, Keep) ?? checkpoint.Solution;

        Solution Keep()
        {
            bool hasFlows = isAtRisk && Tiled.Form.Order == 1 && Options.Method is Method.Auto or Method.Uniform;
            var flows = hasFlows ? new BoundaryFlows(Tiled, frame, control, estimate).FromGradients(u) : null;
            return ToSolution(Tiled.Expand(u), u.Space.Keep(u.Vector), SolverStatus.MemoryLimit, control, flows);
        }
    }

    private SolverStatus Cause(SolverStatus status) =>
        status == SolverStatus.CoefficientLimit && OptionResolver.IsBoundByMemory(Options, problem.Domain.Dimension)
            ? SolverStatus.MemoryLimit
            : status;

    private static bool HasSamePatches(Domain one, Domain other) => one.Patches.Count == other.Patches.Count
        && one.Dimension == other.Dimension
        && one.Patches.Zip(other.Patches).All(pair => pair.First.Contains(pair.Second) && pair.Second.Contains(pair.First));

    private double TrueError(Iterate u, double estimate)
    {
        distance ??= new(Tiled.Form.Norm, Tiled.Tiling.Reference.Order, data.Exact, data.Gauge.Excluded);
        return distance.To(Tiled.Expand(u), estimate);
    }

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
