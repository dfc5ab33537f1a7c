using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>Steps through the tiles that some elements of a block reach, with the slots that take part on each.</summary>
internal ref struct SupportTiles
{
    private readonly Block block;
    private readonly ref readonly Mask mask;
    private readonly ReadOnlySpan<byte> alongX, alongY, alongZ;
    private int x = -1, y, z;
    private uint slotsX, slotsY, slotsZ;

    public SupportTiles(Block block, ref readonly Mask mask)
    {
        this.block = block;
        this.mask = ref mask;
        alongX = block.SlotsOnTile(0);
        alongY = block.SlotsOnTile(1);
        alongZ = block.SlotsOnTile(2);
    }

    /// <summary>The current tile's entry in <see cref="Block.Tiles"/>.</summary>
    public int Place { get; private set; } = -1;

    /// <summary>The Kronecker product between the block and the current tile.</summary>
    public readonly Link Link(int source) => new(
        source,
        Band.Spanning(block.FirstMatrix(0) + x, slotsX),
        Band.Spanning(block.FirstMatrix(1) + y, slotsY),
        Band.Spanning(block.FirstMatrix(2) + z, slotsZ));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        while (true)
        {
            Place++;
            if (++x == alongX.Length)
            {
                x = 0;
                if (++y == alongY.Length)
                {
                    y = 0;
                    if (++z == alongZ.Length)
                        return false;
                }
            }

            ulong plane = Mask.Plane(alongX[x], alongY[y]), reaching = 0;
            slotsZ = 0;
            for (int slab = 0, slabs = alongZ[z]; slabs != 0; slab++, slabs >>= 1)
            {
                ulong entries = (slabs & 1) == 0 ? 0 : mask[slab] & plane;
                reaching |= entries;
                slotsZ |= entries == 0 ? 0 : 1u << slab;
            }

            if (reaching != 0 && block.Tiles[Place] != Block.Outside)
            {
                (slotsX, slotsY) = Mask.Shadows(reaching);
                return true;
            }
        }
    }
}
