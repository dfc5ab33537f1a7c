using System.Numerics;

namespace Frames;

/// <summary>A run of rows of one 8 × 8 matrix in a <see cref="MatrixPool"/>, packed into four bytes.</summary>
internal readonly unsafe struct Band
{
    private readonly uint bits;

    public Band(int matrix, int first = 0, int count = 8) => bits = (uint)(matrix << 7 | first << 4 | count);

    public int Matrix => (int)(bits >> 7);

    public int First => (int)(bits >> 4 & 7);

    public int Count => (int)(bits & 15);

    /// <summary>The shortest run that holds the rows whose bits are set.</summary>
    public static Band Spanning(int matrix, uint rows)
    {
        int first = BitOperations.TrailingZeroCount(rows);
        return new Band(matrix, first, 32 - BitOperations.LeadingZeroCount(rows) - first);
    }

    public double* Rows(double* matrices) => matrices + (long)Matrix * MatrixPool.Stride + 8 * First;

    public double* Transpose(double* matrices) => matrices + (long)Matrix * MatrixPool.Stride + 64;
}

/// <summary>One term of a sum of Kronecker products: the position of a tile, and the matrix along each axis.</summary>
internal readonly record struct Link(int Source, Band X, Band Y, Band Z)
{
    public Band this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;
}
