namespace Frames.Adaptive;

/// <summary>Damped Newton steps for A u + λ N(u) = f in one space.</summary>
/// <param name="tiling">The tiles.</param>
/// <param name="space">The space.</param>
/// <param name="problem">The problem on its mesh.</param>
/// <param name="derivative">The equation's derivative.</param>
/// <param name="gmres">Solves with it.</param>
/// <param name="r">The residual of the iterate at hand.</param>
/// <param name="noise">The round-off in residuals.</param>
internal sealed class NewtonIteration(
    Tiling tiling, ISpace space, MeshProblem problem, LinearisedFlow derivative, Gmres gmres, TileVector r, double noise)
{
    /// <summary>The share of the residual that a linear solve may leave while the solution is far off.</summary>
    private const double Forcing = 0.1;

    /// <summary>
    /// Nearer, a step leaves about this many times the relative residual by the nonlinearity, and GMRES need do no better.
    /// </summary>
    private const double Curvature = 3;

    /// <summary>A linear solve aims this far below the target, since the step is not quite linear.</summary>
    private const double Headroom = 0.7;

    /// <summary>The least share of a step that damping tries.</summary>
    private const double ShortestStep = 0.05;

    /// <summary>A residual of so many times the noise counts as solved, if it falls no further.</summary>
    private const double WithinNoise = 100;

    private const int MostSteps = 12;

    /// <summary>The iterations of GMRES that one space may spend.</summary>
    private const int Budget = 4000;

    /// <summary>The iterations of GMRES so far.</summary>
    public int Iterations { get; private set; }

    public bool MayGoOn => Iterations < Budget;

    /// <summary>
    /// Takes steps from u, whose residual is at hand, and tells whether that falls to a target or to round-off.
    /// </summary>
    public bool Solve(TileVector u, double lambda, double target)
    {
        TileVector step = u.Copy();
        double size = Math.Sqrt(space.SquaredDualNorm(r));
        double norm = Math.Sqrt(SquaredNorm(u));
        target = Math.Max(target, noise);
        for (int k = 0; size > target && k < MostSteps && MayGoOn; k++)
        {
            derivative.Linearise(problem.Operator, space.Section.Synthesise(u), lambda);
            step.SetZero(space.Tiles);

            // Near the solution the equation is all but linear, and one long solve beats several short ones.
            double forcing = Math.Max(Math.Min(Forcing, Curvature * size / norm), Headroom * target / size);
            Iterations += gmres.Solve(space, derivative, problem.Norm, step, r, new Goal(forcing, noise)).Iterations;
            if (Advance(u, step, lambda, size) is not double smaller)
                break;
            size = smaller;
        }

        return size <= Math.Max(target, WithinNoise * noise);
    }

    /// <summary>Takes the residual of u in hand, and returns its dual norm.</summary>
    public double Residual(TileVector u, double lambda)
    {
        problem.Residual(space.Section, u, r, lambda);
        return Math.Sqrt(space.SquaredDualNorm(r));
    }

    /// <summary>The energy of a function, with the part that carries its boundary data.</summary>
    public double SquaredNorm(TileVector v) =>
        Math.Pow(problem.NormOf(new Expansion(tiling, space.Mesh, space.Section.Synthesise(v).ToArray())), 2);

    /// <summary>Halves a step until the residual falls by Armijo's rule, and returns its size; or leaves u as it was.</summary>
    private double? Advance(TileVector u, TileVector step, double lambda, double size)
    {
        TileVector start = u.Copy();
        for (double length = 1; length > ShortestStep; length /= 2)
        {
            u.Add(length, step);
            double next = Residual(u, lambda);
            if (next <= (1 - length / 4) * size)
                return next;
            u.SetTo(1, start);
        }

        return null;
    }
}
