using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>A set of entries of a tile: bit x + 8y of word z.</summary>
[InlineArray(8)]
internal struct Mask
{
    private ulong word;

    public readonly bool IsEmpty => Bits == Vector512<ulong>.Zero;

    public readonly int Count
    {
        get
        {
            int count = 0;
            for (int z = 0; z < 8; z++)
                count += BitOperations.PopCount(this[z]);
            return count;
        }
    }

    private readonly Vector512<ulong> Bits => Unsafe.BitCast<Mask, Vector512<ulong>>(this);

    public static Mask operator |(in Mask a, in Mask b) => Unsafe.BitCast<Vector512<ulong>, Mask>(a.Bits | b.Bits);

    public static Mask operator &(in Mask a, in Mask b) => Unsafe.BitCast<Vector512<ulong>, Mask>(a.Bits & b.Bits);

    /// <summary>The entries of one slab whose x and y lie in these sets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Plane(uint x, uint y)
    {
        // Moves bit k of y to bit 8k; the multiplication then copies x into those bytes.
        ulong rows = y;
        rows = (rows | rows << 28) & 0x0000000F0000000F;
        rows = (rows | rows << 14) & 0x0003000300030003;
        rows = (rows | rows << 7) & 0x0101010101010101;
        return rows * x;
    }

    /// <summary>The entries whose index along each axis lies in that axis's set.</summary>
    public static Mask Product(PerAxis<byte> sets)
    {
        Mask result = default;
        for (int z = 0; sets[2] >> z != 0; z++)
            result[z] = (sets[2] >> z & 1) == 0 ? 0 : Plane(sets[0], sets[1]);
        return result;
    }

    /// <summary>The x and the y indices that occur in a slab.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (uint X, uint Y) Shadows(ulong slab)
    {
        ulong columns = slab | slab >> 32;
        columns |= columns >> 16;
        ulong rows = slab | slab >> 4;
        rows |= rows >> 2;
        rows = (rows | rows >> 1) & 0x0101010101010101;
        return ((byte)(columns | columns >> 8), (uint)(rows * 0x0102040810204080 >> 56));
    }

    public readonly bool Has(int entry) => (this[entry >> 6] >> entry & 1) != 0;

    public void Add(int entry) => this[entry >> 6] |= 1UL << entry;

    public readonly Mask Without(in Mask other) => Unsafe.BitCast<Vector512<ulong>, Mask>(Bits & ~other.Bits);

    /// <summary>The entries in rising order, for <c>foreach</c>.</summary>
    public readonly Enumerator Entries => new(this);

    public struct Enumerator(Mask mask)
    {
        private int z = -1;
        private ulong rest;

        public int Current { get; private set; }

        public readonly Enumerator GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            while (rest == 0)
            {
                if (++z == 8)
                    return false;
                rest = mask[z];
            }

            Current = 64 * z + BitOperations.TrailingZeroCount(rest);
            rest &= rest - 1;
            return true;
        }
    }
}
