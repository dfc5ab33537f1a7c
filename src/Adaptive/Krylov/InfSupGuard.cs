namespace Frames.Adaptive;

/// <summary>
/// Guards GMRES on a form that may not be coercive. Near a resonance the operator almost annihilates some mode, the inf-sup
/// constant is small, and a small residual hides a large error along that mode. Each solve takes a step of inverse iteration
/// towards it, and goes on until the residual is small along it too.
/// With convection the operator is not normal, and no eigenvalue need tell of the trouble. The mode is then the left
/// singular vector, which takes a solve with the adjoint as well.
/// </summary>
internal sealed class InfSupGuard(Tiling tiling, Gmres gmres) : IGalerkinSolver
{
    /// <summary>About the dual norm of A v, for a v of norm 1 that is not special.</summary>
    private const double Ordinary = 3;

    /// <summary>The reductions of the inverse iteration's solves. The seed has only a small share of each mode.</summary>
    private const double FirstReduction = 1e-3, LaterReduction = 0.02;

    /// <summary>
    /// Other modes may be nearly as weak, as the twin of a double eigenvalue is. So solves go up to this much further.
    /// </summary>
    private const double MostCaution = 30;

    /// <summary>The solves in one space, and the least reduction that a further one is asked for.</summary>
    private const int MostAttempts = 3;
    private const double LeastReduction = 1e-3;

    /// <summary>
    /// The amplification that counts as infinite where the inverse iteration falls short, and where it does not.
    /// </summary>
    private const double SingularIfStuck = 1e6, Singular = 1e10;

    private readonly TileVector product = new(tiling);
    private Iterate? mode;
    private ShortWaves? waves;

    /// <summary>One over the inf-sup constant, as far as it is known.</summary>
    public double Amplification { get; private set; }

    /// <summary>Whether round-off keeps the iteration from following the mode any further.</summary>
    public bool IsSingular { get; private set; }

    /// <summary>The error along the mode that the last solve has left.</summary>
    public double Defect { get; private set; }

    /// <summary>The mode's residual on the enrichment, if the mode is so coarse that it magnifies the estimate.</summary>
    public TileVector? Unresolved { get; private set; }

    /// <summary>The tiles of the last space that are too long for its waves. No residual need point to them.</summary>
    public IEnumerable<Split> TooLong => waves?.Splits ?? [];

    public Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal)
    {
        waves = new ShortWaves(problem, tiling);
        double wanted = goal.Reduction * Math.Sqrt(space.SquaredDualNorm(r));
        var progress = new Progress(0, FollowMode(space, problem));
        double reduction = goal.Reduction / Math.Clamp(Amplification / Ordinary, 1, MostCaution);
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            progress += gmres.Solve(space, problem, u, r, new Goal(reduction, goal.Floor / Math.Max(1, Amplification)));
            Defect = Amplification * Math.Abs(r.Dot(mode!.Vector));
            if (!(Defect > Ordinary * wanted))
                break;
            reduction = Math.Max(LeastReduction, wanted / Defect);
        }

        return progress;
    }

    /// <summary>
    /// The factor, at least 1, by which the last iterate's error exceeds what its residual suggests. The error along the mode
    /// is the amplification times the product of the errors in the solution and in the mode. Where the mesh is too coarse for
    /// the waves, the weakest mode is not in the space at all.
    /// </summary>
    public double Magnification(IEnrichment finer, MeshProblem problem)
    {
        finer.Section.Multiply(problem.Adjoint!, mode!.Vector, product);
        finer.Complete(problem.Adjoint!, load: null, mode.Vector, product);
        double factor = Amplification * Math.Sqrt(finer.SquaredDualNorm(product)) / Ordinary;
        Unresolved = factor > 1 ? product : null;
        return Math.Max(Math.Max(1, factor), waves!.Modes);
    }

    /// <summary>One step of inverse iteration. Returns the iterations of GMRES.</summary>
    private int FollowMode(ISpace space, MeshProblem problem)
    {
        TileVector last = LastModeIn(space), current = last;
        var goal = new Goal(Amplification == 0 ? FirstReduction : LaterReduction);
        int iterations = 0;
        double largest = 0;
        bool fellShort = false;
        foreach (MeshForm form in new[] { problem.Operator, problem.Adjoint! }.Distinct())
        {
            var next = new TileVector(tiling);
            next.SetZero(space.Tiles);
            space.Section.Multiply(problem.Norm, current, product);
            double before = current.Dot(product);
            (double after, int taken) = form == problem.Operator
                ? gmres.Solve(space, problem, next, product, goal)
                : gmres.SolveAdjoint(space, problem, next, product, goal);
            iterations += taken;
            bool isUsable = before > 0 && after > 0;
            fellShort |= !(gmres.HasConverged && isUsable);
            if (!isUsable)
                continue;
            next.SetTo(1 / Math.Sqrt(after), next);
            current = next;
            largest = Math.Max(largest, Math.Sqrt(after / before));
        }

        // A solve that falls short has left out just the weakest mode.
        bool keepsLast = fellShort && largest < Amplification;
        mode = new Iterate(space, keepsLast ? last : current);
        Amplification = keepsLast ? Amplification : largest;
        IsSingular = Amplification > (fellShort ? SingularIfStuck : Singular);
        return iterations;
    }

    /// <summary>At first it is the response to white noise: a smooth function with a share of every low mode.</summary>
    private TileVector LastModeIn(ISpace space)
    {
        var vector = new TileVector(tiling);
        if (mode is not null)
        {
            space.Embed(mode, vector);
            return vector;
        }

        WhiteNoise.In(space, tiling, product);
        space.Precondition(product, vector);
        return vector;
    }
}
