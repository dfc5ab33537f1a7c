using System.Numerics;
using System.Runtime.CompilerServices;

namespace Frames.Recovery;

/// <summary>
/// The matrix K + aI + bξξᵀ on a grid of pixels, where K is a five-point Laplacian with a weight for each edge and channel,
/// together with the coarser grids of a multigrid cycle. Vectors have a row of zeros before and after the pixels, and edges
/// that leave the grid weigh nothing, so no loop has a case for the boundary. Single precision is ample for an image.
/// </summary>
internal sealed class PixelGrid
{
    /// <summary>Merging 2 × 2 pixels doubles the energy of a smooth function, and this undoes most of that.</summary>
    private const float CoarseEdges = 0.55f;

    private const int RowsAtOnce = 16, PixelsPerTile = 8;

    private readonly Vector4 xi;
    private readonly Workers workers;
    private readonly PixelGrid? coarser;

    public PixelGrid(int width, int height, Vector4 xi, Workers workers)
    {
        (Width, Height, this.xi, this.workers) = (width, height, xi, workers);
        (East, South, Residual, Correction) = (NewVector(), NewVector(), NewVector(), NewVector());
        (A, B) = (new float[East.Length], new float[East.Length]);
        coarser = width * height > 1 ? new PixelGrid((width + 1) / 2, (height + 1) / 2, xi, workers) : null;
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The weights of the edge from each pixel to the next in its row.</summary>
    public Vector4[] East { get; }

    /// <summary>The weights of the edge from each pixel to the one below.</summary>
    public Vector4[] South { get; }

    /// <summary>a, which must be positive somewhere.</summary>
    public float[] A { get; }

    public float[] B { get; }

    /// <summary>The input of <see cref="Cycle"/>.</summary>
    public Vector4[] Residual { get; }

    /// <summary>The output of <see cref="Cycle"/>.</summary>
    public Vector4[] Correction { get; }

    public Vector4[] NewVector() => new Vector4[Width * (Height + 2)];

    /// <summary>The index of a row's first pixel.</summary>
    public int Start(int row) => (row + 1) * Width;

    /// <summary>Adds up a function of the rows, on threads, in an order that does not depend on them.</summary>
    public double Sum(Func<int, double> row)
    {
        var sums = new double[Height];
        ForRows(y => sums[y] = row(y));
        return sums.Sum();
    }

    public void ForRows(Action<int> row) =>
        workers.ForEach((Height + RowsAtOnce - 1) / RowsAtOnce, East.Length / PixelsPerTile, k =>
        {
            for (int y = k * RowsAtOnce; y < Math.Min(Height, (k + 1) * RowsAtOnce); y++)
                row(y);
        });

    /// <summary>(K x)ᵢ, from differences, so that a nearly constant x loses no digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Laplacian(Vector4[] x, int i)
    {
        Vector4 own = x[i];
        return East[i] * (own - x[i + 1]) + East[i - 1] * (own - x[i - 1])
            + South[i] * (own - x[i + Width]) + South[i - Width] * (own - x[i - Width]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Product(Vector4[] x, int i) => Laplacian(x, i) + A[i] * x[i] + B[i] * Vector4.Dot(xi, x[i]) * xi;

    /// <summary>Hands the weights down to the coarser grids.</summary>
    public void Coarsen()
    {
        coarser?.ForRows(row =>
        {
            for (int column = 0, c = coarser.Start(row); column < coarser.Width; column++, c++)
            {
                (Vector4 east, Vector4 south, float a, float b) = (default, default, 0, 0);
                for (int y = 2 * row; y < Math.Min(2 * row + 2, Height); y++)
                {
                    for (int x = 2 * column, i = Start(y) + x; x < Math.Min(2 * column + 2, Width); x++, i++)
                        (east, south, a, b) = (east + (x & 1) * East[i], south + (y & 1) * South[i], a + A[i], b + B[i]);
                }

                (coarser.East[c], coarser.South[c], coarser.A[c], coarser.B[c]) = (CoarseEdges * east, CoarseEdges * south, a, b);
            }
        });
        coarser?.Coarsen();
    }

    /// <summary>A V-cycle with red–black Gauss–Seidel steps: an approximate inverse, symmetric and definite.</summary>
    public void Cycle()
    {
        Array.Clear(Correction);
        ForRows(y => Relax(y, colour: 0));
        if (coarser is null)
            return;
        ForRows(y => Relax(y, colour: 1));
        coarser.ForRows(Restrict);
        coarser.Cycle();
        ForRows(Prolong);
        ForRows(y => Relax(y, colour: 1));
        ForRows(y => Relax(y, colour: 0));
    }

    /// <summary>Solves each pixel's own equations, a diagonal matrix plus bξξᵀ, by the Sherman–Morrison formula.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relax(int y, int colour)
    {
        (Vector4[] x, Vector4[] east, Vector4[] south, int width) = (Correction, East, South, Width);
        for (int i = Start(y) + ((y + colour) & 1), end = Start(y + 1); i < end; i += 2)
        {
            Vector4 e = east[i], w = east[i - 1], s = south[i], n = south[i - width];
            Vector4 inverse = Vector4.One / (e + w + s + n + new Vector4(A[i]));
            Vector4 plain = inverse * (Residual[i] + e * x[i + 1] + w * x[i - 1] + s * x[i + width] + n * x[i - width]);
            if (B[i] is > 0 and float b)
                plain -= b * Vector4.Dot(xi, plain) / (1 + b * Vector4.Dot(xi * xi, inverse)) * (inverse * xi);
            x[i] = plain;
        }
    }

    /// <summary>The black pixels have just been solved for, so only the red ones have a residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restrict(int row)
    {
        Span<Vector4> sums = coarser!.Residual.AsSpan(coarser.Start(row), coarser.Width);
        sums.Clear();
        for (int y = 2 * row; y < Math.Min(2 * row + 2, Height); y++)
        {
            for (int x = y & 1, i = Start(y) + x; x < Width; x += 2, i += 2)
                sums[x / 2] += Residual[i] - Product(Correction, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prolong(int y)
    {
        ReadOnlySpan<Vector4> coarse = coarser!.Correction.AsSpan(coarser.Start(y / 2), coarser.Width);
        Span<Vector4> fine = Correction.AsSpan(Start(y), Width);
        for (int x = y & 1; x < fine.Length; x += 2)
            fine[x] += coarse[x / 2];
    }
}
