using System.Numerics;
using System.Runtime.CompilerServices;

namespace Frames.Recovery;

/// <summary>
/// The synthesis of an image from a periodic, orthonormal basis of Daubechies wavelets; its adjoint is the analysis.
/// Channels are interleaved on both sides. The coefficients run from the coarsest scaling functions to the finest wavelets.
/// </summary>
internal sealed class Daubechies : ILinearOperator
{
    private readonly double[] low, high, first, second;
    private readonly int width, height, channels;

    /// <summary>Both sides must be multiples of 2^levels. There are filters with 3 and 4 vanishing moments.</summary>
    public Daubechies(int width, int height, int channels, int levels, int moments)
    {
        (this.width, this.height, this.channels, Levels) = (width, height, channels, levels);
        low = moments == 3
            ? [0.33267055295008263, 0.8068915093110925, 0.45987750211849154, -0.13501102001025458, -0.08544127388202666,
                0.03522629188570953]
            : [0.2303778133088965, 0.7148465705529157, 0.6308807679298589, -0.027983769416859854, -0.18703481171909309,
                0.030841381835560764, 0.0328830116668852, -0.010597401785069032];
        high = [.. low.Select((_, k) => (k % 2 == 0 ? 1 : -1) * low[^(k + 1)])];
        (first, second) = (new double[Rows], new double[Rows]);
    }

    public int Levels { get; }

    public int Rows => width * height * channels;

    public int Columns => Rows;

    /// <summary>For each index, 0 for a scaling function, and 1 … Levels from the coarsest wavelets to the finest.</summary>
    public IEnumerable<int> Scales => Enumerable.Range(0, Levels + 1).SelectMany(j =>
        Enumerable.Repeat(j, j == 0 ? Count(Levels) : 3 * Count(Levels + 1 - j)));

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        x.CopyTo(result);
        for (int level = Levels - 1; level >= 0; level--)
        {
            (int w, int h) = Sides(level);
            Span<double> part = result[..(w * h * channels)];
            int half = part.Length / 2;
            Merge(part[..half], first, w);
            Merge(part[half..], first.AsSpan(half), w);
            Transpose(first.AsSpan(0, half), second, w);
            Transpose(first.AsSpan(half, half), second.AsSpan(half), w);
            Merge(second.AsSpan(0, part.Length), part, h);
        }
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        y.CopyTo(result);
        for (int level = 0; level < Levels; level++)
        {
            (int w, int h) = Sides(level);
            Span<double> part = result[..(w * h * channels)];
            int half = part.Length / 2;
            Split(part, second, h);
            Transpose(second.AsSpan(0, half), first, h / 2);
            Transpose(second.AsSpan(half, half), first.AsSpan(half), h / 2);
            Split(first.AsSpan(0, half), part, w);
            Split(first.AsSpan(half, half), part[half..], w);
        }
    }

    /// <summary>result += a·x + b·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(Span<double> result, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y)
    {
        int i = 0;
        for (; i <= result.Length - Vector<double>.Count; i += Vector<double>.Count)
            (Vector.Create<double>(result[i..]) + a * Vector.Create(x[i..]) + b * Vector.Create(y[i..])).CopyTo(result[i..]);
        for (; i < result.Length; i++)
            result[i] += a * x[i] + b * y[i];
    }

    private int Count(int level) => (width >> level) * (height >> level);

    /// <summary>Filters only ever combine whole rows, which vectorises, so each level leaves the image transposed.</summary>
    private (int Width, int Height) Sides(int level) =>
        level % 2 == 0 ? (width >> level, height >> level) : (height >> level, width >> level);

    /// <summary>Turns so many rows into half as many smooth ones, followed by their details.</summary>
    private void Split(ReadOnlySpan<double> x, Span<double> result, int rows)
    {
        int n = x.Length / rows;
        result[..x.Length].Clear();
        for (int r = 0; r < rows / 2; r++)
        {
            for (int k = 0; k < low.Length; k += 2)
            {
                ReadOnlySpan<double> pair = x.Slice((2 * r + k) % rows * n, 2 * n);
                Add(result.Slice(r * n, n), low[k], pair, low[k + 1], pair[n..]);
                Add(result.Slice((rows / 2 + r) * n, n), high[k], pair, high[k + 1], pair[n..]);
            }
        }
    }

    private void Merge(ReadOnlySpan<double> x, Span<double> result, int rows)
    {
        int n = x.Length / rows;
        result[..x.Length].Clear();
        for (int r = 0; r < rows / 2; r++)
        {
            for (int k = 0; k < low.Length; k++)
                Add(result.Slice((2 * r + k) % rows * n, n), low[k], x[(r * n)..], high[k], x[((rows / 2 + r) * n)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(ReadOnlySpan<double> x, Span<double> result, int rows)
    {
        const int Strip = 8;
        int m = channels, columns = x.Length / m / rows;
        for (int top = 0; top < rows; top += Strip)
        {
            for (int c = 0, bottom = Math.Min(top + Strip, rows); c < columns; c++)
            {
                for (int r = top, to = (c * rows + top) * m; r < bottom; r++)
                {
                    for (int l = 0, from = (r * columns + c) * m; l < m; l++)
                        result[to++] = x[from + l];
                }
            }
        }
    }
}
