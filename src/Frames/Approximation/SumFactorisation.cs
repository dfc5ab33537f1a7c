using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Frames.Approximation;

/// <summary>Applies a Kronecker product of small matrices to a tensor, one axis at a time.</summary>
internal sealed class SumFactorisation(int dimension)
{
    private readonly double[][] buffers =
        [new double[PanelRule.GridSize(dimension)], new double[PanelRule.GridSize(dimension)]];

    /// <summary>
    /// Transforms a tensor with <paramref name="rows"/> entries an axis, x fastest, by one matrix an axis.
    /// The result is valid until the next call.
    /// </summary>
    public Span<double> Apply(ReadOnlySpan<double> tensor, int rows, ReadOnlySpan<double[]> matrices)
    {
        Span<double> result = default;
        for (int axis = dimension - 1; axis >= 0; axis--)
        {
            result = buffers[axis & 1].AsSpan(0, tensor.Length / rows * (matrices[axis].Length / rows));
            Contract(tensor, rows, matrices[axis], result);
            tensor = result;
        }

        return result;
    }

    /// <summary>
    /// result[r, k] = Σᵢ tensor[i, r] matrix[i, k], with 8 or 16 values of k. The slowest axis becomes the fastest,
    /// so this one kernel serves every axis in turn.
    /// </summary>
    public static void Contract(ReadOnlySpan<double> tensor, int rows, ReadOnlySpan<double> matrix, Span<double> result)
    {
        int rest = tensor.Length / rows, columns = matrix.Length / rows;
        ref double entries = ref MemoryMarshal.GetReference(tensor);
        for (int k = 0; k < columns; k += 8)
        {
            // Four independent sums hide the latency of the multiply-add.
            int r = 0;
            for (; r + 4 <= rest; r += 4)
            {
                Vector512<double> a = default, b = default, c = default, d = default;
                for (int i = 0; i < rows; i++)
                {
                    Vector512<double> row = Vector512.Create(matrix.Slice(i * columns + k, 8));
                    ref double entry = ref Unsafe.Add(ref entries, i * rest + r);
                    a = Vector512.MultiplyAddEstimate(row, Vector512.Create(entry), a);
                    b = Vector512.MultiplyAddEstimate(row, Vector512.Create(Unsafe.Add(ref entry, 1)), b);
                    c = Vector512.MultiplyAddEstimate(row, Vector512.Create(Unsafe.Add(ref entry, 2)), c);
                    d = Vector512.MultiplyAddEstimate(row, Vector512.Create(Unsafe.Add(ref entry, 3)), d);
                }

                a.CopyTo(result[(r * columns + k)..]);
                b.CopyTo(result[((r + 1) * columns + k)..]);
                c.CopyTo(result[((r + 2) * columns + k)..]);
                d.CopyTo(result[((r + 3) * columns + k)..]);
            }

            for (; r < rest; r++)
            {
                Vector512<double> sum = default;
                for (int i = 0; i < rows; i++)
                    sum += Vector512.Create(matrix.Slice(i * columns + k, 8)) * tensor[i * rest + r];
                sum.CopyTo(result[(r * columns + k)..]);
            }
        }
    }
}
