using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>The products of matrices with rows of eight doubles from which every tile operation is made.</summary>
internal static unsafe class SmallMatrix<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// C (8 × 8) = or += A (8 × inner) · B (inner × 8). Entry (r, k) of A is a[r·aRow + k·aColumn]; the rows of B and C
    /// lie <paramref name="stride"/> apart. Eight independent sums hide the latency of the multiply-add.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void EightRows(double* a, int aRow, int aColumn, double* b, double* c, int stride, int inner, bool add)
    {
        for (int lane = 0; lane < 8; lane += T.Count)
        {
            double* column = a, row = b + lane, target = c + lane;
            T c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
            if (add)
            {
                c0 = T.Load(target);
                c1 = T.Load(target + stride);
                c2 = T.Load(target + 2 * stride);
                c3 = T.Load(target + 3 * stride);
                c4 = T.Load(target + 4 * stride);
                c5 = T.Load(target + 5 * stride);
                c6 = T.Load(target + 6 * stride);
                c7 = T.Load(target + 7 * stride);
            }

            for (int k = inner; k > 0; k--, column += aColumn, row += stride)
            {
                T value = T.Load(row);
                c0 = T.MultiplyAdd(T.Broadcast(column[0]), value, c0);
                c1 = T.MultiplyAdd(T.Broadcast(column[aRow]), value, c1);
                c2 = T.MultiplyAdd(T.Broadcast(column[2 * aRow]), value, c2);
                c3 = T.MultiplyAdd(T.Broadcast(column[3 * aRow]), value, c3);
                c4 = T.MultiplyAdd(T.Broadcast(column[4 * aRow]), value, c4);
                c5 = T.MultiplyAdd(T.Broadcast(column[5 * aRow]), value, c5);
                c6 = T.MultiplyAdd(T.Broadcast(column[6 * aRow]), value, c6);
                c7 = T.MultiplyAdd(T.Broadcast(column[7 * aRow]), value, c7);
            }

            T.Store(c0, target);
            T.Store(c1, target + stride);
            T.Store(c2, target + 2 * stride);
            T.Store(c3, target + 3 * stride);
            T.Store(c4, target + 4 * stride);
            T.Store(c5, target + 5 * stride);
            T.Store(c6, target + 6 * stride);
            T.Store(c7, target + 7 * stride);
        }
    }

    /// <summary>
    /// C (rows × 8) = or += A (rows × 8) · B (8 × 8), with B held in registers.
    /// The rows of B and C lie <paramref name="stride"/> apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FewRows(double* a, double* b, double* c, int stride, int rows, bool add)
    {
        for (int lane = 0; lane < 8; lane += T.Count)
        {
            double* row = a, source = b + lane, target = c + lane;
            T b0 = T.Load(source), b1 = T.Load(source + stride);
            T b2 = T.Load(source + 2 * stride), b3 = T.Load(source + 3 * stride);
            T b4 = T.Load(source + 4 * stride), b5 = T.Load(source + 5 * stride);
            T b6 = T.Load(source + 6 * stride), b7 = T.Load(source + 7 * stride);
            for (int r = rows; r > 0; r--, row += 8, target += stride)
            {
                T sum = add ? T.MultiplyAdd(T.Broadcast(row[0]), b0, T.Load(target)) : T.Multiply(T.Broadcast(row[0]), b0);
                sum = T.MultiplyAdd(T.Broadcast(row[1]), b1, sum);
                sum = T.MultiplyAdd(T.Broadcast(row[2]), b2, sum);
                sum = T.MultiplyAdd(T.Broadcast(row[3]), b3, sum);
                sum = T.MultiplyAdd(T.Broadcast(row[4]), b4, sum);
                sum = T.MultiplyAdd(T.Broadcast(row[5]), b5, sum);
                sum = T.MultiplyAdd(T.Broadcast(row[6]), b6, sum);
                sum = T.MultiplyAdd(T.Broadcast(row[7]), b7, sum);
                T.Store(sum, target);
            }
        }
    }

    /// <summary>
    /// C = or += scale · A (one row) · B, where C and each row of B fill eight registers, and those rows lie
    /// <paramref name="stride"/> apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void EightRegisters(ReadOnlySpan<double> a, double scale, double* b, double* c, int stride, bool add)
    {
        T c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        for (int k = add ? -1 : 0; k < a.Length; k++)
        {
            // What C holds is the row before the first.
            T factor = T.Broadcast(k < 0 ? 1 : scale * a[k]);
            double* row = k < 0 ? c : b + k * stride;
            c0 = T.MultiplyAdd(factor, T.Load(row), c0);
            c1 = T.MultiplyAdd(factor, T.Load(row + T.Count), c1);
            c2 = T.MultiplyAdd(factor, T.Load(row + 2 * T.Count), c2);
            c3 = T.MultiplyAdd(factor, T.Load(row + 3 * T.Count), c3);
            c4 = T.MultiplyAdd(factor, T.Load(row + 4 * T.Count), c4);
            c5 = T.MultiplyAdd(factor, T.Load(row + 5 * T.Count), c5);
            c6 = T.MultiplyAdd(factor, T.Load(row + 6 * T.Count), c6);
            c7 = T.MultiplyAdd(factor, T.Load(row + 7 * T.Count), c7);
        }

        T.Store(c0, c);
        T.Store(c1, c + T.Count);
        T.Store(c2, c + 2 * T.Count);
        T.Store(c3, c + 3 * T.Count);
        T.Store(c4, c + 4 * T.Count);
        T.Store(c5, c + 5 * T.Count);
        T.Store(c6, c + 6 * T.Count);
        T.Store(c7, c + 7 * T.Count);
    }

    /// <summary>C (1 × 8) += A (1 × inner) · B (inner × 8).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OneRow(double* a, double* b, double* c, int inner)
    {
        for (int lane = 0; lane < 8; lane += T.Count)
        {
            T sum = T.Load(c + lane);
            for (int k = 0; k < inner; k++)
                sum = T.MultiplyAdd(T.Broadcast(a[k]), T.Load(b + 8 * k + lane), sum);
            T.Store(sum, c + lane);
        }
    }
}
