using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Frames.Adaptive;

/// <summary>The ends of the non-zero spectrum of a positive semi-definite operator G.</summary>
public sealed class SpectralBounds
{
    private const int FirstSteps = 20, MostSteps = 320;

    /// <summary>A section's norm falls short of the operator's, and a Richardson step that trusts it diverges.</summary>
    private const double Margin = 1.2;

    /// <summary>Takes bounds that are known.</summary>
    /// <exception cref="ArgumentOutOfRangeException">They are not finite with 0 &lt; lower ≤ upper.</exception>
    public SpectralBounds(double lower, double upper)
    {
        if (!(lower > 0 && lower <= upper && double.IsFinite(upper)))
            throw new ArgumentOutOfRangeException(nameof(lower), "Spectral bounds must be finite, with 0 < lower ≤ upper.");
        Lower = lower;
        Upper = upper;
    }

    /// <summary>1/‖G†‖, the least non-zero point of the spectrum.</summary>
    public double Lower { get; }

    /// <summary>‖G‖.</summary>
    public double Upper { get; }

    /// <summary>Estimates the bounds by Lanczos iteration on a finite section of G, and adds a fifth to the upper one.</summary>
    /// <param name="multiply">Returns the section's product with a vector, as a new array.</param>
    /// <param name="start">A random vector.</param>
    /// <param name="negligible">
    /// The share of the start vector's energy that may lie below the lower bound. A section of a singular operator has tiny
    /// eigenvalues that the operator lacks. To pass over them, raise this, and keep the start off the section's finest levels.
    /// </param>
    /// <exception cref="ArgumentException">The start vector has no positive energy, or the share is not in [0, 1).</exception>
    public static SpectralBounds Estimate(Func<double[], double[]> multiply, double[] start, double negligible = 1e-10)
    {
        if (negligible is not (>= 0 and < 1))
            throw new ArgumentOutOfRangeException(nameof(negligible), "The share must be at least 0 and less than 1.");
        ArgumentNullException.ThrowIfNull(multiply);
        List<double> diagonal = [], beside = [];

        // One product takes the start out of the kernel.
        double[] v = multiply(start), previous = new double[v.Length];
        if (!(VectorMath.Dot(v, start) > 0))
            throw new ArgumentException("The start vector must have positive energy.", nameof(start));

        double norm = Math.Sqrt(VectorMath.Dot(v, v)), lowerBefore = double.PositiveInfinity;
        for (int check = FirstSteps; ;)
        {
            TensorPrimitives.Divide(v, norm, v);
            double[] next = multiply(v);
            TensorPrimitives.MultiplyAdd(previous, -norm, next, next);
            diagonal.Add(VectorMath.Dot(next, v));
            TensorPrimitives.MultiplyAdd(v, -diagonal[^1], next, next);
            beside.Add(norm = Math.Sqrt(VectorMath.Dot(next, next)));
            (previous, v) = (v, next);

            bool exhausted = norm <= 1e-10 * diagonal[0];
            if (!exhausted && diagonal.Count < check)
                continue;
            (double lower, double upper) = RitzBounds(diagonal, beside, negligible);
            if (exhausted || check == MostSteps || lower > 0.8 * lowerBefore)
                return new SpectralBounds(lower, Margin * upper);
            lowerBefore = lower;
            check *= 2;
        }
    }

    private static (double Lower, double Upper) RitzBounds(List<double> diagonal, List<double> beside, double negligible)
    {
        int n = diagonal.Count;
        Evd<double> ritz = Matrix<double>.Build
            .Dense(n, n, (i, j) => i == j ? diagonal[i] : Math.Abs(i - j) == 1 ? beside[Math.Min(i, j)] : 0)
            .Evd(Symmetricity.Symmetric);
        double[] values = [.. ritz.EigenValues.Select(value => value.Real)];

        // The iteration began with G x, so a squared first component over its Ritz value is a part of ⟨G x, x⟩.
        double[] energies =
            [.. values.Select((value, i) => value > 1e-12 * values[^1] ? Math.Pow(ritz.EigenVectors[0, i], 2) / value : 0)];
        int first = 0;
        for (double spare = negligible * energies.Sum(); energies[first] <= spare; first++)
            spare -= energies[first];
        return (values[first], values[^1]);
    }
}
