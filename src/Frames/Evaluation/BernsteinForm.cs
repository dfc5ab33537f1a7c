using System.Numerics.Tensors;

namespace Frames;

/// <summary>A function on a piece, as a constant plus a polynomial in Bernstein form on each cell between its knots.</summary>
/// <param name="piece">The piece.</param>
/// <param name="knots">Fractions of its three sides. A single one makes the form flat along that axis.</param>
/// <param name="degree">The degree along the other axes.</param>
/// <param name="offset">The constant.</param>
/// <param name="coefficients">Those of all cells, x fastest. Neighbours share the ones on their common side.</param>
internal sealed class BernsteinForm(Piece piece, double[][] knots, int degree, double offset, double[] coefficients)
{
    /// <summary>The values lie between the least and the greatest coefficient.</summary>
    public Interval Bounds =>
        (offset + TensorPrimitives.Min<double>(coefficients), offset + TensorPrimitives.Max<double>(coefficients));

    /// <summary>The point at some fractions of the piece's sides.</summary>
    public double[] Place(PerAxis<double> fractions) =>
        [.. Enumerable.Range(0, piece.Dimension).Select(axis => piece.Coordinate(axis, fractions[axis]))];

    /// <summary>The cells on which sign · u may reach a floor, x slowest.</summary>
    public IEnumerable<BernsteinCell> Cells(int sign, double floor) =>
        from i in CellsAlong(0)
        from j in CellsAlong(1)
        from k in CellsAlong(2)
        let cell = Cell(sign, [i, j, k])
        where cell.Ceiling >= floor
        select cell;

    private IEnumerable<int> CellsAlong(int axis) => Enumerable.Range(0, Math.Max(1, knots[axis].Length - 1));

    private BernsteinCell Cell(int sign, ReadOnlySpan<int> index)
    {
        PerAxis<Interval> sides = default;
        PerAxis<int> counts = default, strides = default;
        int first = 0;
        for (int axis = 0, stride = 1; axis < 3; axis++)
        {
            bool isFlat = knots[axis].Length == 1;
            sides[axis] = (knots[axis][index[axis]], knots[axis][isFlat ? 0 : index[axis] + 1]);
            counts[axis] = isFlat ? 1 : degree + 1;
            strides[axis] = stride;
            first += index[axis] * degree * stride;
            stride *= (knots[axis].Length - 1) * degree + 1;
        }

        var own = new double[counts[0] * counts[1] * counts[2]];
        for (int row = 0; row < counts[1] * counts[2]; row++)
        {
            int start = first + row % counts[1] * strides[1] + row / counts[1] * strides[2];
            for (int i = 0; i < counts[0]; i++)
                own[row * counts[0] + i] = sign * coefficients[start + i];
        }

        return new BernsteinCell(sides, counts, sign * offset, own);
    }
}
