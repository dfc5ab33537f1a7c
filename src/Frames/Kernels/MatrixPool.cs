namespace Frames;

/// <summary>Numbered 8 × 8 matrices, each followed by its transpose, so that a plan names one in a few bytes.</summary>
internal sealed unsafe class MatrixPool
{
    public const int Stride = 128;

    private readonly TileBuffer buffer = new();

    /// <summary>Valid until the next <see cref="Add"/>.</summary>
    public double* Pointer => buffer.Pointer;

    public ReadOnlySpan<double> this[int matrix] => buffer.Span.Slice(matrix * Stride, 64);

    /// <summary>Stores one or more matrices under consecutive numbers, and returns the first.</summary>
    public int Add(ReadOnlySpan<double> matrices)
    {
        int first = buffer.Length / Stride;
        buffer.Resize(buffer.Length + 2L * matrices.Length, keep: true);
        Span<double> target = buffer.Span[(first * Stride)..];
        for (; !matrices.IsEmpty; matrices = matrices[64..], target = target[Stride..])
        {
            matrices[..64].CopyTo(target);
            for (int i = 0; i < 64; i++)
                target[64 + 8 * (i % 8) + i / 8] = matrices[i];
        }

        return first;
    }
}
