using System.Numerics.Tensors;

namespace Frames;

/// <summary>Coefficients on an <see cref="IndexSet"/>: a dense tile for each block, zero outside its mask.</summary>
internal sealed unsafe class FrameVector
{
    private readonly TileBuffer buffer = new();

    /// <summary>The zero vector.</summary>
    public FrameVector(IndexSet set)
    {
        Set = set;
        Reshape(set);
        Values.Clear();
    }

    public IndexSet Set { get; private set; }

    public Span<double> Values => buffer.Span;

    public double* Pointer => buffer.Pointer;

    public double Norm => Math.Sqrt(Dot(this));

    private int TileSize => Set.Frame.TileSize;

    /// <summary>The tile of the block at a position in the set.</summary>
    public Span<double> this[int block] => Values.Slice(block * TileSize, TileSize);

    /// <summary>The tiles of a range of blocks.</summary>
    public Span<double> this[Range blocks] => Values[(blocks.Start.Value * TileSize)..(blocks.End.Value * TileSize)];

    /// <summary>Moves to another set and reuses the memory; every value must then be written.</summary>
    public void Reshape(IndexSet set)
    {
        Set = set;
        buffer.Resize((long)set.Blocks.Length * TileSize);
    }

    /// <summary>Becomes another vector, restricted or extended to a set.</summary>
    public void Assign(FrameVector source, IndexSet set)
    {
        Reshape(set);
        int[] positions = set.PositionsIn(source.Set);
        set.Frame.Workers.For(positions.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                Span<double> tile = this[i];
                if (positions[i] < 0)
                {
                    tile.Clear();
                    continue;
                }

                source[positions[i]].CopyTo(tile);
                foreach (int entry in source.Set.Masks[positions[i]].Without(set.Masks[i]).Entries)
                    tile[entry] = 0;
            }
        });
    }

    /// <summary>A copy, restricted or extended to a set.</summary>
    public FrameVector On(IndexSet set)
    {
        var copy = new FrameVector(IndexSet.Empty(set.Frame));
        copy.Assign(this, set);
        return copy;
    }

    /// <summary>The inner product with a vector on the same blocks.</summary>
    public double Dot(FrameVector other) =>
        Set.Frame.Workers.Sum(Set.Blocks.Length, (start, end) => VectorMath.Dot(this[start..end], other[start..end]));

    /// <summary>Adds a multiple of a vector on the same set.</summary>
    public void Add(double factor, FrameVector other) => TensorPrimitives.MultiplyAdd(other.Values, factor, Values, Values);
}
