using System.Globalization;

namespace Frames.Problems;

/// <summary>The lines of a table across one axis, and whether its values sit on them or between them.</summary>
internal sealed record GridAxis
{
    /// <summary>A point may miss the range by this share of its coordinates, but by no more than this share of a cell.</summary>
    private const double RoundOff = 1e-12, WidestMiss = 1e-3;

    /// <summary>A line moves by up to this share of the coordinates to reach a short decimal, as in a user's formulas.</summary>
    private const double Rounding = 5e-16;

    private readonly double[] lines;
    private readonly double cellsPerLength;

    /// <param name="range">What the table covers.</param>
    /// <param name="count">The number of values.</param>
    /// <param name="isNodal">Whether they sit on the lines.</param>
    public GridAxis(Interval range, int count, bool isNodal)
    {
        IsNodal = isNodal;
        int cells = isNodal ? count - 1 : count;
        double size = Math.Max(Math.Abs(range.Lower), Math.Abs(range.Upper));
        IEnumerable<double> inner = Enumerable.Range(1, cells - 1).Select(k => range.Lower + range.Length * ((double)k / cells));
        lines = [range.Lower, .. inner.Select(x => Shortest(x, Rounding * size)), range.Upper];
        cellsPerLength = cells / range.Length;
        double slack = Math.Min(RoundOff * size, WidestMiss / cellsPerLength);
        Reach = (range.Lower - slack, range.Upper + slack);
    }

    private GridAxis()
    {
        lines = [double.NegativeInfinity, double.PositiveInfinity];
        Reach = (lines[0], lines[1]);
    }

    /// <summary>An axis along which a table does not vary.</summary>
    public static GridAxis Missing { get; } = new();

    public bool IsNodal { get; init; }

    /// <summary>The range, with room for round-off.</summary>
    public Interval Reach { get; }

    public int Cells => lines.Length - 1;

    public int Count => IsNodal ? Cells + 1 : Cells;

    public Interval Range => (lines[0], lines[^1]);

    public double Width(int cell) => lines[cell + 1] - lines[cell];

    /// <summary>Where a coordinate lies. One on a line belongs to the cell above it, and one outside to the nearest.</summary>
    public GridPlace Locate(double x)
    {
        int cell = Cells == 1 ? 0 : Math.Clamp((int)((x - lines[0]) * cellsPerLength), 0, Cells - 1);
        while (cell > 0 && x < lines[cell])
            cell--;
        while (cell < Cells - 1 && x >= lines[cell + 1])
            cell++;
        return new GridPlace(cell, IsNodal ? Math.Clamp((x - lines[cell]) / Width(cell), 0, 1) : 0);
    }

    /// <summary>The lines strictly inside an interval. An end of the range counts only if the interval truly passes it.</summary>
    public IEnumerable<double> LinesIn(Interval side)
    {
        int first = side.Lower < Reach.Lower ? 0 : Locate(side.Lower).Index + 1;
        int last = side.Upper > Reach.Upper ? Cells : Locate(side.Upper).Index;
        return lines[first..(last + 1)].Where(side.Surrounds);
    }

    private static double Shortest(double x, double slack)
    {
        double round = double.Parse(x.ToString("G13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Abs(x) <= slack ? 0 : Math.Abs(round - x) <= slack ? round : x;
    }
}

/// <summary>A place along an axis of a table: the index of a value, and the weight of the next one.</summary>
internal readonly record struct GridPlace(int Index, double Weight);
