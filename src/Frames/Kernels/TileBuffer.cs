namespace Frames;

/// <summary>
/// Reusable doubles, pinned and aligned to a cache line so that no row of a tile straddles two.
/// The pointer is valid while the buffer is reachable and until it grows.
/// </summary>
internal sealed unsafe class TileBuffer
{
    /// <summary>A solve has dozens of buffers, whose spare room together must stay a small part of the heap.</summary>
    private const int SparesInHeap = 256;

    private double[] array = [];
    private int offset, touched;

    public TileBuffer(long length = 0) => Resize(length);

    /// <summary>
    /// The most doubles to take on a guess. Room that is never touched costs no memory, but it does count against a limit.
    /// </summary>
    public static long MostSpare => Math.Min(1 << 24, HeapLimit.Bytes / sizeof(double) / SparesInHeap);

    public int Length { get; private set; }

    public double* Pointer { get; private set; }

    public Span<double> Span => array.AsSpan(offset, Length);

    /// <summary>The next cache line's start, at most seven doubles on.</summary>
    public static double* Align(double* pointer) => (double*)(((nuint)pointer + 63) & ~(nuint)63);

    /// <summary>As <see cref="Resize(long)"/>, and has the threads share the page faults of the part that is new.</summary>
    public void Resize(long length, Workers workers)
    {
        const int Page = 512, Chunk = 1 << 18;
        Resize(length);
        int start = touched, fresh = Math.Max(0, Length - touched);
        touched += fresh;
        workers.ForEach((fresh + Chunk - 1) / Chunk, fresh / 64, chunk =>
        {
            for (int i = chunk * Chunk; i < fresh && i / Chunk == chunk; i += Page)
                Pointer[start + i] = 0;
        });
    }

    /// <summary>Sets the length. The contents are then arbitrary.</summary>
    public void Resize(long length)
    {
        if (length + 8 > array.Length)
        {
            if (length + 8 > Array.MaxLength)
                throw new InsufficientMemoryException();
            // A buffer that has grown once will grow again.
            long spare = Length == 0 ? 0 : Math.Max(length / 2, Math.Min(7 * length, MostSpare));
            int capacity = (int)Math.Min(length + spare + 8, Array.MaxLength);
            double[] larger = GC.AllocateUninitializedArray<double>(capacity, pinned: true);
            fixed (double* start = larger)
            {
                array = larger;
                offset = (int)(Align(start) - start);
                touched = 0;
                Pointer = Align(start);
            }
        }

        Length = (int)length;
    }
}
