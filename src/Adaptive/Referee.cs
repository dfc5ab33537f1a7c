namespace Frames.Adaptive;

/// <summary>
/// Judges the iterates of any scheme: estimates their error, records them, and decides when to stop.
/// So a tolerance means the same for every scheme.
/// </summary>
internal sealed class Referee(FrameSystem system, SolveControl control)
{
    /// <summary>The error, relative to the solution, below which a residual is noise.</summary>
    private const double RoundOff = 1e-12;

    /// <summary>The part of the error that the approximation of the source may take.</summary>
    private const double SourceShare = 0.05;

    /// <summary>So many steps without progress end the run. Slow singularities gain a few percent a step.</summary>
    private const int Patience = 60;

    private readonly ErrorEstimator estimator = new();
    private readonly Section section = new(system.Frame);
    private double best = double.PositiveInfinity;
    private double sourceTarget, sourceError;
    private int stepsSinceBest, sourceVersion;

    /// <summary>The mesh of the last iterate with every leaf split once more.</summary>
    public Mesh TestMesh { get; private set; } = system.Section.Mesh;

    /// <summary>f − G u for every element that <see cref="TestMesh"/> carries.</summary>
    public FrameVector Residual { get; } = new(IndexSet.Empty(system.Frame));

    public double ResidualNorm { get; private set; }

    /// <summary>The size of the source's features that are too fine for <see cref="TestMesh"/>.</summary>
    public double Unseen { get; private set; }

    public double Energy { get; private set; }

    public double Estimate { get; private set; } = double.PositiveInfinity;

    /// <summary>The size below which a residual is round-off.</summary>
    public double Noise => RoundOff * Math.Sqrt(Math.Abs(Energy));

    /// <summary>Whether round-off has ruined the last iterate. It is then not recorded, and the one before is the result.</summary>
    public bool IsSpoiled { get; private set; }

    /// <summary>The estimate over the error allowed.</summary>
    public double Excess => Estimate / control.Target(Energy);

    private PiecewisePolynomial Source => system.Load.Density;

    private int MaxSourceLeaves => (int)Math.Clamp(control.MaxCoefficients / (system.Frame.TileSize / 4), 20_000, 2_000_000);

    /// <summary>Does the part of <see cref="Judge"/> that needs no coefficients, and may run while they are computed.</summary>
    public void Prepare(IndexSet active, Mesh mesh)
    {
        sourceTarget = SourceShare * Math.Max(control.Target(Energy), Math.Min(Estimate, Math.Sqrt(Math.Max(Energy, 0))) / 2);
        (sourceVersion, sourceError) = (Source.Version, Source.Error);
        if (control.History.Count > 0)
            Source.Refine(sourceTarget, MaxSourceLeaves, () => control.Interruption is not null);

        TestMesh = mesh.Refined();
        section.Plan(IndexSet.CarriedBy(system.Frame, TestMesh), active, TestMesh);
        Unseen = Math.Sqrt(system.Load.Unseen(TestMesh));
    }

    /// <summary>Records an iterate that a mesh carries, and returns the status if the run should end with it.</summary>
    public SolverStatus? Judge(FrameVector u, Mesh mesh, int iterations)
    {
        Prepare(u.Set, mesh);
        return JudgePrepared(u, iterations, gain: null);
    }

    /// <summary>As <see cref="Judge"/>, after <see cref="Prepare"/>.</summary>
    /// <param name="u">The iterate.</param>
    /// <param name="iterations">The inner iterations that led to it.</param>
    /// <param name="gain">The energy gained since the last iterate, if known more precisely than by subtraction.</param>
    public SolverStatus? JudgePrepared(FrameVector u, int iterations, double? gain)
    {
        bool refineSource = control.History.Count > 0;
        double before = Energy;
        Energy = section.Residual(system.Load, u, Residual);
        double residual = ResidualNorm = Residual.Norm, noise = Noise;
        if (!double.IsFinite(residual + Energy) && !refineSource)
            throw new ProblemException("the solution's energy overflows double precision: rescale the domain or the load");

        // Noise that lies outside the range of G makes an iteration claim energy that the function does not have.
        double slack = 1e-11 * Math.Abs(before) + (sourceVersion == Source.Version ? 0 : 4 * sourceError * Math.Sqrt(Math.Abs(before)));
        IsSpoiled = refineSource && gain is double claimed
            && !(Math.Abs(Energy - before - claimed) <= 0.1 * Math.Min(claimed, Math.Abs(Energy - before)) + slack
                && (sourceVersion != Source.Version || residual <= 100 * Estimate));
        if (IsSpoiled)
            return SolverStatus.RoundOff;

        estimator.Observe(residual, gain ?? Math.Max(0, Energy - before - 1e-15 * Math.Abs(Energy)));
        double discretisation = double.Hypot(estimator.Factor * residual, 2 * Unseen);
        Estimate = discretisation + Source.Error + noise;
        control.Record(u, Energy, Estimate, iterations);

        bool atNoise = double.Hypot(residual, Unseen) <= noise;
        if (Estimate < 1e-140 && Energy < 1e-240 && Residual.Values.ContainsAnyExcept(0))
            throw new ProblemException("the solution's energy underflows double precision: rescale the domain or the load");
        if (Estimate <= control.Target(Energy) && (estimator.IsCalibrated || atNoise))
            return SolverStatus.Converged;
        if (control.Interruption is SolverStatus interruption)
            return interruption;
        if (refineSource && Source.Error > Math.Max(Math.Max(sourceTarget, control.Target(Energy)), discretisation))
            return Source.Leaves >= MaxSourceLeaves ? SolverStatus.CoefficientLimit : SolverStatus.RoundOff;
        if (atNoise && Source.Error <= noise)
            return SolverStatus.RoundOff;

        (best, stepsSinceBest) = Estimate < 0.9 * best ? (Estimate, 0) : (best, stepsSinceBest + 1);
        if (stepsSinceBest > 3 && best < 1000 * noise)
            return SolverStatus.RoundOff;
        return stepsSinceBest > Patience ? SolverStatus.Stalled : null;
    }
}
