using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>
/// Kronecker products on tiles of 8, 8 × 8 or 8 × 8 × 8 doubles, x fastest, one axis at a time.
/// Matrices are stored with a row for each source index, and are followed by their transposes.
/// </summary>
internal abstract unsafe class TileKernels(int dimension)
{
    public int Dimension { get; } = dimension;

    /// <summary>The doubles in a tile.</summary>
    public int Size { get; } = 1 << (3 * dimension);

    /// <summary>The doubles in a register.</summary>
    public abstract int Lanes { get; }

    private static int WidestLanes =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    /// <summary>The kernels for a register width; by default the widest that the processor has.</summary>
    public static TileKernels Create(int dimension, int? lanes = null) =>
        (lanes ?? WidestLanes) switch
        {
            8 => new TileKernels<Lanes512>(dimension),
            4 => new TileKernels<Lanes256>(dimension),
            2 => new TileKernels<Lanes128>(dimension),
            _ => new TileKernels<ScalarLane>(dimension),
        };

    /// <summary>target += Σ (the link's Kronecker product) · (the link's tile of <paramref name="sources"/>).</summary>
    public abstract void Gather(ReadOnlySpan<Link> links, double* matrices, double* sources, double* target);

    /// <summary>As <see cref="Gather"/>, with the transposes. Entries outside a link's rows may receive values too.</summary>
    public abstract void GatherTransposed(ReadOnlySpan<Link> links, double* matrices, double* sources, double* target);

    /// <summary>
    /// Writes a tile's function on its children, given the matrices of the two halves and the axes that are halved.
    /// </summary>
    public abstract void Refine(int axes, double* halves, double* parent, double* children);

    /// <summary>The transpose of <see cref="Refine"/>: a tile's moments from those of its children.</summary>
    public abstract void Restrict(int axes, double* halves, double* children, double* parent);

    /// <summary>target = or += the matrix applied along one axis.</summary>
    public abstract void Along(int axis, double* matrix, double* source, double* target, bool add);

    /// <summary>Moves a tile in 3D so that its rows run along y or z, and follow each other x fastest.</summary>
    public abstract void Turn(int axis, double* tile, double* turned);

    /// <summary>Adds such a tile to one in the usual order.</summary>
    public abstract void AddTurned(int axis, double* turned, double* tile);

    /// <summary>target = the matrix applied to eight rows, in any dimension.</summary>
    public abstract void Product(double* matrix, double* rows, double* target);

    /// <summary>target = factor · weights · source, entry by entry.</summary>
    public abstract void Scale(double factor, double* weights, double* source, double* target);

    /// <summary>target = (shift + Σ weights[axis] · eigenvalues[the entry's slot along the axis]) · source.</summary>
    public abstract void Diagonal(double shift, in PerAxis<double> weights, double* eigenvalues, double* source, double* target);

    /// <summary>target = or += factor · Σ weights[k] · (tile k of <paramref name="sources"/>).</summary>
    public abstract void Combine(ReadOnlySpan<double> weights, double factor, double* sources, double* target, bool add);

    /// <summary>target += factor · first · second, entry by entry.</summary>
    public abstract void AddProduct(double factor, double* first, double* second, double* target);

    /// <summary>As <see cref="Scale"/>, in place, and zero outside the mask.</summary>
    public abstract void ScaleAndMask(double factor, double* weights, in Mask mask, double* tile);

    /// <summary>Writes load − product, and returns u · (2 load − product). The target may be u.</summary>
    public abstract double Residual(double* load, double* product, double* u, double* target);

    public double Dot(double* a, double* b) => VectorMath.Dot(new(a, Size), new(b, Size));

    public void Copy(double* source, double* target) => new Span<double>(source, Size).CopyTo(new Span<double>(target, Size));

    /// <summary>For each byte, its bits as eight doubles.</summary>
    protected static TileBuffer Bits { get; } = ExpandBits();

    /// <summary>The identity, and then the same with its rows 64 apart.</summary>
    protected static TileBuffer Identities { get; } = MakeIdentities();

    private static TileBuffer MakeIdentities()
    {
        var both = new TileBuffer(64 + 512);
        both.Span.Clear();
        for (int i = 0; i < 8; i++)
            both.Span[9 * i] = both.Span[64 + 65 * i] = 1;
        return both;
    }

    private static TileBuffer ExpandBits()
    {
        var bits = new TileBuffer(256 * 8);
        for (int i = 0; i < bits.Length; i++)
            bits.Span[i] = i / 8 >> i % 8 & 1;
        return bits;
    }
}

/// <inheritdoc/>
[SkipLocalsInit]
internal sealed unsafe class TileKernels<T>(int dimension) : TileKernels(dimension)
    where T : unmanaged, ILanes<T>
{
    public override int Lanes => T.Count;

    public override void Gather(ReadOnlySpan<Link> links, double* matrices, double* sources, double* target)
    {
        double* scratch = stackalloc double[64 + 512 + 8];
        double* plane = TileBuffer.Align(scratch), stack = plane + 64;
        foreach (ref readonly Link link in links)
        {
            double* source = sources + (long)link.Source * Size;
            Band x = link.X, y = link.Y, z = link.Z;
            if (Dimension == 2)
            {
                Plane(matrices, x, y, source, plane, target, add: true);
            }
            else if (Dimension == 1)
            {
                SmallMatrix<T>.OneRow(source + x.First, x.Rows(matrices), target, x.Count);
            }
            else
            {
                for (int k = 0; k < z.Count; k++)
                    Plane(matrices, x, y, source + 64 * (z.First + k), plane, stack + 64 * k, add: false);
                for (int row = 0; row < 64; row += 8)
                    SmallMatrix<T>.EightRows(z.Rows(matrices), 1, 8, stack + row, target + row, 64, z.Count, add: true);
            }
        }
    }

    public override void GatherTransposed(ReadOnlySpan<Link> links, double* matrices, double* sources, double* target)
    {
        double* scratch = stackalloc double[64 + 512 + 8];
        double* plane = TileBuffer.Align(scratch), stack = plane + 64;
        foreach (ref readonly Link link in links)
        {
            double* source = sources + (long)link.Source * Size;
            Band x = link.X, y = link.Y, z = link.Z;
            if (Dimension == 2)
            {
                PlaneTransposed(matrices, x, y, source, plane, target);
            }
            else if (Dimension == 1)
            {
                SmallMatrix<T>.OneRow(source, x.Transpose(matrices), target, 8);
            }
            else
            {
                for (int row = 0; row < 64; row += 8)
                    SmallMatrix<T>.FewRows(z.Rows(matrices), source + row, stack + row, 64, z.Count, add: false);
                for (int k = 0; k < z.Count; k++)
                    PlaneTransposed(matrices, x, y, stack + 64 * k, plane, target + 64 * (z.First + k));
            }
        }
    }

    // Halving one axis at a time lets siblings share the work of the outer axes.
    public override void Refine(int axes, double* halves, double* parent, double* children)
    {
        double* scratch = stackalloc double[512 + 8];
        int axis = BitOperations.Log2((uint)axes), inner = axes & ~(1 << axis);
        if (axes == 0)
            Copy(parent, children);
        for (int half = 0; half < 2 && axes != 0; half++, children += Size << BitOperations.PopCount((uint)inner))
        {
            double* target = inner == 0 ? children : TileBuffer.Align(scratch);
            Along(axis, halves + half * MatrixPool.Stride, parent, target, add: false);
            if (inner != 0)
                Refine(inner, halves, target, children);
        }
    }

    public override void Restrict(int axes, double* halves, double* children, double* parent)
    {
        double* scratch = stackalloc double[512 + 8];
        int axis = BitOperations.Log2((uint)axes), inner = axes & ~(1 << axis);
        if (axes == 0)
            Copy(children, parent);
        for (int half = 0; half < 2 && axes != 0; half++, children += Size << BitOperations.PopCount((uint)inner))
        {
            double* source = inner == 0 ? children : TileBuffer.Align(scratch);
            if (inner != 0)
                Restrict(inner, halves, children, source);
            Along(axis, halves + half * MatrixPool.Stride + 64, source, parent, add: half == 1);
        }
    }

    public override void Along(int axis, double* matrix, double* source, double* target, bool add)
    {
        if (Dimension == 1)
        {
            SmallMatrix<T>.FewRows(source, matrix, target, 8, 1, add);
        }
        else if (axis == 0)
        {
            for (int slab = 0; slab < Size; slab += 64)
                SmallMatrix<T>.EightRows(source + slab, 8, 1, matrix, target + slab, 8, 8, add);
        }
        else if (axis == 1)
        {
            for (int slab = 0; slab < Size; slab += 64)
                SmallMatrix<T>.EightRows(matrix, 1, 8, source + slab, target + slab, 8, 8, add);
        }
        else
        {
            for (int row = 0; row < 64; row += 8)
                SmallMatrix<T>.EightRows(matrix, 1, 8, source + row, target + row, 64, 8, add);
        }
    }

    // A product with the identity transposes in any register width, and faster than moving the entries one by one.
    public override void Turn(int axis, double* tile, double* turned)
    {
        (int along, int apart) = axis == 1 ? (8, 64) : (64, 8);
        for (int slab = 0; slab < 8; slab++)
            SmallMatrix<T>.EightRows(tile + slab * apart, 1, along, Identities.Pointer, turned + 64 * slab, 8, 8, add: false);
    }

    public override void AddTurned(int axis, double* turned, double* tile)
    {
        (int along, int apart) = axis == 1 ? (8, 64) : (64, 8);
        double* identity = Identities.Pointer + (axis == 1 ? 0 : 64);
        for (int slab = 0; slab < 8; slab++)
            SmallMatrix<T>.EightRows(turned + 64 * slab, 1, 8, identity, tile + slab * apart, along, 8, add: true);
    }

    public override void Product(double* matrix, double* rows, double* target) =>
        SmallMatrix<T>.EightRows(matrix, 1, 8, rows, target, 8, 8, add: false);

    public override void Scale(double factor, double* weights, double* source, double* target)
    {
        T scale = T.Broadcast(factor);
        for (int i = 0, size = Size; i < size; i += T.Count)
            T.Store(T.Multiply(T.Multiply(scale, T.Load(weights + i)), T.Load(source + i)), target + i);
    }

    public override void Diagonal(double shift, in PerAxis<double> weights, double* eigenvalues, double* source, double* target)
    {
        int planes = Dimension == 3 ? 8 : 1, rows = Dimension == 1 ? 1 : 8;
        T alongX = T.Broadcast(weights[0]), alongY = T.Broadcast(weights[1]);
        for (int plane = 0; plane < planes; plane++)
        {
            T inPlane = T.Broadcast(shift + weights[2] * eigenvalues[plane]);
            for (int lane = 0; lane < 8; lane += T.Count)
            {
                T inColumn = T.MultiplyAdd(alongX, T.Load(eigenvalues + lane), inPlane);
                for (int row = 0, i = 64 * plane + lane; row < rows; row++, i += 8)
                {
                    T entry = T.MultiplyAdd(alongY, T.Broadcast(eigenvalues[row]), inColumn);
                    T.Store(T.Multiply(entry, T.Load(source + i)), target + i);
                }
            }
        }
    }

    public override void Combine(ReadOnlySpan<double> weights, double factor, double* sources, double* target, bool add)
    {
        if (Dimension > 1)
        {
            for (int i = 0; i < Size; i += 8 * T.Count)
                SmallMatrix<T>.EightRegisters(weights, factor, sources + i, target + i, Size, add);
            return;
        }

        for (int i = 0; i < 8; i += T.Count)
        {
            T sum = add ? T.Load(target + i) : default;
            for (int k = 0; k < weights.Length; k++)
                sum = T.MultiplyAdd(T.Broadcast(factor * weights[k]), T.Load(sources + 8 * k + i), sum);
            T.Store(sum, target + i);
        }
    }

    public override void AddProduct(double factor, double* first, double* second, double* target)
    {
        T scale = T.Broadcast(factor);
        for (int i = 0, size = Size; i < size; i += T.Count)
            T.Store(T.MultiplyAdd(T.Multiply(scale, T.Load(first + i)), T.Load(second + i), T.Load(target + i)), target + i);
    }

    public override void ScaleAndMask(double factor, double* weights, in Mask mask, double* tile)
    {
        T scale = T.Broadcast(factor);
        double* bits = Bits.Pointer;
        for (int row = 0, rows = Size / 8; row < rows; row++, weights += 8, tile += 8)
        {
            double* keep = bits + 8 * (byte)(mask[row >> 3] >> 8 * (row & 7));
            for (int i = 0; i < 8; i += T.Count)
            {
                T weight = T.Multiply(scale, T.Load(weights + i)), kept = T.Multiply(T.Load(keep + i), T.Load(tile + i));
                T.Store(T.Multiply(weight, kept), tile + i);
            }
        }
    }

    public override double Residual(double* load, double* product, double* u, double* target)
    {
        double* sums = stackalloc double[8];
        T minusOne = T.Broadcast(-1), one = T.Broadcast(1);
        for (int lane = 0; lane < 8; lane += T.Count)
        {
            T sum = default;
            for (int i = lane, size = Size; i < size; i += 8)
            {
                T f = T.Load(load + i), residual = T.MultiplyAdd(minusOne, T.Load(product + i), f);
                sum = T.MultiplyAdd(T.Load(u + i), T.MultiplyAdd(one, f, residual), sum);
                T.Store(residual, target + i);
            }

            T.Store(sum, sums + lane);
        }

        return sums[0] + sums[1] + sums[2] + sums[3] + (sums[4] + sums[5] + sums[6] + sums[7]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Plane(double* matrices, Band x, Band y, double* source, double* scratch, double* target, bool add)
    {
        SmallMatrix<T>.EightRows(y.Rows(matrices), 1, 8, source + 8 * y.First, scratch, 8, y.Count, add: false);
        SmallMatrix<T>.EightRows(scratch + x.First, 8, 1, x.Rows(matrices), target, 8, x.Count, add);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PlaneTransposed(double* matrices, Band x, Band y, double* source, double* scratch, double* target)
    {
        SmallMatrix<T>.FewRows(y.Rows(matrices), source, scratch, 8, y.Count, add: false);
        SmallMatrix<T>.FewRows(scratch, x.Transpose(matrices), target + 8 * y.First, 8, y.Count, add: true);
    }
}
