using Frames.Wavelets;
using MathNet.Numerics.Integration;

namespace Frames.Tests.Core;

/// <summary>
/// A frame element as plain B-splines in physical coordinates: the slow oracle, which knows nothing of tiles or modes.
/// </summary>
internal sealed class PlainElement
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 8);

    private readonly (double[] Knots, double[] Weights)[] factors;
    private readonly int energyOrder;
    private readonly double scale = 1;

    public PlainElement(SplineElements frame, Block block, int entry)
    {
        energyOrder = frame.Problem.Form.Order;
        factors = [.. Enumerable.Range(0, frame.Tiling.Dimension).Select(axis =>
        {
            AxisLevel level = block.Patch.Grids[axis].Level(block.Level);
            long slot = 8 * block.Axes[axis].Index + TileEntry.Slot(entry, axis);
            AxisFunction function = frame.Family.Function(block.Level, level.Cells, slot).Value;
            double[] knots = [.. Enumerable.Range(1 - frame.Family.Order, function.Filter.Taps.Length + frame.Family.Order)
                .Select(k => Math.Clamp(function.Step * (function.Filter.First + k), 0, level.Cells))
                .Select(knot => level.Coordinate(level.LineOfKnot(knot)))];
            return (knots, frame.Family.Weights(function, knots));
        })];
        scale = 1 / Math.Sqrt(Energy(this));
    }

    public static IEnumerable<(PlainElement Element, double Value)> Of(SplineElements frame, FrameVector vector) =>
        Entries(vector.Set).Select(at =>
            (new PlainElement(frame, vector.Set.Blocks[at.Block], at.Entry), vector[at.Block][at.Entry]));

    public static List<(int Block, int Entry)> Entries(IndexSet set)
    {
        var entries = new List<(int, int)>();
        for (int block = 0; block < set.Blocks.Length; block++)
        {
            foreach (int entry in set.Masks[block].Entries)
                entries.Add((block, entry));
        }

        return entries;
    }

    public double ValueAt(double[] point) => point.Select((x, axis) => Factor(axis, x, 0)).Aggregate(scale, (a, b) => a * b);

    public double Energy(PlainElement other)
    {
        static bool AreApart(double[] a, double[] b) => a[^1] <= b[0] || b[^1] <= a[0];
        if (factors.Zip(other.factors).Any(pair => AreApart(pair.First.Knots, pair.Second.Knots)))
            return 0;

        // ∇u·∇v is a sum over the axes, and D²u : D²v one over their pairs.
        int[] axes = [.. Enumerable.Range(0, factors.Length)];
        IEnumerable<int[]> terms = energyOrder == 1
            ? axes.Select(i => new[] { i })
            : from i in axes from j in axes select new[] { i, j };
        double Along(int axis, int order) => Integrate(
            [.. factors[axis].Knots, .. other.factors[axis].Knots], x => Factor(axis, x, order) * other.Factor(axis, x, order));
        double Product(int[] term) => axes.Aggregate(1.0, (product, axis) => product * Along(axis, term.Count(axis)));
        return scale * other.scale * terms.Sum(Product);
    }

    /// <summary>The integral against a product of functions of one variable each, which are smooth but for one break.</summary>
    public double Load(Func<int, double, double> factor, double breakpoint) => factors
        .Select((own, axis) => Integrate([.. own.Knots, breakpoint], x => Factor(axis, x, 0) * factor(axis, x)))
        .Aggregate(scale, (a, b) => a * b);

    private static double Integrate(double[] knots, Func<double, double> f)
    {
        double[] lines = [.. knots.Distinct().Order()];
        return lines
            .Zip(lines.Skip(1), (a, b) => (b - a) * Rule.Abscissas.Zip(Rule.Weights, (t, w) => w * f(a + (b - a) * t)).Sum())
            .Sum();
    }

    private double Factor(int axis, double x, int derivative)
    {
        (double[] knots, double[] weights) = factors[axis];
        double sum = 0;
        for (int r = 0; r < weights.Length; r++)
            sum += weights[r] * BSpline.Value(knots.AsSpan(r, knots.Length - weights.Length + 1), x, derivative);
        return sum;
    }
}
