namespace Frames.Adaptive;

/// <summary>
/// Solves the Navier–Stokes equations A u + N(u) = f on the active elements by Newton's method, with GMRES for the steps.
/// Where that fails from the last mesh's solution, it follows the solutions of A u + λ N(u) = f from Stokes flow at λ = 0.
/// </summary>
internal sealed class Newton : IInnerSolver
{
    /// <summary>The share of the residual that a linear solve may leave while the solution is far off.</summary>
    private const double Forcing = 0.1;

    /// <summary>The inverse derivative magnifies what a solve leaves, so solves go further than for a linear problem.</summary>
    private const double Caution = 0.5;

    private const int MaxSteps = 12;

    /// <summary>The iterations of GMRES that one mesh may spend.</summary>
    private const int Budget = 4000;

    /// <summary>So many meshes without a solution end the run. Each finer one gets about thrice as far in λ.</summary>
    private const int Patience = 6;

    private readonly FrameSystem system, linearised;
    private readonly Preconditioner preconditioner;
    private readonly SolveControl control;
    private readonly NonlinearForm form;
    private readonly LinearisedFlow derivative;
    private readonly Section equation, norm;
    private readonly Gmres gmres;
    private int iterations, failures;
    private double reached = 1, noise;

    public Newton(FrameSystem system, Preconditioner preconditioner, SolveControl control)
    {
        (this.system, this.preconditioner, this.control) = (system, preconditioner, control);
        Frame frame = system.Frame;
        (form, derivative) = (new NonlinearForm(frame, TrilinearForm.Convection), new LinearisedFlow(frame));
        (equation, norm) = (new Section(frame, form: form), new Section(frame, form: frame.Norm));

        // To GMRES the derivative is the system.
        linearised = new FrameSystem(frame, system.Load, derivative);
        gmres = new Gmres(linearised, preconditioner, control);
    }

    private bool IsHopeless => failures >= Patience || (failures > 1 && reached * Math.Pow(3, Patience - failures) < 1);

    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor)
    {
        (Mesh mesh, IndexSet free) = (system.Section.Mesh, u.Set.Free);
        equation.Plan(free, u.Set, mesh);
        linearised.Section.Plan(free, free, mesh);
        (FrameVector change, iterations, noise) = (u.On(u.Set), 0, floor);

        double goal = Caution * reduction * Size(r);
        if (reached < 1 || !Iterate(u, r, 1, goal))
            Follow(u, r, goal);
        failures += reached < 1 ? 1 : 0;

        change.Add(-1, u);
        norm.Plan(u.Set, u.Set, mesh);
        var product = new FrameVector(u.Set);
        norm.Multiply(change, product);
        return (change.Dot(product), iterations);
    }

    /// <summary>A small residual proves nothing where Newton's method finds no solution near it.</summary>
    public SolverStatus? Review(SolverStatus? verdict) => verdict switch
    {
        _ when reached == 1 => verdict,
        SolverStatus.TimeLimit or SolverStatus.Cancelled => verdict,
        null or SolverStatus.Converged when !IsHopeless => null,
        _ => SolverStatus.Diverged,
    };

    /// <summary>
    /// Raises λ to 1 in steps that grow while they succeed. If it gets stuck, u solves the last equation solved.
    /// </summary>
    private void Follow(FrameVector u, FrameVector r, double goal)
    {
        FrameVector trial = u.On(u.Set.Lifting);
        u.Assign(trial, u.Set);
        double load = Residual(u, r, 0);
        Iterate(u, r, 0, 0.01 * load);

        // The first step makes convection about as strong as friction.
        double step = 2 * load / Residual(u, r, 1);
        for (reached = 0; reached < 1 && step > 0.01 * reached && iterations < Budget && control.Interruption is null;)
        {
            double lambda = Math.Min(1, reached + step);
            trial.Assign(u, u.Set);
            double start = Residual(trial, r, lambda);
            bool isSolved = Iterate(trial, r, lambda, lambda < 1 ? 0.03 * start : Math.Min(goal, 0.01 * start));
            (reached, step) = isSolved ? (lambda, 2 * step) : (reached, (lambda - reached) / 4);
            if (isSolved)
                u.Assign(trial, u.Set);
        }
    }

    /// <summary>
    /// Takes Newton steps from u, whose residual is r, and tells whether that falls to the goal or to round-off.
    /// </summary>
    private bool Iterate(FrameVector u, FrameVector r, double lambda, double goal)
    {
        FrameVector step = new(r.Set);
        double size = Size(r);
        goal = Math.Max(goal, noise);
        for (int k = 0; size > goal && k < MaxSteps && iterations < Budget && control.Interruption is null; k++)
        {
            derivative.Linearise(equation.Mesh, equation.Synthesise(u), lambda);
            step.Values.Clear();

            // Near the solution the equation is all but linear, and one long solve beats several short ones.
            double forcing = Math.Max(Math.Min(Forcing, 3 * size / u.Norm), 0.7 * goal / size);
            iterations += gmres.Solve(step, r, forcing, noise).Iterations;
            if (Advance(u, step, r, lambda, size) is not double smaller)
                break;
            size = smaller;
        }

        return size <= Math.Max(goal, 100 * noise);
    }

    /// <summary>Halves a step until the residual falls, and returns its size; or leaves u as it was.</summary>
    private double? Advance(FrameVector u, FrameVector step, FrameVector r, double lambda, double size)
    {
        FrameVector start = u.On(u.Set);
        for (double length = 1; length > 0.05; length /= 2)
        {
            u.Add(length, step);
            if (Residual(u, r, lambda) is double next && next <= (1 - length / 4) * size)
                return next;
            u.Assign(start, u.Set);
        }

        return null;
    }

    private double Residual(FrameVector u, FrameVector r, double lambda)
    {
        form.Strength = lambda;
        equation.Residual(system.Load, u, r);
        return Size(r);
    }

    /// <summary>The norm in which the referee takes residuals.</summary>
    private double Size(FrameVector r) => Math.Sqrt(r.Dot(r) + Math.Max(0, preconditioner.Prepare(r)));
}
