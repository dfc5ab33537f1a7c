namespace Frames.Approximation;

/// <summary>Finds those of some disjoint cells that meet a box. A long boundary has a cell for each of its many roots.</summary>
internal sealed class CellIndex
{
    private readonly PolynomialCell[] cells;
    private readonly int axis;

    /// <summary>The cells' numbers by their lower ends along the axis, and the highest upper end so far.</summary>
    private readonly int[] order;
    private readonly double[] reach;

    public CellIndex(PolynomialCell[] cells)
    {
        this.cells = cells;
        axis = Enumerable.Range(0, cells[0].Sides.Length)
            .MaxBy(along => cells.DistinctBy(cell => cell.Sides[along].Lower).Count());
        order = [.. Enumerable.Range(0, cells.Length).OrderBy(i => cells[i].Sides[axis].Lower)];
        reach = new double[cells.Length];
        for (int i = 0; i < reach.Length; i++)
            reach[i] = Math.Max(i == 0 ? double.NegativeInfinity : reach[i - 1], cells[order[i]].Sides[axis].Upper);
    }

    /// <summary>The cells whose interiors meet a box, in their given order.</summary>
    public PolynomialCell[] Over(Box box)
    {
        int found = Array.BinarySearch(reach, box[axis].Lower);
        List<int> numbers = [];
        for (int i = found < 0 ? ~found : found; i < order.Length && cells[order[i]].Sides[axis].Lower < box[axis].Upper; i++)
        {
            if (box.Overlaps(cells[order[i]].Sides))
                numbers.Add(order[i]);
        }

        return [.. numbers.Order().Select(i => cells[i])];
    }
}
