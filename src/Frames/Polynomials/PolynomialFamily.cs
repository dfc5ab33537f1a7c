namespace Frames;

/// <summary>What the polynomial elements of one degree share on every mesh.</summary>
internal sealed class PolynomialFamily
{
    /// <summary>The order that fills a tile's eight modes.</summary>
    public const int HighestOrder = 8;

    /// <summary>Below this, the estimate is far too high beside hanging faces, and no longer falls with the error.</summary>
    public const int LowestOrder = 3;

    public PolynomialFamily(CutGrid grid, int order)
    {
        Grid = grid;
        Shapes = new Shapes(Tiling, order - 1);
        Layouts = [.. Enumerable.Range(0, 1 << Tiling.Dimension).Select(pointAxes => new Layout(Shapes, pointAxes))];
        Kernels = new ElementKernels(Tiling, Shapes, Layouts);
    }

    public CutGrid Grid { get; }

    public Tiling Tiling => Grid.Tiling;

    public Shapes Shapes { get; }

    /// <summary>By the axes along which a part is a point. The first is that of a leaf's interior.</summary>
    public Layout[] Layouts { get; }

    public ElementKernels Kernels { get; }

    /// <summary>Whether another family makes the same elements from the same cuts, up to the decay of their hats.</summary>
    public bool Fits(PolynomialFamily other) => Shapes.Degree == other.Shapes.Degree && Grid.IsSameAs(other.Grid);
}
