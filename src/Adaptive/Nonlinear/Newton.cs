namespace Frames.Adaptive;

/// <summary>
/// Solves the Navier–Stokes equations A u + N(u) = f in a space by Newton's method, with GMRES for the steps.
/// Where that fails from the last mesh's solution, it follows the solutions of A u + λ N(u) = f from Stokes flow at λ = 0.
/// </summary>
internal sealed class Newton(TiledProblem problem, SolveControl control) : IGalerkinSolver
{
    /// <summary>The inverse derivative magnifies what a solve leaves, so solves go further than for a linear problem.</summary>
    private const double Caution = 0.5;

    /// <summary>The shares of its first residual that a solve leaves at λ = 0 or 1, and on the way between.</summary>
    private const double AtEnds = 0.01, OnTheWay = 0.03;

    /// <summary>The continuation is stuck when its step falls below this share of λ.</summary>
    private const double ShortestStep = 0.01;

    /// <summary>So many meshes without a solution end the run.</summary>
    private const int Patience = 6;

    /// <summary>Each finer mesh gets about this many times as far in λ.</summary>
    private const double ReachPerMesh = 3;

    private readonly Gmres gmres = new(problem.Tiling, control);
    private readonly LinearisedFlow derivative = new(problem.Tiling, problem.Form.Ellipticity.Least.Least);
    private int failures;

    /// <summary>The λ of the last equation solved.</summary>
    private double reached = 1;

    private bool IsHopeless =>
        failures >= Patience || (failures > 1 && reached * Math.Pow(ReachPerMesh, Patience - failures) < 1);

    public Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal)
    {
        var newton = new NewtonIteration(space, problem, derivative, gmres, r, goal.Floor, control);
        TileVector change = u.Copy();
        double target = Caution * goal.Reduction * Math.Sqrt(space.SquaredDualNorm(r));
        if (reached < 1 || !newton.Solve(u, lambda: 1, target))
            Continue(newton, u, target);
        failures += reached < 1 ? 1 : 0;
        change.Add(-1, u);
        return new Progress(newton.SquaredNorm(change), newton.Iterations);
    }

    /// <summary>A small residual proves nothing where Newton's method finds no solution near it.</summary>
    public SolverStatus? Review(SolverStatus? decision) => decision switch
    {
        _ when reached == 1 => decision,
        SolverStatus.TimeLimit or SolverStatus.Cancelled => decision,
        null or SolverStatus.Converged when !IsHopeless => null,
        _ => SolverStatus.Diverged,
    };

    /// <summary>
    /// Raises λ to 1 in steps that grow while they succeed. If it gets stuck, u solves the last equation solved.
    /// </summary>
    private void Continue(NewtonIteration newton, TileVector u, double target)
    {
        newton.Solve(u, lambda: 0, AtEnds * newton.Residual(u, lambda: 0));

        // The first step makes convection about as strong as friction.
        double step = 2 * Math.Sqrt(newton.SquaredNorm(u)) / newton.Residual(u, lambda: 1);
        TileVector trial = u.Copy();
        for (reached = 0; reached < 1 && step > ShortestStep * reached && newton.MayGoOn;)
        {
            double lambda = Math.Min(1, reached + step);
            trial.SetTo(1, u);
            double first = newton.Residual(trial, lambda);
            if (!newton.Solve(trial, lambda, lambda < 1 ? OnTheWay * first : Math.Min(target, AtEnds * first)))
            {
                step = (lambda - reached) / 4;
                continue;
            }

            u.SetTo(1, trial);
            reached = lambda;
            step *= 2;
        }
    }
}
