namespace Frames;

/// <summary>The layout of a tile's 8ⁿ numbers: entry i + 8j + 64k has the slots i, j and k along the axes.</summary>
internal static class TileEntry
{
    /// <summary>The entries of a tile in 3D.</summary>
    public const int Most = 512;

    public static int Slot(int entry, int axis) => entry >> (3 * axis) & 7;

    public static int Stride(int axis) => 1 << (3 * axis);

    /// <summary>The entry, one dimension down, that has the same slots along all other axes than one.</summary>
    public static int Without(int entry, int axis) => entry % Stride(axis) + entry / Stride(axis + 1) * Stride(axis);

    /// <summary>The inverse of <see cref="Without"/>, for slot 0 along that axis.</summary>
    public static int With(int entry, int axis) => entry % Stride(axis) + entry / Stride(axis) * Stride(axis + 1);

    /// <summary>The numbers of slots, at least one along each axis, beyond which all entries are negligible.</summary>
    public static PerAxis<int> Extent(ReadOnlySpan<double> tile, double negligible)
    {
        PerAxis<int> extent = default;
        extent[..].Fill(1);
        for (int row = 0; row < tile.Length; row += 8)
        {
            int length = 8;
            while (length > 0 && Math.Abs(tile[row + length - 1]) <= negligible)
                length--;
            if (length == 0)
                continue;
            extent[0] = Math.Max(extent[0], length);
            extent[1] = Math.Max(extent[1], Slot(row, 1) + 1);
            extent[2] = Slot(row, 2) + 1;
        }

        return extent;
    }

    /// <summary>The sum of the squares of the entries beyond an extent, less those that are negligible.</summary>
    public static double SquaresBeyond(ReadOnlySpan<double> tile, in PerAxis<int> extent, double negligible)
    {
        double sum = 0;
        for (int row = 0; row < tile.Length; row += 8)
        {
            bool isWithin = Slot(row, 1) < extent[1] && Slot(row, 2) < extent[2];
            foreach (double entry in tile.Slice(row, 8)[(isWithin ? extent[0] : 0)..])
                sum += Math.Abs(entry) > negligible ? entry * entry : 0;
        }

        return sum;
    }

    /// <summary>The entries within an extent, in their order and without gaps.</summary>
    public static double[] Pack(ReadOnlySpan<double> tile, in PerAxis<int> extent)
    {
        var packed = new double[extent[0] * extent[1] * extent[2]];
        for (int k = 0, next = 0; k < extent[2]; k++)
        {
            for (int j = 0; j < extent[1]; j++, next += extent[0])
                tile.Slice(64 * k + 8 * j, extent[0]).CopyTo(packed.AsSpan(next));
        }

        return packed;
    }

    /// <summary>Puts a multiple of such entries back in their places, and leaves the others as they are.</summary>
    public static void Unpack(ReadOnlySpan<double> packed, in PerAxis<int> extent, Span<double> tile, double factor = 1)
    {
        for (int k = 0, next = 0; k < extent[2]; k++)
        {
            for (int j = 0; j < extent[1]; j++)
            {
                for (int i = 0; i < extent[0]; i++)
                    tile[64 * k + 8 * j + i] = factor * packed[next++];
            }
        }
    }
}
