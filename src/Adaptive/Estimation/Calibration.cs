using static Frames.Adaptive.Constants;

namespace Frames.Adaptive;

/// <summary>
/// Finds the factor between the residual's norm ρ and the error e. They are equivalent, e ≈ Cρ, but C depends on the frame,
/// the domain and the singularities. Since e² falls by exactly the energy gained, two steps reveal it:
/// C² = gain / (ρ₁² − ρ₂²). What mending smooth Dirichlet data has gained is left out. The misfit of rough ones is known less
/// well, and C makes up for that.
/// </summary>
/// <param name="Factor">C as measured; 1 if no two steps tell it.</param>
/// <param name="IsKnown">Whether the residual has fallen far enough to measure it.</param>
internal readonly record struct Calibration(double Factor, bool IsKnown)
{
    /// <param name="earlier">The steps so far.</param>
    /// <param name="residual">The present step's ρ.</param>
    /// <param name="gain">The energy gained since the last of those.</param>
    public static Calibration Of(IReadOnlyList<ErrorEstimate> earlier, double residual, double gain)
    {
        double? largestSquare = null;
        for (int step = earlier.Count - 1; step >= 0; step--)
        {
            double before = earlier[step].Residual;
            if (before > MeasurableFall * residual)
            {
                bool isSmooth = FastFall * (step < earlier.Count - 1 ? earlier[step + 1].Residual : residual) <= before;
                double ofResidual = gain - (isSmooth ? Math.Pow(OscillationWeight * earlier[step].Misfit, 2) : 0);
                largestSquare = Math.Max(largestSquare ?? 0, ofResidual / (before - residual) / (before + residual));
            }

            if (before >= CalibratingFall * residual && step < earlier.Count - 1)
                return new Calibration(Math.Sqrt(largestSquare ?? 1), IsKnown: true);
            gain += earlier[step].Gain;
        }

        return new Calibration(Math.Sqrt(largestSquare ?? 1), IsKnown: false);
    }
}
