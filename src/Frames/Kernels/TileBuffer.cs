namespace Frames;

/// <summary>
/// Reusable doubles, pinned and aligned to a cache line so that no row of a tile straddles two.
/// The pointer is valid while the buffer is reachable and until it grows.
/// </summary>
internal sealed unsafe class TileBuffer
{
    private double[] array = [];
    private int offset;

    public TileBuffer(long length = 0) => Resize(length);

    public int Length { get; private set; }

    public double* Pointer { get; private set; }

    public Span<double> Span => array.AsSpan(offset, Length);

    /// <summary>The next cache line's start, at most seven doubles on.</summary>
    public static double* Align(double* pointer) => (double*)(((nuint)pointer + 63) & ~(nuint)63);

    /// <summary>Sets the length. Unless <paramref name="keep"/> is set, the contents are then arbitrary.</summary>
    public void Resize(long length, bool keep = false)
    {
        if (length + 8 > array.Length)
        {
            if (length + 8 > Array.MaxLength)
                throw new InsufficientMemoryException();
            Span<double> old = Span;
            // A buffer that has grown once will grow again; spare room that is never touched costs no memory.
            long capacity = Math.Min(Length == 0 ? length + 8 : 2 * length + 8, Array.MaxLength);
            array = GC.AllocateUninitializedArray<double>((int)capacity, pinned: true);
            fixed (double* start = array)
            {
                Pointer = Align(start);
                offset = (int)(Pointer - start);
            }

            if (keep)
                old.CopyTo(array.AsSpan(offset));
        }

        Length = (int)length;
    }
}
