namespace Frames;

/// <summary>The interior of a box, or one of its faces, edges or vertices.</summary>
/// <param name="PointAxes">The axes along which it is a point, a bit each.</param>
/// <param name="UpperEnds">Those of them along which that is the box's upper end.</param>
internal readonly record struct Spot(int PointAxes, int UpperEnds)
{
    public const int Count = 27;

    /// <summary>Bits, read as digits to the base 3.</summary>
    private static ReadOnlySpan<byte> Ternary => [0, 1, 3, 4, 9, 10, 12, 13];

    public int Number => Ternary[PointAxes] + Ternary[UpperEnds];

    /// <summary>The number of axes along which it is a point: 1 for a face, 3 for a vertex in 3D.</summary>
    public int Codimension => int.PopCount(PointAxes);

    /// <summary>The faces, then the edges, then the vertices.</summary>
    public static Spot[] OnBoundary(int dimension) => [..
        from axes in Enumerable.Range(1, (1 << dimension) - 1)
        from ends in Enumerable.Range(0, 8)
        where (ends & ~axes) == 0
        orderby int.PopCount(axes)
        select new Spot(axes, ends)];

    public bool IsPoint(int axis) => (PointAxes >> axis & 1) != 0;

    /// <summary>0 for the lower end, 1 for the upper: the slot of the shape that is 1 there.</summary>
    public int End(int axis) => UpperEnds >> axis & 1;

    public Side Side(int axis) => new(axis, End(axis) == 1);
}
