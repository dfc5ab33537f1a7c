using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// A table of values on a uniform grid: constant on its cells, or multilinear between its nodes. The first index runs along
/// the last axis that has a range, upwards. Along an axis without a range it does not vary, and outside it is not a number.
/// </summary>
public sealed class GridField : Field
{
    /// <summary>Cells must be this many times as wide as the spacing of doubles there.</summary>
    private const double Thinnest = 1e4;

    private readonly GridAxis[] axes;

    /// <summary>The values, x fastest.</summary>
    private readonly double[] values;

    /// <summary>What messages call it.</summary>
    private readonly string label;

    private readonly Lazy<GridField>[] slopes;

    /// <summary>Copies a <c>double[]</c>, <c>double[,]</c> or <c>double[,,]</c> that has one index for each range.</summary>
    /// <param name="values">The values, as in <c>values[y, x]</c>.</param>
    /// <param name="x">The range of x that they cover.</param>
    /// <param name="y">The range of y.</param>
    /// <param name="z">The range of z.</param>
    /// <param name="linear">Whether the values sit on nodes, the first and last at the ends of each range.</param>
    /// <exception cref="ProblemException">A value or a range is not finite, or the ranges do not suit the array.</exception>
    public GridField(Array values, Interval? x = null, Interval? y = null, Interval? z = null, bool linear = false)
        : this(Flatten(values), [x, y, z], linear)
    {
    }

    private GridField((int[] Shape, double[] Values) array, Interval?[] ranges, bool linear)
        : this(Axes(array.Shape, ranges, linear), array.Values, "the table")
    {
    }

    private GridField(GridAxis[] axes, double[] values, string label)
    {
        this.axes = axes;
        this.values = values;
        this.label = label;
        slopes = [.. axes.Select((_, axis) => new Lazy<GridField>(() => Differences(axis)))];
        Dimension = Array.FindLastIndex(axes, axis => axis != GridAxis.Missing) + 1;
    }

    /// <summary>The number of axes that a domain needs for it.</summary>
    internal int Dimension { get; }

    /// <summary>Reads the values from CSV or <c>.npy</c>, so that a CSV's first row is the lowest y.</summary>
    /// <param name="path">The file.</param>
    /// <param name="x">The range of x that they cover.</param>
    /// <param name="y">The range of y.</param>
    /// <param name="z">The range of z.</param>
    /// <param name="linear">Whether the values sit on nodes, the first and last at the ends of each range.</param>
    /// <exception cref="ProblemException">The file is missing or at fault, or the ranges do not suit it.</exception>
    public static GridField Load(string path, Interval? x = null, Interval? y = null, Interval? z = null, bool linear = false)
    {
        ArgumentNullException.ThrowIfNull(path);
        Interval?[] ranges = [x, y, z];
        return new GridField(GridFile.Read(path, ranges.Count(range => range is not null)), ranges, linear);
    }

    /// <summary>The same table under another name in messages.</summary>
    internal GridField Called(string name) => new(axes, values, name);

    /// <summary>The partial derivative along an axis within the cells, or null if that is zero.</summary>
    internal GridField? Slope(int axis) => axes[axis].IsNodal ? slopes[axis].Value : null;

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Covers([(x[i], x[i]), (y[i], y[i]), (z[i], z[i])])
                ? At(axes[0].Locate(x[i]), axes[1].Locate(y[i]), axes[2].Locate(z[i]))
                : double.NaN;
        }
    }

    /// <summary>The exact range: a multilinear function is extreme at corners of the box's parts in the cells.</summary>
    /// <exception cref="ProblemException">The box lacks one of the table's axes.</exception>
    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        if (box.Length < Dimension)
            throw new ProblemException($"{label} has a range of {"xyz"[Dimension - 1]}, which this {box.Length}D domain lacks");
        if (!Covers(box))
            return new Interval(double.NegativeInfinity, double.PositiveInfinity);

        var range = new Interval(double.PositiveInfinity, double.NegativeInfinity);
        GridPlace[] alongX = Corners(box, 0), alongY = Corners(box, 1);
        foreach (GridPlace z in Corners(box, 2))
        {
            foreach (GridPlace y in alongY)
            {
                foreach (GridPlace x in alongX)
                {
                    double value = At(x, y, z);
                    range = range.Hull((value, value));
                }
            }
        }

        return range;
    }

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes)
    {
        for (int axis = 0; axis < box.Length; axis++)
        {
            if (box[axis].Intersect(axes[axis].Reach).Length < 0)
                return;
        }

        for (int axis = 0; axis < box.Length; axis++)
        {
            foreach (double line in axes[axis].LinesIn(box[axis]))
                planes.Add(new AxisPlane(axis, line) { IsKink = axes[axis].IsNodal });
        }
    }

    internal override string? WhyUndefined(ReadOnlySpan<double> point)
    {
        if (!double.IsNaN(ValueAt(point)))
            return null;
        IEnumerable<string> ranges =
            axes.Index().Where(axis => axis.Item != GridAxis.Missing).Select(axis => $"{"xyz"[axis.Index]} = {axis.Item.Range}");
        return $"{label}, on {string.Join(", ", ranges)}, does not cover the point {Words.Point(point)}";
    }

    private static (int[] Shape, double[] Values) Flatten(Array array)
    {
        ArgumentNullException.ThrowIfNull(array);
        if (array is not (double[] or double[,] or double[,,]))
            throw new ProblemException("the values of a table must be a double[], a double[,] or a double[,,]");
        GridFile.RequireWithinLimit(array.LongLength);
        int[] shape = [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)];
        var flat = new double[array.Length];
        Buffer.BlockCopy(array, 0, flat, 0, sizeof(double) * flat.Length);
        int odd = Array.FindIndex(flat, value => !double.IsFinite(value));
        if (odd < 0)
            return (shape, flat);
        IEnumerable<int> index = shape.Select((length, i) => odd / shape[(i + 1)..].Aggregate(1, (a, b) => a * b) % length);
        throw new ProblemException($"the table's value [{string.Join(", ", index)}] is not a finite number");
    }

    private static GridAxis[] Axes(int[] shape, Interval?[] ranges, bool linear)
    {
        int[] given = [.. Enumerable.Range(0, 3).Where(axis => ranges[axis] is not null)];
        if (given.Length != shape.Length || given.Length == 0)
        {
            string names = given.Length == 0 ? "none" : string.Join(" and ", given.Select(axis => "xyz"[axis]));
            string hint = given.Length == 3 ? "; three axes need a .npy file" : "";
            throw new ProblemException($"the values have the shape ({string.Join(", ", shape)}), and need one range for each "
                + $"axis, but have {names}{hint}");
        }

        GridAxis[] axes = [GridAxis.Missing, GridAxis.Missing, GridAxis.Missing];
        foreach ((int axis, int count) in given.Zip(shape.Reverse()))
        {
            Interval range = ranges[axis]!.Value;
            string? fault = !double.IsFinite(range.Length) ? "is not finite"
                : range.Length < 0 ? "is inverted: the lower end comes first"
                : count == 0 ? "has no values"
                : count == 1 && linear ? "has one value, but linear interpolation needs one at each end"
                : range.Length <= Thinnest * count * range.Resolution() ? "is too short for its cells"
                : null;
            axes[axis] = fault is null
                ? new GridAxis(range, count, linear)
                : throw new ProblemException($"the range {"xyz"[axis]} = {range} {fault}");
        }

        return axes;
    }

    /// <summary>It is exact at the ends, and where the two values are equal.</summary>
    private static double Blend(double lower, double upper, double weight) =>
        weight <= 0.5 ? lower + weight * (upper - lower) : upper - (1 - weight) * (upper - lower);

    private bool Covers(ReadOnlySpan<Interval> box)
    {
        for (int axis = 0; axis < box.Length; axis++)
        {
            if (!axes[axis].Reach.Contains(box[axis]))
                return false;
        }

        return true;
    }

    private int Stride(int axis) => axis switch { 0 => 1, 1 => axes[0].Count, _ => axes[0].Count * axes[1].Count };

    private double At(GridPlace x, GridPlace y, GridPlace z)
    {
        int row = Stride(1), layer = Stride(2), first = x.Index + row * y.Index + layer * z.Index;
        double OnLine(int at) => x.Weight == 0 ? values[at] : Blend(values[at], values[at + 1], x.Weight);
        double OnPlane(int at) => y.Weight == 0 ? OnLine(at) : Blend(OnLine(at), OnLine(at + row), y.Weight);
        return z.Weight == 0 ? OnPlane(first) : Blend(OnPlane(first), OnPlane(first + layer), z.Weight);
    }

    /// <summary>The ends of a box's side, and the values between them.</summary>
    private GridPlace[] Corners(ReadOnlySpan<Interval> box, int axis)
    {
        Interval side = axis < box.Length ? box[axis] : default;
        GridPlace first = axes[axis].Locate(side.Lower), last = axes[axis].Locate(side.Upper);
        var places = new GridPlace[last.Index - first.Index + (axes[axis].IsNodal ? 2 : 1)];
        for (int i = 0; i < places.Length; i++)
            places[i] = new GridPlace(first.Index + i, 0);
        (places[0], places[^1]) = (first, last);
        return places;
    }

    /// <summary>The difference quotients along an axis, which are constant on the cells along it.</summary>
    private GridField Differences(int axis)
    {
        GridAxis[] changed = [.. axes];
        changed[axis] = axes[axis] with { IsNodal = false };
        int stride = Stride(axis), cells = axes[axis].Cells;
        var quotients = new double[values.Length / (cells + 1) * cells];
        for (int at = 0; at < quotients.Length; at++)
        {
            (int block, int cell) = Math.DivRem(at / stride, cells);
            int lower = at + block * stride;
            quotients[at] = (values[lower + stride] - values[lower]) / axes[axis].Width(cell);
        }

        return new GridField(changed, quotients, label);
    }
}
