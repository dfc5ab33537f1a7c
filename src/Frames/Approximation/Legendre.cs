using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>The Legendre polynomials, orthonormal on [0, 1].</summary>
internal static class Legendre
{
    /// <summary>The number of polynomials along each axis of a <see cref="PolynomialCell"/>.</summary>
    public const int Count = 8;

    /// <summary>The terms b(k) = k/√(4k² − 1) of the recurrence t L(k) = b(k + 1) L(k + 1) + b(k) L(k − 1), t = 2x − 1.</summary>
    private static readonly double[] Jacobi = [0, .. Enumerable.Range(1, 63).Select(k => k / Math.Sqrt(4.0 * k * k - 1))];

    private static readonly double[] InverseJacobi = [.. Jacobi.Select(b => 1 / b)];

    /// <summary>The number of products of one polynomial an axis, 8^dimension. An index has three bits for each axis.</summary>
    public static int TensorCount(int dimension) => 1 << (3 * dimension);

    /// <summary>
    /// The weights of L(k − 2) and L(k) in N(k), the integral of L(k − 1). It vanishes at both ends from k = 2 on.
    /// </summary>
    public static (double Lower, double Upper) Integrated(int k) =>
        (-0.5 / Math.Sqrt((2 * k - 1) * (2 * k - 3)), 0.5 / Math.Sqrt((2 * k - 1) * (2 * k + 1)));

    /// <summary>Fills <paramref name="values"/> with the polynomials of degree 0, 1, … at x; at most 64 of them.</summary>
    public static void Evaluate(double x, Span<double> values)
    {
        double t = 2 * x - 1;
        double previous = 0, current = 1;
        for (int k = 0; k < values.Length; k++)
        {
            if (k > 0)
                (previous, current) = (current, (t * current - Jacobi[k - 1] * previous) * InverseJacobi[k]);
            values[k] = current;
        }
    }

    /// <summary>Adds Σ wᵢ L(k, xᵢ) over sixteen points to the moment of each degree k below <see cref="Count"/>.</summary>
    public static void AddMoments(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> moments)
    {
        // The recurrence runs on two vectors: the weighted values p at the points s, and q at t.
        Vector512<double> s = 2 * Vector512.Create(x) - Vector512<double>.One;
        Vector512<double> t = 2 * Vector512.Create(x[8..]) - Vector512<double>.One;
        Vector512<double> p = Vector512.Create(weights), q = Vector512.Create(weights[8..]);
        Vector512<double> lastP = default, lastQ = default;
        for (int k = 0; k < Count; k++)
        {
            moments[k] += Vector512.Sum(p + q);
            (lastP, p) = (p, (s * p - Jacobi[k] * lastP) * InverseJacobi[k + 1]);
            (lastQ, q) = (q, (t * q - Jacobi[k] * lastQ) * InverseJacobi[k + 1]);
        }
    }
}
