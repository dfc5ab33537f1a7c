using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// The product of dense matrices, blocked for the caches and the registers. Each entry is summed in one order, whatever the
/// width of the registers and the number of threads.
/// </summary>
[SkipLocalsInit]
internal static unsafe class DenseProduct
{
    /// <summary>The side of a block of B, which stays in the second-level cache.</summary>
    public const int Block = 128;

    /// <summary>The operations that take as long as a tile's share of a product, the unit of <see cref="Workers"/>.</summary>
    public const int OperationsPerTile = 1 << 14;

    /// <summary>Six rows of two registers, with their three operands, fill the sixteen registers of AVX2.</summary>
    private const int Height = 6;

    /// <summary>C += factor · A B.</summary>
    public static void Add(double factor, DenseView a, DenseView b, DenseView c, int lanes, Workers workers)
    {
        long tiles = 2L * c.Rows * c.Columns * a.Columns / OperationsPerTile;
        workers.ForEach((c.Columns + Block - 1) / Block, tiles, block =>
        {
            Range columns = (block * Block)..Math.Min(c.Columns, (block + 1) * Block);
            for (int first = 0; first < a.Columns; first += Block)
            {
                Range inner = first..Math.Min(a.Columns, first + Block);
                AddBlock(factor, a[.., inner], b[inner, columns], c[.., columns], lanes);
            }
        });
    }

    private static void AddBlock(double factor, DenseView a, DenseView b, DenseView c, int lanes)
    {
        if (lanes == 8)
            AddBlock<Lanes512>(factor, a, b, c);
        else if (lanes == 4)
            AddBlock<Lanes256>(factor, a, b, c);
        else if (lanes == 2)
            AddBlock<Lanes128>(factor, a, b, c);
        else
            AddBlock<ScalarLane>(factor, a, b, c);
    }

    private static void AddBlock<T>(double factor, DenseView a, DenseView b, DenseView c)
        where T : unmanaged, ILanes<T>
    {
        int width = 2 * T.Count;
        double* scratch = stackalloc double[(b.Columns + width) * b.Rows + Height * width + 8];
        double* sums = TileBuffer.Align(scratch), packed = sums + Height * width;
        Pack<T>(b, packed);
        T scale = T.Broadcast(factor);
        for (int top = 0; top < c.Rows; top += Height)
        {
            int height = Math.Min(Height, c.Rows - top);
            for (int left = 0; left < c.Columns; left += width)
            {
                Multiply<T>(a[top], a.Stride, height, packed + left * b.Rows, b.Rows, sums);
                int count = Math.Min(width, c.Columns - left);
                for (int row = 0; row < height; row++)
                {
                    double* sum = sums + row * width, target = c[top + row] + left;
                    int j = 0;
                    for (; j + T.Count <= count; j += T.Count)
                        T.Store(T.MultiplyAdd(scale, T.Load(sum + j), T.Load(target + j)), target + j);
                    for (; j < count; j++)
                        target[j] = double.MultiplyAddEstimate(factor, sum[j], target[j]);
                }
            }
        }
    }

    /// <summary>Lays a matrix out in strips two registers wide, and fills the last with zeros.</summary>
    private static void Pack<T>(DenseView b, double* packed)
        where T : unmanaged, ILanes<T>
    {
        int width = 2 * T.Count;
        for (int k = 0; k < b.Rows; k++)
        {
            double* source = b[k], target = packed + k * width;
            int left = 0;
            for (; left + width <= b.Columns; left += width, target += width * b.Rows)
            {
                T.Store(T.Load(source + left), target);
                T.Store(T.Load(source + left + T.Count), target + T.Count);
            }

            for (int j = 0; j < width && left < b.Columns; j++)
                target[j] = left + j < b.Columns ? source[left + j] : 0;
        }
    }

    /// <summary>Writes the product of up to six rows with a strip. Rows that A lacks repeat its last.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Multiply<T>(double* a0, int stride, int height, double* strip, nint inner, double* sums)
        where T : unmanaged, ILanes<T>
    {
        double* a1 = height > 1 ? a0 + stride : a0, a2 = height > 2 ? a1 + stride : a1, a3 = height > 3 ? a2 + stride : a2;
        double* a4 = height > 4 ? a3 + stride : a3, a5 = height > 5 ? a4 + stride : a4;
        T l0 = default, l1 = default, l2 = default, l3 = default, l4 = default, l5 = default;
        T r0 = default, r1 = default, r2 = default, r3 = default, r4 = default, r5 = default;
        for (nint k = 0; k < inner; k++, strip += 2 * T.Count)
        {
            T left = T.Load(strip), right = T.Load(strip + T.Count);
            T entry = T.Broadcast(a0[k]);
            l0 = T.MultiplyAdd(entry, left, l0);
            r0 = T.MultiplyAdd(entry, right, r0);
            entry = T.Broadcast(a1[k]);
            l1 = T.MultiplyAdd(entry, left, l1);
            r1 = T.MultiplyAdd(entry, right, r1);
            entry = T.Broadcast(a2[k]);
            l2 = T.MultiplyAdd(entry, left, l2);
            r2 = T.MultiplyAdd(entry, right, r2);
            entry = T.Broadcast(a3[k]);
            l3 = T.MultiplyAdd(entry, left, l3);
            r3 = T.MultiplyAdd(entry, right, r3);
            entry = T.Broadcast(a4[k]);
            l4 = T.MultiplyAdd(entry, left, l4);
            r4 = T.MultiplyAdd(entry, right, r4);
            entry = T.Broadcast(a5[k]);
            l5 = T.MultiplyAdd(entry, left, l5);
            r5 = T.MultiplyAdd(entry, right, r5);
        }

        T.Store(l0, sums);
        T.Store(r0, sums + T.Count);
        T.Store(l1, sums + 2 * T.Count);
        T.Store(r1, sums + 3 * T.Count);
        T.Store(l2, sums + 4 * T.Count);
        T.Store(r2, sums + 5 * T.Count);
        T.Store(l3, sums + 6 * T.Count);
        T.Store(r3, sums + 7 * T.Count);
        T.Store(l4, sums + 8 * T.Count);
        T.Store(r4, sums + 9 * T.Count);
        T.Store(l5, sums + 10 * T.Count);
        T.Store(r5, sums + 11 * T.Count);
    }
}
