using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>
/// Kraft's hierarchical B-splines: the elements whose support holds a leaf of their own level. Each of the others is a sum of
/// finer ones. Wavelets are not, so a frame that has any keeps all its elements.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class HierarchicalBasis : ILocalBasis
{
    /// <summary>A factor that falls to this share of its size on a part of its tile is zero there, but for round-off.</summary>
    private const double Vanishing = 1e-12;

    private readonly Tiling tiling;
    private readonly Mesh mesh;
    private readonly IndexSet set;
    private readonly LinkTable byTile = new();

    /// <summary>The place of each function in a vector, and the reverse.</summary>
    private readonly int[] places, numbers;

    /// <param name="free">All test functions that the mesh carries.</param>
    /// <param name="mesh">The mesh, on one grid.</param>
    /// <param name="kind">What those functions are.</param>
    public HierarchicalBasis(IndexSet free, Mesh mesh, FrameKind kind)
    {
        tiling = free.Tiling;
        this.mesh = mesh;
        Mask[] masks = [.. free.Masks];
        for (int i = 0; i < masks.Length && kind == FrameKind.Generators; i++)
            masks[i] &= ReachingLeaves(free.Blocks[i], in free.Masks[i]);
        set = new IndexSet(tiling, free.Blocks, masks);
        var byBlock = new LinkTable();
        set.Link(byBlock, mesh);
        byTile.Transpose(byBlock, mesh.Count);

        places = new int[set.Count];
        numbers = new int[masks.Length * tiling.TileSize];
        for (int block = 0, number = 0; block < masks.Length; block++)
        {
            foreach (int entry in masks[block].Entries)
            {
                places[number] = block * tiling.TileSize + entry;
                numbers[places[number]] = number;
                number++;
            }
        }
    }

    /// <summary>Takes the elements of a block that live on a leaf, and the modes there of its factors along each axis.</summary>
    private delegate void BlockOnLeaf(int block, Mask elements, double* factors);

    public int Count => places.Length;

    public int[] On(int position)
    {
        List<int> found = new(2 * tiling.TileSize);
        VisitBlocks(position, (block, elements, _) =>
        {
            foreach (int entry in elements.Entries)
                found.Add(numbers[block * tiling.TileSize + entry]);
        });
        return [.. found];
    }

    public void Modes(int position, double* modes) => VisitBlocks(position, (number, elements, factors) =>
    {
        Block block = set.Blocks[number];
        foreach (int entry in elements.Entries)
        {
            Multiply(block.Scale * block.Weights.Pointer[entry], entry, factors, modes);
            modes += tiling.TileSize;
        }
    });

    public void Analyse(TileVector residual, Span<double> values)
    {
        for (int i = 0; i < places.Length; i++)
            values[i] = residual.Pointer[places[i]];
    }

    public void Synthesise(ReadOnlySpan<double> weights, TileVector u)
    {
        u.SetZero(set.Blocks.Length);
        for (int i = 0; i < places.Length; i++)
            u.Pointer[places[i]] = weights[i];
    }

    private static byte NotVanishing(double* onTile, double* onLeaf)
    {
        int slots = 0;
        for (int slot = 0; slot < 8; slot++)
        {
            ReadOnlySpan<double> whole = new(onTile + 8 * slot, 8), part = new(onLeaf + 8 * slot, 8);
            if (VectorMath.Dot(part, part) > Vanishing * Vanishing * VectorMath.Dot(whole, whole))
                slots |= 1 << slot;
        }

        return (byte)slots;
    }

    private Mask ReachingLeaves(Block block, ref readonly Mask elements)
    {
        Mask reaching = default;
        for (var support = new SupportTiles(block, in elements); support.MoveNext();)
        {
            if (mesh.IsLeaf(mesh.PositionOf(block.Tiles[support.Place])))
                reaching |= Block.Reaching(block.Axes, Block.Place(block.Axes, support.Place));
        }

        return reaching;
    }

    /// <summary>Goes from a leaf up to its root, with the matrices that take each tile's modes to the leaf's.</summary>
    private void VisitBlocks(int position, BlockOnLeaf visit)
    {
        double* toLeaf = stackalloc double[3 * 64], factors = stackalloc double[3 * 64];
        double* pool = tiling.Matrices.Pointer;
        for (int i = 0; i < 3 * 64; i++)
            toLeaf[i] = i % 64 % 9 == 0 ? 1 : 0;
        for (var tile = (DyadicTile?)mesh[position]; tile is not null; tile = (DyadicTile?)tile.Parent)
        {
            foreach (Link link in byTile[mesh.PositionOf(tile.Id)])
            {
                PerAxis<byte> slots = default;
                slots[..].Fill(1);
                for (int axis = 0; axis < tiling.Dimension; axis++)
                {
                    var onTile = new Band(link[axis].Matrix);
                    tiling.Kernels.Product(onTile.Transpose(pool), toLeaf + 64 * axis, factors + 64 * axis);
                    slots[axis] = NotVanishing(onTile.Rows(pool), factors + 64 * axis);
                }

                visit(link.Source, set.Masks[link.Source] & Mask.Product(slots), factors);
            }

            for (int axis = 0; axis < tiling.Dimension; axis++)
            {
                if (tile.Parent is null || (tile.Parent.SplitAxes >> axis & 1) == 0)
                    continue;
                var half = new Band(tiling.Halves + (int)(tile.Index[axis] & 1));
                tiling.Kernels.Product(half.Transpose(pool), toLeaf + 64 * axis, factors);
                new Span<double>(factors, 64).CopyTo(new Span<double>(toLeaf + 64 * axis, 64));
            }
        }
    }

    /// <summary>Writes the tensor product of an entry's factors, times a weight.</summary>
    private void Multiply(double weight, int entry, double* factors, double* modes)
    {
        Vector512<double> alongX = Vector512.Load(factors + 8 * TileEntry.Slot(entry, 0));
        for (int row = 0; row < tiling.TileSize; row += 8)
        {
            double across = weight;
            for (int axis = 1; axis < tiling.Dimension; axis++)
                across *= factors[64 * axis + 8 * TileEntry.Slot(entry, axis) + TileEntry.Slot(row, axis)];
            (across * alongX).Store(modes + row);
        }
    }
}
