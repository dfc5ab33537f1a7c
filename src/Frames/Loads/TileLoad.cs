using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// f(mode) for the modes of one tile. Most tiles lie in one cell of the source, and redoing that one Kronecker product each
/// time is cheaper than the memory to store its result.
/// </summary>
internal unsafe struct TileLoad
{
    /// <summary>The moments; or while <see cref="isStored"/> is false, the one polynomial; or null for zero.</summary>
    private double[]? values;
    private Link link;
    private double factor;
    private bool isStored;

    /// <summary>For each axis, the moments of what acts on the two sides across it; null where that is nothing.</summary>
    private double[]?[]? onSides;

    public bool IsKnown { get; set; }

    /// <summary>The axes along which the source has details that are too fine for the tile, a bit each.</summary>
    public int RoughAxes { get; set; }

    /// <summary>The squared error in the energy norm from what the modes cannot notice of the data.</summary>
    public DataError Error { get; set; }

    /// <summary>Adds the moments of a multiple of a polynomial, given the Kronecker product that leads to them.</summary>
    public void Add(Tiling tiling, double[] polynomial, Link toMoments, double multiple)
    {
        if (values is null)
        {
            values = polynomial;
            link = toMoments;
            factor = multiple;
            return;
        }

        fixed (double* moments = Stored(tiling))
            AddProduct(tiling, polynomial, toMoments, multiple, moments);
    }

    /// <summary>The moments of what acts on the sides across an axis, in an array that more can be added to.</summary>
    public double[] OnSides(Tiling tiling, int axis) => (onSides ??= new double[3][])[axis] ??= new double[tiling.TileSize];

    public readonly void Write(Tiling tiling, double* moments)
    {
        WriteInside(tiling, moments);
        AddSides(tiling, moments, exceptAxis: -1);
    }

    /// <summary>Adds the moments of what acts on the sides, but for those across one axis. Tells whether there are any.</summary>
    public readonly bool AddSides(Tiling tiling, double* moments, int exceptAxis)
    {
        var target = new Span<double>(moments, tiling.TileSize);
        for (int axis = 0; axis < onSides?.Length; axis++)
        {
            if (axis != exceptAxis && onSides[axis] is double[] more)
                TensorPrimitives.Add(target, more, target);
        }

        return onSides is not null;
    }

    /// <summary>The moments of what acts inside the tile, in an array that more can be added to.</summary>
    public double[] Stored(Tiling tiling)
    {
        if (isStored)
            return values!;
        var moments = new double[tiling.TileSize];
        fixed (double* target = moments)
            WriteInside(tiling, target);
        isStored = true;
        return values = moments;
    }

    private readonly void WriteInside(Tiling tiling, double* moments)
    {
        var target = new Span<double>(moments, tiling.TileSize);
        if (isStored)
        {
            values.CopyTo(target);
            return;
        }

        target.Clear();
        if (values is not null)
            AddProduct(tiling, values, link, factor, moments);
    }

    [SkipLocalsInit]
    private static void AddProduct(Tiling tiling, double[] polynomial, Link link, double factor, double* moments)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8];
        double* scaled = TileBuffer.Align(scratch);
        TensorPrimitives.Multiply(polynomial, factor, new Span<double>(scaled, tiling.TileSize));
        tiling.Kernels.Gather([link], tiling.Matrices.Pointer, scaled, moments);
    }
}
