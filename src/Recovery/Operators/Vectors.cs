using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Frames.Recovery;

/// <summary>Arithmetic on plain vectors.</summary>
internal static class Vectors
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => VectorMath.Dot(x, y);

    /// <summary>The ℓ₂ norm, also where the squares overflow or vanish.</summary>
    public static double Norm(ReadOnlySpan<double> x)
    {
        if (Dot(x, x) is > 1e-280 and < 1e280 and double squares)
            return Math.Sqrt(squares);
        double largest = MaxNorm(x), sum = 0;
        if (largest == 0 || !double.IsFinite(largest))
            return largest;
        foreach (double entry in x)
            sum += entry / largest * (entry / largest);
        return largest * Math.Sqrt(sum);
    }

    public static double L1Norm(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double entry in x)
            sum += Math.Abs(entry);
        return sum;
    }

    public static double MaxNorm(ReadOnlySpan<double> x) => x.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(x));

    public static double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += (x[i] - y[i]) * (x[i] - y[i]);
        return Math.Sqrt(sum);
    }

    public static int Nonzeros(ReadOnlySpan<double> x) => x.Length - x.Count(0.0);

    public static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];

    /// <summary>The entrywise product.</summary>
    public static double[] Times(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var product = new double[x.Length];
        TensorPrimitives.Multiply(x, y, product);
        return product;
    }

    public static double[] Times(ReadOnlySpan<double> x, double factor)
    {
        var product = new double[x.Length];
        TensorPrimitives.Multiply(x, factor, product);
        return product;
    }

    /// <summary>y += factor · x.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x) =>
        TensorPrimitives.MultiplyAddEstimate(x, factor, y, y);

    /// <summary>Scales x to length 1, unless it is zero, and returns the length that it had.</summary>
    public static double Normalise(Span<double> x)
    {
        double norm = Norm(x);
        if (norm > 0)
            TensorPrimitives.Divide(x, norm, x);
        return norm;
    }

    /// <summary>Independent standard normal numbers.</summary>
    public static double[] Gaussians(this Random random, int count)
    {
        var samples = new double[count];
        Normal.Samples(random, samples, 0, 1);
        return samples;
    }
}
