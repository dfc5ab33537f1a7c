namespace Frames;

/// <summary>Numbered 8 × 8 matrices, each followed by its transpose, so that a plan names one in a few bytes.</summary>
internal sealed unsafe class MatrixPool
{
    public const int Stride = 128;

    // Outgrown buffers are kept, so that one thread may go on multiplying while another adds matrices.
    private readonly List<TileBuffer> outgrown = [];
    private readonly Lock adding = new();
    private volatile TileBuffer buffer = new(512 * Stride);
    private int count;

    /// <summary>The matrices added so far.</summary>
    public double* Pointer => buffer.Pointer;

    public ReadOnlySpan<double> this[int matrix] => buffer.Span.Slice(matrix * Stride, 64);

    /// <summary>Stores one or more matrices under consecutive numbers, and returns the first.</summary>
    public int Add(ReadOnlySpan<double> matrices)
    {
        using Lock.Scope scope = adding.EnterScope();
        int first = count;
        count += matrices.Length / 64;
        if ((long)count * Stride > buffer.Length)
        {
            var larger = new TileBuffer(3L * count * Stride);
            buffer.Span[..(first * Stride)].CopyTo(larger.Span);
            outgrown.Add(buffer);
            buffer = larger;
        }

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
