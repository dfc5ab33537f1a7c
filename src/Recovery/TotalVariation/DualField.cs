using System.Runtime.CompilerServices;

namespace Frames.Recovery;

/// <summary>
/// A vector p of length at most 1 at each pixel of a grid stored by rows; TV(u) is the largest ⟨∇u, p⟩. The gradient is the
/// forward difference, and zero at the last index of an axis, where p stays zero too.
/// </summary>
internal sealed class DualField(int width, int height)
{
    /// <summary>The components along the rows, and then those along the columns.</summary>
    public double[] Values { get; } = new double[2 * width * height];

    /// <summary>A bound on ‖∇‖².</summary>
    public int Stiffness => width > 1 && height > 1 ? 8 : 4;

    /// <summary>Σ |∇u|.</summary>
    public static double Variation(ReadOnlySpan<double> u, int width) => Excess(u, width, default);

    /// <summary>TV(u) − ⟨∇u, p⟩. No term is negative, so nothing cancels in the sum.</summary>
    public double Gap(ReadOnlySpan<double> u) => Excess(u, width, Values);

    /// <summary>result = w + factor · div p, with div = −∇ᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDivergence(ReadOnlySpan<double> w, double factor, Span<double> result)
    {
        ReadOnlySpan<double> across = Values.AsSpan(0, w.Length), down = Values.AsSpan(w.Length, w.Length);
        double left = 0;
        for (int i = 0; i < w.Length; i++)
        {
            result[i] = w[i] + factor * (across[i] - left + down[i] - (i >= width ? down[i - width] : 0));
            left = across[i];
        }
    }

    /// <summary>Moves p by step · ∇u, and back into the unit discs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Ascend(ReadOnlySpan<double> u, double step)
    {
        Span<double> across = Values.AsSpan(0, u.Length), down = Values.AsSpan(u.Length, u.Length);
        for (int start = 0; start < u.Length; start += width)
        {
            int below = start + width < u.Length ? width : 0, last = start + width - 1;
            for (int i = start; i <= last; i++)
            {
                double x = i < last ? across[i] + step * (u[i + 1] - u[i]) : 0, y = down[i] + step * (u[i + below] - u[i]);
                double shrink = 1 / Math.Sqrt(double.MaxNative(x * x + y * y, 1));
                (across[i], down[i]) = (shrink * x, shrink * y);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Excess(ReadOnlySpan<double> u, int width, ReadOnlySpan<double> p)
    {
        double sum = 0;
        for (int start = 0; start < u.Length; start += width)
        {
            int below = start + width < u.Length ? width : 0, last = start + width - 1;
            for (int i = start; i <= last; i++)
            {
                double x = i < last ? u[i + 1] - u[i] : 0, y = u[i + below] - u[i], length = Math.Sqrt(x * x + y * y);
                sum += p.IsEmpty ? length : Math.Abs(length - x * p[i] - y * p[u.Length + i]);
            }
        }

        return sum;
    }
}
