namespace Frames.Adaptive;

/// <summary>
/// Judges the iterates of any scheme: estimates their error, records them, and decides when to stop.
/// So a tolerance means the same for every scheme.
/// </summary>
/// <param name="system">The problem.</param>
/// <param name="control">The tolerance and the limits.</param>
/// <param name="preconditioner">If given, smooth errors of little energy per coefficient count in full.</param>
/// <param name="resonance">If given, the error that it finds hidden from the residual counts too.</param>
internal sealed class Referee(
    FrameSystem system, SolveControl control, Preconditioner? preconditioner = null, Resonance? resonance = null)
{
    /// <summary>The error, relative to the solution, below which a residual is noise.</summary>
    private const double RoundOff = 1e-12;

    /// <summary>So many steps without progress end the run. Slow singularities gain a few percent a step.</summary>
    private const int Patience = 60;

    /// <summary>The coefficients to spend on a better result once the data are known to put the tolerance out of reach.</summary>
    private const int ModestSize = 50_000;

    // Where the boundary cuts elements off, they see an error less well, and C drifts more.
    private readonly ErrorEstimator estimator = system.Frame.Faces.Length > 0 ? new(safety: 1.8) : new();

    // Elements across a jump take their scale from its stiff side, and show little of the error on the other.
    private readonly double margin = 1 + 0.6 * Math.Log10(system.Frame.UnfittedContrast);
    private readonly DataControl data = new(system, control);
    private readonly Section section = new(system.Frame, form: system.Nonlinear);
    private double energy, norm, estimate = double.PositiveInfinity, best = double.PositiveInfinity, dataChange;
    private int stepsSinceBest;

    /// <summary>The mesh of the last iterate with every leaf split once more.</summary>
    public Mesh TestMesh { get; private set; } = system.Section.Mesh;

    /// <summary>f − G u for every element that <see cref="TestMesh"/> carries.</summary>
    public FrameVector Residual { get; } = new(IndexSet.Empty(system.Frame));

    public double ResidualNorm { get; private set; }

    /// <summary>
    /// The error that the residual does not show: from data too fine for <see cref="TestMesh"/>, and on the boundary.
    /// </summary>
    public double Unseen { get; private set; }

    /// <summary>The size below which a residual is round-off.</summary>
    public double Noise { get; private set; } = system.Load.Density.Noise;

    /// <summary>
    /// Whether round-off has ruined the last iterate. It is then not recorded, and the one before is the result.
    /// </summary>
    public bool IsSpoiled { get; private set; }

    /// <summary>The coefficients below which the estimator's calibration does not count.</summary>
    public long DistrustBelow { get; set; }

    private bool IsFirst => control.History.Count == 0;

    /// <summary>The square of <see cref="Unseen"/> on the leaf at a position of <see cref="TestMesh"/>.</summary>
    public double UnseenOn(int position) => data.Others?.Squares[position] ?? system.Load.Unseen(TestMesh[position]);

    /// <summary>Does the part of <see cref="Judge"/> that needs no coefficients, and may run while they are computed.</summary>
    public void Prepare(IndexSet active, Mesh mesh)
    {
        (int version, double error) = (data.Version, data.Error);
        data.MayCancel = system.Load.Density.Noise > 0 && norm <= error;
        if (!IsFirst)
            data.Refine(Math.Max(control.Target(norm), Math.Min(estimate, norm) / 2));
        dataChange = version == data.Version ? 0 : error;

        TestMesh = mesh.Refined();

        // With coefficients or boundary data, both jobs would fill the same caches.
        system.Frame.Workers.Both(
            system.Frame.Pde is null && system.Nonlinear is null ? TestMesh.Count : 0,
            () => section.Plan(IndexSet.CarriedBy(system.Frame, TestMesh).Free, active, TestMesh),
            () => Unseen = Math.Sqrt(system.Load.Unseen(TestMesh)));
    }

    /// <summary>Records an iterate that a mesh carries, and returns the status if the run should end with it.</summary>
    public SolverStatus? Judge(FrameVector u, Mesh mesh, int iterations, double? gain = null)
    {
        Prepare(u.Set, mesh);
        return JudgePrepared(u, iterations, gain);
    }

    /// <summary>As <see cref="Judge"/>, after <see cref="Prepare"/>.</summary>
    /// <param name="u">The iterate.</param>
    /// <param name="iterations">The inner iterations that led to it.</param>
    /// <param name="gain">The energy gained since the last iterate, if known more precisely than by subtraction.</param>
    public SolverStatus? JudgePrepared(FrameVector u, int iterations, double? gain)
    {
        double before = energy;
        Measure(u);
        if (IsFirst && !double.IsFinite(ResidualNorm + energy))
            throw new ProblemException("the solution's energy overflows double precision: rescale the domain or the load");
        if (IsSpoiled = !IsFirst && gain is double claimed && !IsBelievable(claimed, before))
            return SolverStatus.RoundOff;

        estimator.Observe(ResidualNorm, gain ?? Math.Max(0, energy - before - 1e-15 * Math.Abs(energy)));
        double discretisation = margin * double.Hypot(estimator.Factor * ResidualNorm, 2 * Unseen);
        discretisation = resonance?.Correct(discretisation, section) ?? discretisation;
        estimate = discretisation + data.Error + Noise;
        if (estimate < 1e-140 && norm < 1e-120 && Residual.Values.ContainsAnyExcept(0))
            throw new ProblemException("the solution's energy underflows double precision: rescale the domain or the load");
        bool hasEnergy = system.Frame.IsSymmetric && !system.Frame.HasDirichletData && system.Nonlinear is null;
        control.Record(u, hasEnergy ? energy : null, norm, estimate, iterations);
        return Verdict(discretisation);
    }

    private void Measure(FrameVector u)
    {
        energy = section.Residual(system.Load, u, Residual);
        ResidualNorm = Math.Sqrt(Residual.Dot(Residual) + Math.Max(0, preconditioner?.Prepare(Residual) ?? 0));

        // Without further data, an iterate's energy is at most a(u, u).
        norm = Math.Sqrt(Math.Max(energy, 0));
        Noise = RoundOff * Math.Sqrt(Math.Abs(energy)) + system.Load.Density.Noise;
        if (data.Others is not DataError others)
            return;
        others.Measure(TestMesh, section.Synthesise(u));
        Unseen = Math.Sqrt(others.Squares.Sum());
        norm = Math.Sqrt(others.SquaredNorm) / (1 + control.RelativeTolerance);
        Noise = RoundOff * Math.Max(norm * Math.Max(1, resonance?.Amplification ?? 1), u.Norm) + system.Load.Density.Noise;
    }

    /// <summary>Noise that lies outside the range of G makes an iteration claim energy that the function does not have.</summary>
    private bool IsBelievable(double claimed, double before)
    {
        if (data.Others is not null || system.Nonlinear is not null)
        {
            return double.IsFinite(ResidualNorm)
                && (estimate > 1e6 * Noise || ResidualNorm <= 100 * estimate)
                && Noise < 1e6 * best;
        }
        double gained = energy - before;
        double slack = 1e-11 * Math.Abs(before) + 4 * (dataChange + system.Load.Density.Noise) * Math.Sqrt(Math.Abs(before));
        return Math.Abs(gained - claimed) <= 0.1 * Math.Min(claimed, Math.Abs(gained)) + slack
            && (dataChange > 0 || ResidualNorm <= 100 * estimate);
    }

    private SolverStatus? Verdict(double discretisation)
    {
        if (resonance is { IsSingular: true })
            return control.Interruption ?? SolverStatus.RoundOff;

        // A constant has norm zero, and no error is small relative to that; round-off is all that can be asked.
        // The same holds for a fluid at rest under a gradient, whose noise is known more closely: that in the product, and
        // what round-off leaves of the force's own error.
        double forceNoise = data.Obstacle == SolverStatus.RoundOff ? Math.Min(data.Error, 100 * Noise) : 0;
        bool atNoise = double.Hypot(ResidualNorm, Unseen) * Math.Max(1, resonance?.Amplification ?? 1) <= Noise;
        bool isConstant = norm <= estimate
            && estimate <= (system.Load.Density.Noise > Noise / 2 ? 8 * Noise + forceNoise : 300 * Noise)
            && !(resonance?.Amplification > 1e6);
        bool isTrusted = (estimator.IsCalibrated && control.History[^1].Coefficients >= DistrustBelow)
            || atNoise || estimate <= 300 * Noise;
        if ((estimate <= control.Target(norm) && isTrusted) || (isConstant && control.RelativeTolerance > 0))
            return SolverStatus.Converged;
        if (control.Interruption is SolverStatus interruption)
            return interruption;
        bool isWorthGoingOn = data.Error <= discretisation && control.History[^1].Coefficients < ModestSize;
        if (data.Error > control.Target(norm) && !isWorthGoingOn && data.Obstacle is SolverStatus obstacle)
            return obstacle;

        (best, stepsSinceBest) = estimate < 0.9 * best ? (estimate, 0) : (best, stepsSinceBest + 1);
        return (atNoise && data.Error <= Noise) || (stepsSinceBest > 3 && best < 1000 * Noise) ? SolverStatus.RoundOff
            : stepsSinceBest > Patience ? SolverStatus.Stalled
            : null;
    }
}
