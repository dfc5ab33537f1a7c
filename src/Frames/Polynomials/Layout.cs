using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>How the elements of the parts that are points along the same axes lie in rows; see <see cref="PartLink"/>.</summary>
internal sealed class Layout
{
    public Layout(Shapes shapes, int pointAxes)
    {
        PointAxes = pointAxes;
        Points = [.. Enumerable.Range(0, 3).Where(axis => (pointAxes >> axis & 1) != 0)];
        Intervals = [.. Enumerable.Range(0, 3).Except(Points)];
        (int First, int End)[] bubbles = Array.ConvertAll(Intervals, shapes.Bubbles);
        Lanes = Rows.Of(lane => bubbles.Length == 0 || (lane >= bubbles[0].First && lane < bubbles[0].End) ? 1 : 0);

        // The rows count through the bubbles of the other intervals, and the entries of a tile likewise.
        IEnumerable<int> rowEntries = [0];
        for (int i = 1; i < Intervals.Length; i++)
        {
            int[] earlier = [.. rowEntries];
            int stride = TileEntry.Stride(Intervals[i]);
            rowEntries = [.. Slots(bubbles[i]).SelectMany(slot => earlier.Select(entry => entry + slot * stride))];
        }

        RowEntries = [.. rowEntries];
        RowCount = Points.Length == 2 ? 4 : RowEntries.Length;
        Plain = Intervals.Length == 0 ? [(0, 0)] : [..
            from row in Enumerable.Range(0, RowEntries.Length)
            from lane in Slots(bubbles[0])
            select (8 * row + lane, RowEntries[row] + lane * TileEntry.Stride(Intervals[0]))];
    }

    public int PointAxes { get; }

    /// <summary>The axes along which the parts are points, in rising order.</summary>
    public int[] Points { get; }

    /// <summary>The other axes. The lanes run along the first.</summary>
    public int[] Intervals { get; }

    public int RowCount { get; }

    /// <summary>1 in the lanes that hold elements, and else 0.</summary>
    public Row Lanes { get; }

    /// <summary>For each row of elements without spikes, the entry of a tile that has its bubbles' slots.</summary>
    public int[] RowEntries { get; }

    /// <summary>
    /// The elements without spikes, which are a basis: the place of each in the rows, and the entry of a tile with its bubbles.
    /// </summary>
    public (int Place, int Entry)[] Plain { get; }

    /// <summary>The entry of a tile that has a spot's ends along the axes where it is a point.</summary>
    public static int EntryOf(Spot spot) => spot.End(0) + 8 * spot.End(1) + 64 * spot.End(2);

    /// <summary>The axes along which the elements of a row or, at a vertex, of a lane have spikes, a bit each.</summary>
    public int SpikeAxes(int choice) => Points.Length switch
    {
        3 => choice,
        2 => (choice & 1) << Points[0] | (choice >> 1) << Points[1],
        _ => 0,
    };

    /// <summary>A row, with zeros in the lanes that hold no elements.</summary>
    public Row Masked(Row row) => row & Vector512.Equals(Lanes, Row.One);

    private static IEnumerable<int> Slots((int First, int End) range) => Enumerable.Range(range.First, range.End - range.First);
}
