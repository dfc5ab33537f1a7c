using System.Numerics;
using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// Sums whose order of addition is fixed. The library's depends on the memory's alignment, and so differs between runs.
/// </summary>
internal static class VectorMath
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(a);
        ReadOnlySpan<Vector<double>> y = MemoryMarshal.Cast<double, Vector<double>>(b[..a.Length]);
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        int i = 0;
        for (; i + 3 < x.Length; i += 4)
        {
            s0 = Vector.MultiplyAddEstimate(x[i], y[i], s0);
            s1 = Vector.MultiplyAddEstimate(x[i + 1], y[i + 1], s1);
            s2 = Vector.MultiplyAddEstimate(x[i + 2], y[i + 2], s2);
            s3 = Vector.MultiplyAddEstimate(x[i + 3], y[i + 3], s3);
        }

        for (; i < x.Length; i++)
            s0 = Vector.MultiplyAddEstimate(x[i], y[i], s0);
        double sum = Vector.Sum(s0 + s1 + (s2 + s3));
        for (i *= Vector<double>.Count; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
