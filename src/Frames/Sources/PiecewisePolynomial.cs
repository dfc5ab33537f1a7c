using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>An adaptive piecewise polynomial approximation of a field, with an estimate of its error.</summary>
internal sealed class PiecewisePolynomial
{
    private const int Nodes = 12;
    private static readonly GaussLegendreRule Rule = new(0, 1, Nodes);
    private readonly PriorityQueue<PolynomialCell, double> leaves = new();
    private readonly Field field;
    private readonly int norm;
    private readonly string name;

    public PiecewisePolynomial(Field field, IReadOnlyList<Box> pieces, int norm, string name)
    {
        (this.field, this.norm, this.name) = (field, norm, name);
        Roots = [.. pieces.Select(piece => Project(piece.Sides.ToArray()))];
    }

    public IReadOnlyList<PolynomialCell> Roots { get; }

    public double Error => Math.Sqrt(leaves.UnorderedItems.Sum(leaf => -leaf.Priority));

    public double SquaredNorm => leaves.UnorderedItems.Sum(leaf => Volume(leaf.Element.Sides) * leaf.Element.Coefficients.Sum(c => c * c));

    public int Leaves => leaves.Count;

    public int Version { get; private set; }

    public void Refine(double target, int maxLeaves, Func<bool> stop)
    {
        while (Error > target && Leaves < maxLeaves && !stop())
        {
            for (int n = 1 + Leaves / 16; n > 0; n--)
            {
                leaves.TryDequeue(out PolynomialCell? cell, out double priority);
                cell!.Children = [.. Enumerable.Range(0, 1 << cell.Sides.Length).Select(child => Project([.. cell.Sides.Select((side, axis) => Half(side, (child >> axis) & 1))]))];
                cell.Detail = -priority;
                Version++;
            }
        }
    }

    private static Interval Half(Interval side, int half) =>
        half == 0 ? new(side.Lower, side.Lower + side.Length / 2) : new(side.Lower + side.Length / 2, side.Upper);

    private static double Volume(Interval[] sides) => sides.Aggregate(1.0, (volume, side) => volume * side.Length);

    private PolynomialCell Project(Interval[] sides)
    {
        int count = (int)Math.Pow(Nodes, sides.Length);
        double[][] points = [new double[count], new double[count], new double[count]];
        for (int axis = 0, stride = 1; axis < sides.Length; axis++, stride *= Nodes)
        {
            for (int i = 0; i < count; i++)
                points[axis][i] = sides[axis].Lower + sides[axis].Length * Rule.GetAbscissa(i / stride % Nodes);
        }

        double[] values = new double[count], legendre = new double[Nodes];
        field.Evaluate(points[0], points[1], points[2], values);
        if (!values.All(double.IsFinite))
            throw new ProblemException($"{name} is not a number in {new Box(sides)}");
        for (int axis = 0; axis < sides.Length; axis++)
        {
            double[] next = new double[count];
            for (int i = 0; i < count; i++)
            {
                Legendre.Evaluate(Rule.GetAbscissa(i % Nodes), legendre);
                for (int k = 0; k < Nodes; k++)
                    next[i / Nodes + k * (count / Nodes)] += Rule.GetWeight(i % Nodes) * legendre[k] * values[i];
            }

            values = next;
        }

        double[] coefficients = new double[1 << (3 * sides.Length)];
        double residual = 0, noise = 1e-14 * values.Max(Math.Abs);
        for (int n = 0; n < count; n++)
        {
            (int i, int j, int k) = (n % Nodes, n / Nodes % Nodes, n / Nodes / Nodes);
            if (Math.Abs(values[n]) <= noise)
                continue;
            if ((i | j | k) < Legendre.Count)
                coefficients[i + 8 * j + 64 * k] = values[n];
            else
                residual += values[n] * values[n];
        }

        var cell = new PolynomialCell(sides) { Coefficients = noise == 0 ? [] : coefficients };
        leaves.Enqueue(cell, -residual * Volume(sides) * Math.Pow(sides.Max(side => side.Length) / 16, 2 * norm));
        return cell;
    }
}
