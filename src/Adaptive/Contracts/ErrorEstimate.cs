namespace Frames.Adaptive;

/// <summary>The parts of one iterate's error in the energy norm, and all else that the stopping rule knows of it.</summary>
internal sealed record ErrorEstimate
{
    /// <summary>The number of active elements.</summary>
    public long Coefficients { get; init; }

    /// <summary>The iterate's norm.</summary>
    public double Norm { get; init; }

    /// <summary>What a relative tolerance is measured against; see <see cref="Gauge"/>. By default the norm.</summary>
    public double Size
    {
        get => double.IsNaN(field) ? Norm : field;
        init;
    } = double.NaN;

    /// <summary>2f(u) − a(u, u).</summary>
    public double Energy { get; init; }

    /// <inheritdoc cref="Gauge.EnergyOffset"/>
    public double EnergyOffset { get; init; }

    /// <summary>The measured factor between the residual's norm and the error.</summary>
    public double Factor { get; init; } = 1;

    /// <summary>The fall of the squared error since the last iterate, as the iteration that led here reckons it.</summary>
    public double Gain { get; init; }

    /// <summary>Whether that was reckoned apart from <see cref="Energy"/>, and must equal its rise.</summary>
    public bool IsGainCheckable { get; init; }

    /// <summary>The residual's dual norm ρ, on finer test functions than the iterate's.</summary>
    public double Residual { get; init; }

    /// <summary>The part of that on the iterate's own elements, if the frame tells it apart; else zero.</summary>
    public double Unsolved { get; init; }

    /// <summary>The error that the residual does not show: from data too fine for its mesh, and on the boundary.</summary>
    public double Oscillation { get; init; }

    /// <summary>The part of that on the Dirichlet boundary.</summary>
    public double Misfit { get; init; }

    /// <summary>The error that a finer mesh removes, from the last two with their factors.</summary>
    public double Discretisation { get; init; }

    /// <summary>Whether the residual has fallen far enough for its factor to be known, or that does not matter.</summary>
    public bool IsCalibrated { get; init; }

    /// <summary>The error from putting piecewise polynomials in place of the data.</summary>
    public double QuadratureError { get; init; }

    /// <summary>If those were refined since the last iterate, their error before; else zero.</summary>
    public double DataChange { get; init; }

    /// <summary>Why their last refinement fell short, if it did.</summary>
    public SolverStatus? DataObstacle { get; init; }

    /// <summary>If it did, what messages call the data that are most to blame, and a point where they are.</summary>
    public (string Name, double[] Place)? WorstData { get; init; }

    /// <summary>The size below which a residual is round-off.</summary>
    public double Noise { get; init; }

    /// <summary>The part of that which comes from a load whose terms cancel.</summary>
    public double LoadNoise { get; init; }

    /// <summary>One over the inf-sup constant as far as it is known, and at least 1.</summary>
    public double Amplification { get; init; } = 1;

    /// <summary>Whether the inf-sup constant cannot be told from zero.</summary>
    public bool IsSingular { get; init; }

    /// <summary>The estimate of the whole error.</summary>
    public double Total => Discretisation + QuadratureError + Noise;
}
