namespace Frames.Approximation;

/// <summary>Finds those of many disjoint cells that meet a box, by a binary search along one axis.</summary>
internal sealed class CellIndex
{
    private readonly PolynomialCell[] cells;

    /// <summary>The axis along which the cells have the most distinct lower ends.</summary>
    private readonly int axis;

    /// <summary>The cells' numbers by their lower ends along the axis.</summary>
    private readonly int[] order;

    /// <summary>The running maximum of their upper ends, in that order.</summary>
    private readonly double[] highestEnds;

    public CellIndex(PolynomialCell[] cells)
    {
        this.cells = cells;
        axis = Enumerable.Range(0, cells[0].Sides.Length)
            .MaxBy(along => cells.DistinctBy(cell => cell.Sides[along].Lower).Count());
        order = [.. Enumerable.Range(0, cells.Length).OrderBy(i => cells[i].Sides[axis].Lower)];
        highestEnds = new double[cells.Length];
        double highest = double.NegativeInfinity;
        for (int i = 0; i < order.Length; i++)
        {
            highest = Math.Max(highest, cells[order[i]].Sides[axis].Upper);
            highestEnds[i] = highest;
        }
    }

    /// <summary>The cells whose interiors meet a box, in their given order.</summary>
    public PolynomialCell[] Over(Box box)
    {
        int found = Array.BinarySearch(highestEnds, box[axis].Lower);
        int first = found < 0 ? ~found : found;
        List<int> numbers = [];
        for (int i = first; i < order.Length && cells[order[i]].Sides[axis].Lower < box[axis].Upper; i++)
        {
            if (box.Overlaps(cells[order[i]].Sides))
                numbers.Add(order[i]);
        }

        return [.. numbers.Order().Select(i => cells[i])];
    }
}
