using Frames.Adaptive;
using Vector = System.Collections.Generic.Dictionary<int, double>;

namespace OwnOperator;

/// <summary>
/// The infinite system Σⱼ q^|i−j| uⱼ = 1/(i + 1)² for i, j = 0, 1, 2, …, with 0 &lt; q &lt; 1. Its matrix is full.
/// </summary>
public sealed class WienerHopf(double q) : IAdaptiveOperator<Vector>
{
    public Vector Zero => [];

    /// <summary>From the first 200 rows and columns.</summary>
    public SpectralBounds Spectrum => field ??= SpectralBounds.Estimate(
        x => [.. x.Select((_, i) => x.Select((value, j) => Math.Pow(q, Math.Abs(i - j)) * value).Sum())],
        [.. Enumerable.Range(0, 200).Select(i => Math.Sin(i * i))]);

    /// <summary>The diagonals beyond the b-th have norm at most 2q^(b+1)/(1 − q), so a band will do.</summary>
    public Vector Apply(Vector w, double tolerance)
    {
        int band = 0;
        for (double rest = 2 * q / (1 - q) * Math.Sqrt(Dot(w, w)); rest > tolerance; rest *= q)
            band++;

        Vector z = [];
        foreach ((int j, double value) in w)
        {
            for (int i = Math.Max(0, j - band); i <= j + band; i++)
                z[i] = z.GetValueOrDefault(i) + Math.Pow(q, Math.Abs(i - j)) * value;
        }

        return z;
    }

    /// <summary>The squares after the first n entries sum to less than 1/(3n³).</summary>
    public Vector Rhs(double tolerance) =>
        Enumerable.Range(0, 1 + (int)Math.Cbrt(1 / (3 * tolerance * tolerance))).ToDictionary(i => i, F);

    public Vector Coarse(Vector w, double tolerance)
    {
        double dropped = 0;
        return w.OrderBy(entry => Math.Abs(entry.Value))
            .SkipWhile(entry => (dropped += entry.Value * entry.Value) <= tolerance * tolerance)
            .ToDictionary();
    }

    public Vector Add(Vector x, double factor, Vector y) =>
        x.Keys.Union(y.Keys).ToDictionary(i => i, i => x.GetValueOrDefault(i) + factor * y.GetValueOrDefault(i));

    public double Dot(Vector x, Vector y) => x.Sum(entry => entry.Value * y.GetValueOrDefault(entry.Key));

    /// <summary>The true error. The matrix happens to have a tridiagonal inverse, which the schemes know nothing of.</summary>
    public double Error(Vector w)
    {
        double Exact(int i) => (i == 0 ? F(0) - q * F(1) : (1 + q * q) * F(i) - q * (F(i - 1) + F(i + 1))) / (1 - q * q);
        return Math.Sqrt(Enumerable.Range(0, 50_000).Sum(i => Math.Pow(Exact(i) - w.GetValueOrDefault(i), 2)));
    }

    private static double F(int i) => 1 / ((i + 1.0) * (i + 1.0));
}
