namespace Frames.Adaptive;

/// <summary>Keeps the piecewise polynomials that stand in for the data a little more accurate than the iterate.</summary>
internal sealed class DataControl(FrameSystem system, SolveControl control)
{
    /// <summary>The parts of the error that they may take. The others count in L², where a curved jump is dear.</summary>
    private const double Share = 0.05, OthersShare = 0.25;

    private readonly Frame frame = system.Frame;
    private bool isStuck;

    /// <summary>What the coefficients and the boundary data add to the error; null if there are none.</summary>
    public DataError? Others { get; } = system.Frame.Pde is Pde pde ? new DataError(system, pde) : null;

    /// <summary>The energy-norm error due to the approximations.</summary>
    public double Error => Source.Error * SourceToEnergy + (Others?.Doubt ?? 0);

    /// <summary>Whether the load may be a gradient for all that is known. No accuracy could prove it, so less is spent.</summary>
    public bool MayCancel { get; set; }

    /// <summary>Changes whenever one of them does.</summary>
    public int Version => Source.Version + frame.DataVersion;

    /// <summary>Why the last refinement fell short, if it did.</summary>
    public SolverStatus? Obstacle => !isStuck ? null
        : MostLeaves + 8 > MaxLeaves ? SolverStatus.CoefficientLimit
        : SolverStatus.RoundOff;

    private int MostLeaves => frame.AllData.Select(datum => datum.Approximation.Leaves).Append(Source.Leaves).Max();

    private Density Source => system.Load.Density;

    private double SourceToEnergy => 1 / Math.Sqrt(frame.Pde?.Diffusion.Least ?? 1);

    private int MaxLeaves =>
        MayCancel ? 8000 : (int)Math.Clamp(control.MaxCoefficients / (frame.TileSize / 4), 20_000, 2_000_000);

    /// <summary>Refines them for an iterate with this error.</summary>
    public void Refine(double error)
    {
        bool Stop() => control.Interruption is not null;
        double target = Share * error;
        Source.Refine(target / SourceToEnergy, MaxLeaves, Stop);
        isStuck = Source.Error * SourceToEnergy > target;
        if (Others is null || Others.Doubt <= OthersShare * error)
            return;

        // How much each datum's error counts depends on the solution, so those that are worst for their size go first.
        int version = frame.DataVersion;
        double Relative(Datum datum) => datum.Approximation.Error / Math.Sqrt(datum.Approximation.SquaredNorm + double.Epsilon);
        foreach (Datum datum in frame.AllData.OrderByDescending(Relative))
        {
            if (frame.DataVersion == version || Relative(datum) > 1e-9)
            {
                double factor = Math.Max(0.7 * OthersShare * error / Others.Doubt, 0.25);
                datum.Approximation.Refine(datum.Approximation.Error * factor, MaxLeaves, Stop);
            }
        }

        isStuck |= frame.DataVersion == version;
    }
}
