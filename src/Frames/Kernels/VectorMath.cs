using System.Numerics;
using System.Runtime.CompilerServices;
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

    public static double Sum(ReadOnlySpan<double> terms)
    {
        Vector<double> sums = default;
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(terms);
        foreach (Vector<double> vector in vectors)
            sums += vector;
        double sum = Vector.Sum(sums);
        foreach (double term in terms[(vectors.Length * Vector<double>.Count)..])
            sum += term;
        return sum;
    }

    /// <summary>
    /// target += factor · source. For short rows, on which the library spends most of its time in choosing a loop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(source);
        Span<Vector<double>> y = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (int i = 0; i < x.Length; i++)
            y[i] = Vector.MultiplyAddEstimate(new Vector<double>(factor), x[i], y[i]);
        for (int i = x.Length * Vector<double>.Count; i < source.Length; i++)
            target[i] += factor * source[i];
    }
}
