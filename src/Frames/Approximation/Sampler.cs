using System.Globalization;
using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>Evaluates a field in batches, and sees to it that every value is finite.</summary>
internal sealed class Sampler(Field field, int dimension, string name)
{
    /// <summary>
    /// Heuristic: a set of values that are not finite is a region, not round-off, if it is wider than this share of its piece.
    /// </summary>
    private const double WidestFlaw = 1e-7;

    /// <summary>Heuristic: the growth of the steps away from such a value, which tries ten points in all.</summary>
    private const double StepGrowth = 8;

    /// <summary>A message rounds a coordinate below this share of its piece to 0, so that a sentinel names its side.</summary>
    private const double ShownAsZero = 1e-14;

    /// <summary>A direction in the golden ratio, off the axes and diagonals along which singularities often lie.</summary>
    private static readonly double[] Sidestep = [1, 0.618, 0.382];

    private readonly double[][] coordinates = [[], [], []];
    private double[] values = [];

    public int Dimension => dimension;

    /// <summary>The number of values computed so far: a measure of work that does not depend on the clock.</summary>
    public long Evaluations { get; private set; }

    /// <inheritdoc cref="Field.FlatAxis"/>
    public int? FlatAxis { get; } = field.FlatAxis;

    /// <summary>Where to put one coordinate of the next <paramref name="count"/> points.</summary>
    public Span<double> Coordinates(int axis, int count)
    {
        if (count > values.Length)
        {
            values = new double[Math.Max(count, 2 * values.Length)];
            for (int i = 0; i < coordinates.Length; i++)
                coordinates[i] = new double[values.Length];
        }

        return coordinates[axis].AsSpan(0, count);
    }

    /// <summary>A point of the last batch.</summary>
    public Point PointAt(int index)
    {
        Point point = default;
        for (int axis = 0; axis < dimension; axis++)
            point[axis] = coordinates[axis][index];
        return point;
    }

    /// <summary>
    /// The values at the points in <see cref="Coordinates"/>, which lie inside the piece. Valid until the next batch.
    /// </summary>
    public Span<double> Evaluate(int count, Box piece)
    {
        Span<double> batch = values.AsSpan(0, count);
        Evaluate(0, count);
        if (!TensorPrimitives.IsFiniteAll<double>(batch))
        {
            for (int i = 0; i < count; i++)
            {
                if (!double.IsFinite(batch[i]))
                    StepAround(i, piece);
            }
        }

        return batch;
    }

    public Span<double> Evaluate(ReadOnlySpan<Point> points, Box piece)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            Span<double> x = Coordinates(axis, points.Length);
            for (int i = 0; i < x.Length; i++)
                x[i] = points[i][axis];
        }

        return Evaluate(points.Length, piece);
    }

    /// <summary>
    /// The values on a tensor grid, x fastest. <paramref name="nodes"/> lists the nodes of one axis after another.
    /// </summary>
    public Span<double> EvaluateGrid(ReadOnlySpan<double> nodes, Box piece)
    {
        int size = nodes.Length / dimension;
        int count = dimension switch { 1 => size, 2 => size * size, _ => size * size * size };
        for (int axis = 0, run = 1; axis < dimension; axis++, run *= size)
        {
            Span<double> x = Coordinates(axis, count);
            for (int i = 0; i < size; i++)
                x.Slice(i * run, run).Fill(nodes[axis * size + i]);
            for (int filled = run * size; filled < count; filled *= 2)
                x[..filled].CopyTo(x[filled..]);
        }

        return Evaluate(count, piece);
    }

    /// <summary>Bounds on the field strictly inside a box, or null if it has none to give.</summary>
    public Interval? Enclose(ReadOnlySpan<Interval> sides)
    {
        Deadline.Check();
        Span<Interval> inside = stackalloc Interval[dimension];
        for (int axis = 0; axis < dimension; axis++)
            inside[axis] = sides[axis].Inside();
        Interval? bounds = field.Enclose(inside);
        bool isInvalid = bounds is { Length: < 0 or double.NaN };
        return isInvalid ? new Interval(double.NegativeInfinity, double.PositiveInfinity) : bounds;
    }

    private void Evaluate(int start, int count)
    {
        Deadline.Check();
        Evaluations += count;
        field.Evaluate(
            coordinates[0].AsSpan(start, count), coordinates[1].AsSpan(start, count), coordinates[2].AsSpan(start, count),
            values.AsSpan(start, count));
    }

    /// <summary>Moves a point towards the middle of the piece, in growing steps, until its value is finite.</summary>
    private void StepAround(int index, Box piece)
    {
        Point origin = PointAt(index);
        string fault = double.IsNaN(values[index]) ? "not a number" : "infinite";
        for (double step = Boxes.Epsilon; step < WidestFlaw; step *= StepGrowth)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                double distance = Math.Max(step * piece[axis].Length, 4 * Boxes.Epsilon * Math.Abs(origin[axis]));
                distance *= Sidestep[axis];
                coordinates[axis][index] = origin[axis] + Math.CopySign(distance, piece[axis].Middle() - origin[axis]);
            }

            Evaluate(index, 1);
            if (double.IsFinite(values[index]))
                return;
        }

        // The middle of a piece is the plainer example of a point.
        Point centre = piece.Sides.Centre();
        if ((field.WhyUndefined(centre[..dimension]) ?? field.WhyUndefined(origin[..dimension])) is string cause)
            throw new ProblemException($"{cause}, where {name} needs it");
        IEnumerable<string> place = Enumerable.Range(0, dimension)
            .Select(axis => Math.Abs(origin[axis]) < ShownAsZero * piece[axis].Length ? 0 : origin[axis])
            .Select(x => x.ToString("G10", CultureInfo.InvariantCulture));
        throw new ProblemException($"{name} is {fault} at ({string.Join(", ", place)})");
    }
}
