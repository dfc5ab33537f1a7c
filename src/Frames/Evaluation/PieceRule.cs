using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>A product Gauss rule between the knots of a piece. An axis that the domain lacks has one point.</summary>
internal sealed class PieceRule
{
    /// <param name="piece">The piece.</param>
    /// <param name="rule">The rule on [0, 1].</param>
    /// <param name="onSide">If given, the rule is for that side of the piece.</param>
    public PieceRule(Piece piece, GaussLegendreRule rule, Side? onSide = null)
    {
        double[] nodes = rule.Abscissas, weights = rule.Weights;
        for (int axis = 0; axis < piece.Dimension; axis++)
        {
            if (onSide is (int normal, bool isUpper) && normal == axis)
            {
                Fractions[axis][0] = isUpper ? 1 : 0;
                Coordinates[axis][0] = isUpper ? piece[axis].Upper : piece[axis].Lower;
                continue;
            }

            double[] knots = piece.Knots(axis);
            double length = piece.Length(axis);
            Interval side = piece[axis];
            int count = (knots.Length - 1) * nodes.Length;
            Fractions[axis] = new double[count];
            Coordinates[axis] = new double[count];
            Weights[axis] = new double[count];
            for (int i = 0; i < count; i++)
            {
                (int cell, int node) = Math.DivRem(i, nodes.Length);
                Fractions[axis][i] = knots[cell] + nodes[node] * (knots[cell + 1] - knots[cell]);
                Coordinates[axis][i] = side.Lower + Fractions[axis][i] * side.Length;
                Weights[axis][i] = weights[node] * (knots[cell + 1] - knots[cell]) * length;
            }
        }

        for (int i = 0; i < Weights[0].Length; i++)
            Weights[0][i] *= piece.Measure.At(Coordinates[0][i]);
    }

    public double[][] Fractions { get; } = [[0], [0], [0]];

    public double[][] Coordinates { get; } = [[0], [0], [0]];

    public double[][] Weights { get; } = [[1], [1], [1]];

    public int Count => Weights[0].Length * Weights[1].Length * Weights[2].Length;

    /// <summary>Writes the coordinates of all points, x fastest.</summary>
    public void Points(Span<double> x, Span<double> y, Span<double> z)
    {
        for (int row = 0, length = Weights[0].Length; row < Count / length; row++)
        {
            Coordinates[0].CopyTo(x[(row * length)..]);
            y.Slice(row * length, length).Fill(Coordinates[1][row % Weights[1].Length]);
            z.Slice(row * length, length).Fill(Coordinates[2][row / Weights[1].Length]);
        }
    }

    /// <summary>The integral of a function with these values at the points.</summary>
    public double Integrate(ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int row = 0, length = Weights[0].Length; row < Count / length; row++)
        {
            (int k, int j) = Math.DivRem(row, Weights[1].Length);
            sum += Weights[2][k] * Weights[1][j] * VectorMath.Dot(values.Slice(row * length, length), Weights[0]);
        }

        return sum;
    }
}
