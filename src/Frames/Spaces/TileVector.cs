using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// The numbers by which a frame holds a function or a residual, a tile's worth at a time. Only the frame knows what they
/// mean. The plain dot product of a residual and a function is the residual's value on that function.
/// </summary>
internal unsafe class TileVector(Tiling tiling)
{
    private readonly TileBuffer buffer = new();

    public int Tiles { get; private set; }

    public int TileSize => tiling.TileSize;

    public Span<double> Values => buffer.Span;

    public double* Pointer => buffer.Pointer;

    public double Norm => Math.Sqrt(Dot(this));

    public Span<double> this[int tile] => Values.Slice(tile * tiling.TileSize, tiling.TileSize);

    public Span<double> this[Range tiles] => Values[(tiles.Start.Value * tiling.TileSize)..(tiles.End.Value * tiling.TileSize)];

    /// <summary>Changes the length and reuses the memory; every value must then be written.</summary>
    public void Resize(int tiles)
    {
        Tiles = tiles;
        buffer.Resize((long)tiles * tiling.TileSize);
    }

    /// <summary>Becomes the zero vector of so many tiles.</summary>
    public void SetZero(int tiles)
    {
        Resize(tiles);
        Values.Clear();
    }

    /// <summary>Becomes a multiple of a vector, which may be itself.</summary>
    public void SetTo(double factor, TileVector other)
    {
        Resize(other.Tiles);
        tiling.Workers.For(Tiles, (start, end) => TensorPrimitives.Multiply(other[start..end], factor, this[start..end]));
    }

    public TileVector Copy()
    {
        var copy = new TileVector(tiling);
        copy.SetTo(1, this);
        return copy;
    }

    /// <summary>Adds a multiple of a vector.</summary>
    public void Add(double factor, TileVector other) => tiling.Workers.For(
        Tiles, (start, end) => TensorPrimitives.MultiplyAdd(other[start..end], factor, this[start..end], this[start..end]));

    public double Dot(TileVector other) =>
        tiling.Workers.Sum(Tiles, (start, end) => VectorMath.Dot(this[start..end], other[start..end]));
}
