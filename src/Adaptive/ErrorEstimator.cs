namespace Frames.Adaptive;

/// <summary>
/// Turns the norm ρ of the residual into an estimate of the energy-norm error e. They are equivalent, e ≈ Cρ, but C
/// depends on the frame, the domain and the singularities. Since e² falls by exactly the energy gained, two steps reveal
/// it: C² = gain / (ρ₁² − ρ₂²).
/// </summary>
/// <param name="safety">Covers the drift of C between the steps that measured it and the present one.</param>
internal sealed class ErrorEstimator(double safety = 1.4)
{
    /// <summary>Stands in for C in the first steps, which are never taken as converged.</summary>
    private const double Distrust = 4;

    private readonly List<(double Residual, double Gain)> steps = [];

    /// <summary>Whether the residual has fallen far enough to measure C.</summary>
    public bool IsCalibrated { get; private set; }

    /// <summary>The error per unit of residual, with the safety margin.</summary>
    public double Factor { get; private set; } = safety * Distrust;

    /// <summary>Takes a step's residual norm, and the energy gained since the step before.</summary>
    public void Observe(double residual, double gain)
    {
        steps.Add((residual, gain));
        double gained = 0, largest = 1;
        IsCalibrated = false;
        for (int earlier = steps.Count - 2; earlier >= 0 && !IsCalibrated; earlier--)
        {
            gained += steps[earlier + 1].Gain;
            double before = steps[earlier].Residual;
            if (before > 1.2 * residual)
                largest = Math.Max(largest, gained / (before - residual) / (before + residual));
            IsCalibrated = before >= 2 * residual && earlier < steps.Count - 2;
        }

        Factor = safety * Math.Max(Math.Sqrt(largest), IsCalibrated ? 1 : Distrust);
    }
}
