using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames.Recovery;

/// <summary>
/// Vectorised products with a list of columns. Four columns go at once, which saves three of four passes over the other
/// vector and keeps four streams from memory in flight. The order of the sums is fixed, so results repeat to the bit.
/// </summary>
internal static class ColumnKernels
{
    /// <summary>resultⱼ = ⟨columnⱼ, y⟩.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Dots(ReadOnlySpan<double[]> columns, ReadOnlySpan<double> y, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> v = Lanes(y);
        int j = 0;
        for (; j + 4 <= columns.Length; j += 4)
        {
            double[] a = columns[j], b = columns[j + 1], c = columns[j + 2], d = columns[j + 3];
            ReadOnlySpan<Vector<double>> va = Lanes(a)[..v.Length], vb = Lanes(b)[..v.Length];
            ReadOnlySpan<Vector<double>> vc = Lanes(c)[..v.Length], vd = Lanes(d)[..v.Length];
            Vector<double> sa = default, sb = default, sc = default, sd = default;
            for (int i = 0; i < v.Length; i++)
            {
                sa = Vector.MultiplyAddEstimate(va[i], v[i], sa);
                sb = Vector.MultiplyAddEstimate(vb[i], v[i], sb);
                sc = Vector.MultiplyAddEstimate(vc[i], v[i], sc);
                sd = Vector.MultiplyAddEstimate(vd[i], v[i], sd);
            }

            (double ta, double tb, double tc, double td) = (Vector.Sum(sa), Vector.Sum(sb), Vector.Sum(sc), Vector.Sum(sd));
            for (int i = v.Length * Vector<double>.Count; i < y.Length; i++)
                (ta, tb, tc, td) = (ta + a[i] * y[i], tb + b[i] * y[i], tc + c[i] * y[i], td + d[i] * y[i]);
            (result[j], result[j + 1], result[j + 2], result[j + 3]) = (ta, tb, tc, td);
        }

        for (; j < columns.Length; j++)
            result[j] = Vectors.Dot(y, columns[j]);
    }

    /// <summary>y += factor · Σ xⱼ columnⱼ, without reading the columns whose xⱼ is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddCombination(ReadOnlySpan<double[]> columns, ReadOnlySpan<double> x, double factor, Span<double> y)
    {
        Span<Vector<double>> v = MemoryMarshal.Cast<double, Vector<double>>(y);
        Span<int> batch = stackalloc int[4];
        int waiting = 0;
        for (int j = 0; j < columns.Length; j++)
        {
            if (x[j] != 0)
                batch[waiting++] = j;
            if (waiting < 4)
                continue;

            waiting = 0;
            double[] a = columns[batch[0]], b = columns[batch[1]], c = columns[batch[2]], d = columns[j];
            double xa = factor * x[batch[0]], xb = factor * x[batch[1]], xc = factor * x[batch[2]], xd = factor * x[j];
            ReadOnlySpan<Vector<double>> va = Lanes(a)[..v.Length], vb = Lanes(b)[..v.Length];
            ReadOnlySpan<Vector<double>> vc = Lanes(c)[..v.Length], vd = Lanes(d)[..v.Length];
            Vector<double> fa = new(xa), fb = new(xb), fc = new(xc), fd = new(xd);
            for (int i = 0; i < v.Length; i++)
            {
                Vector<double> half = Vector.MultiplyAddEstimate(vb[i], fb, Vector.MultiplyAddEstimate(va[i], fa, v[i]));
                v[i] = Vector.MultiplyAddEstimate(vd[i], fd, Vector.MultiplyAddEstimate(vc[i], fc, half));
            }

            for (int i = v.Length * Vector<double>.Count; i < y.Length; i++)
                y[i] += xa * a[i] + xb * b[i] + xc * c[i] + xd * d[i];
        }

        foreach (int j in batch[..waiting])
            Vectors.AddScaled(y, factor * x[j], columns[j]);
    }

    /// <summary>The plane rotation (x, y) ← (c x + s y, c y − s x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(Span<double> x, Span<double> y, double c, double s)
    {
        Span<Vector<double>> vx = MemoryMarshal.Cast<double, Vector<double>>(x);
        Span<Vector<double>> vy = MemoryMarshal.Cast<double, Vector<double>>(y)[..vx.Length];
        for (int i = 0; i < vx.Length; i++)
            (vx[i], vy[i]) = (c * vx[i] + s * vy[i], c * vy[i] - s * vx[i]);
        for (int i = vx.Length * Vector<double>.Count; i < x.Length; i++)
            (x[i], y[i]) = (c * x[i] + s * y[i], c * y[i] - s * x[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> x) => MemoryMarshal.Cast<double, Vector<double>>(x);
}
