using Frames.Approximation;
using MathNet.Numerics.Integration;

namespace Frames.Problems;

/// <summary>The integral, from a box's lower end, of a field that varies along one axis only.</summary>
internal sealed class Antiderivative : Field
{
    /// <summary>The relative error to approximate the field to, and the cells that this may take.</summary>
    private const double Accuracy = 1e-13;
    private const int MostCells = 2000;

    /// <summary>Exact for a cell's polynomial.</summary>
    private static readonly GaussLegendreRule Gauss = new(0, 1, Legendre.Count / 2);

    private readonly int axis;
    private readonly PolynomialCell[] cells;
    private readonly double[] starts, before;

    /// <exception cref="ProblemException">The field is not a number somewhere.</exception>
    public Antiderivative(Field rate, Box box, int axis, string name)
    {
        this.axis = axis;
        var approximation = new PiecewisePolynomial(rate, [box], norm: 0, name);
        approximation.Refine(Accuracy * Math.Sqrt(approximation.SquaredNorm), MostCells);
        cells = [.. approximation.Cells
            .Where(cell => cell.Sides[1 - axis].Lower == box[1 - axis].Lower)
            .OrderBy(cell => cell.Sides[axis].Lower)];
        starts = Array.ConvertAll(cells, cell => cell.Sides[axis].Lower);
        before = new double[cells.Length];
        foreach ((int i, PolynomialCell cell) in cells.Index())
        {
            before[i] = Total;
            Total += cell.Mean * cell.Sides[axis].Length;
            Size += Math.Sqrt(cell.MeanSquare) * cell.Sides[axis].Length;
        }
    }

    /// <summary>Its value at the upper end.</summary>
    public double Total { get; }

    /// <summary>A bound on the integral of the field's size.</summary>
    public double Size { get; }

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        ReadOnlySpan<double> along = axis == 0 ? x : y;
        for (int i = 0; i < values.Length; i++)
        {
            int found = Array.BinarySearch(starts, along[i]), cell = Math.Max(0, found < 0 ? ~found - 1 : found);
            double length = cells[cell].Sides[axis].Clamp(along[i]) - starts[cell];
            Point point = cells[cell].Sides.Centre();
            values[i] = before[cell];
            for (int q = 0; q < Gauss.Order; q++)
            {
                point[axis] = starts[cell] + length * Gauss.GetAbscissa(q);
                values[i] += length * Gauss.GetWeight(q) * cells[cell].Evaluate(point);
            }
        }
    }
}
