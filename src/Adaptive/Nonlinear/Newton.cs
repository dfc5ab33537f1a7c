namespace Frames.Adaptive;

/// <summary>
/// Solves the Navier–Stokes equations A u + N(u) = f in a space by Newton's method, with GMRES for the steps.
/// Where that fails from the last mesh's solution, it follows the solutions of A u + λ N(u) = f from Stokes flow at λ = 0.
/// Where that gets stuck, the next mesh takes over at the λ reached.
/// </summary>
internal sealed class Newton(TiledProblem problem, SolveControl control) : IGalerkinSolver
{
    /// <summary>The inverse derivative magnifies what a solve leaves, so solves go further than for a linear problem.</summary>
    private const double Caution = 0.5;

    /// <summary>The shares of its first residual that a solve leaves at λ = 0 or 1, and on the way between.</summary>
    private const double AtEnds = 0.01, OnTheWay = 0.03;

    /// <summary>The continuation is stuck when its step falls below this share of λ.</summary>
    private const double ShortestStep = 0.01;

    /// <summary>
    /// A coarse mesh has turning points of its own, which move as it is refined. One belongs to the flow if λ has not grown by
    /// the first factor while the space grew by the second.
    /// </summary>
    private const double LeastAdvance = 1.2, Patience = 6;

    /// <summary>
    /// Boundary layers thin like 1/√λ, so the λ within reach grows like the space. The search lets it grow so much.
    /// </summary>
    private const double MostGrowth = 500;

    private readonly Tiling tiling = problem.Tiling;
    private readonly Gmres gmres = new(problem.Tiling, control);
    private readonly LinearisedFlow derivative = new(problem.Tiling, problem.Form.Ellipticity.Least.Least);

    /// <summary>The λ of the last equation solved.</summary>
    private double reached = 1;

    /// <summary>The size of the first space in which λ got stuck, and the last that took it clearly further.</summary>
    private long? firstStuck;
    private (long Count, double Lambda) advance;
    private bool isHopeless;

    public Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal)
    {
        var newton = new NewtonIteration(tiling, space, problem, derivative, gmres, r, goal.Floor);
        TileVector change = u.Copy();
        double target = Caution * goal.Reduction * Math.Sqrt(space.SquaredDualNorm(r));
        double enough = reached < 1 ? OnTheWay * newton.Residual(u, reached) : target;
        if (!newton.Solve(u, reached, enough))
        {
            reached = 0;
            newton.Solve(u, lambda: 0, AtEnds * newton.Residual(u, lambda: 0));
        }

        if (reached < 1)
            Continue(newton, u, target);
        Note(space.Count);
        change.Add(-1, u);
        return new Progress(newton.SquaredNorm(change), newton.Iterations);
    }

    /// <summary>A small residual proves nothing where Newton's method finds no solution near it.</summary>
    public SolverStatus? Review(SolverStatus? decision) => decision switch
    {
        _ when reached == 1 => decision,
        SolverStatus.TimeLimit or SolverStatus.Cancelled => decision,
        null or SolverStatus.Converged when !isHopeless => null,
        _ => SolverStatus.Diverged,
    };

    /// <summary>Judges the search for a solution by how far it has come in a space of some size.</summary>
    private void Note(long count)
    {
        if (reached == 1)
        {
            firstStuck = null;
            advance = default;
            return;
        }

        firstStuck ??= count;
        if (reached > LeastAdvance * advance.Lambda)
            advance = (count, reached);
        bool isOutOfReach = reached * MostGrowth * firstStuck < count;
        isHopeless = isOutOfReach || count > Patience * advance.Count;
    }

    /// <summary>
    /// Raises λ to 1 in steps that grow while they succeed. If it gets stuck, u solves the last equation solved.
    /// </summary>
    private void Continue(NewtonIteration newton, TileVector u, double target)
    {
        // From Stokes flow, the first step makes convection about as strong as friction.
        double step = reached > 0 ? reached / 2 : 2 * Math.Sqrt(newton.SquaredNorm(u)) / newton.Residual(u, lambda: 1);
        TileVector trial = u.Copy();
        while (reached < 1 && step > ShortestStep * reached && newton.MayGoOn)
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
