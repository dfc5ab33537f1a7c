namespace Frames.Problems;

/// <summary>Chooses the cells of a piece: as few as let straight lines between their corners follow a quantity.</summary>
internal sealed class Subdivision
{
    /// <summary>The steps along each axis at which a piece's curvature is measured.</summary>
    private const int Probes = 8, ProbesIn1D = 32;

    /// <summary>A range below this share of the values is round-off.</summary>
    private const double RoundOff = 1e-9;

    /// <summary>The budget of cells, beyond one for each piece.</summary>
    private const int FewestCells = 200_000, CellsPerCoefficient = 8, MostCells = 2_000_000;

    /// <summary>The heap that a cell needs while it is sampled and written, with room for the solution beside it.</summary>
    private const int BytesPerCell = 1000;

    // Along each axis, the error of linear interpolation were the piece one cell: an eighth of the second derivative.
    private readonly PerAxis<double> sag;
    private readonly Interval range = new(double.PositiveInfinity, double.NegativeInfinity);
    private readonly Piece piece;

    private Subdivision(Piece piece, Quantity quantity, double[][] probes)
    {
        this.piece = piece;
        int steps = probes[0].Length - 1;
        foreach (double[] u in quantity.Components.Select(component => component.On(piece, probes)))
        {
            range = range.Hull(new Interval(u.Min(), u.Max()));
            for (int axis = 0, stride = 1; axis < piece.Dimension; axis++, stride *= steps + 1)
            {
                double bend = 0;
                for (int start = 0; start < u.Length; start += stride * (steps + 1))
                {
                    for (int i = start + stride; i < start + stride * steps; i++)
                        bend = double.MaxNative(bend, Math.Abs(u[i - stride] - 2 * u[i] + u[i + stride]));
                }

                sag[axis] = Math.Max(sag[axis], bend * steps * steps / 8);
            }
        }
    }

    /// <summary>The pieces of a solution, each with its number of cells along each axis.</summary>
    public static IEnumerable<(Piece Piece, PerAxis<int> Cells)> Of(Expansion function, Quantity quantity, long coefficients)
    {
        int dimension = function.Tiling.Dimension;
        double[][] probes = [.. Enumerable.Repeat(Fractions(dimension == 1 ? ProbesIn1D : Probes), dimension)];
        Subdivision[] parts = [.. Overlay.Pieces(function)
            .Where(piece => !piece.IsSliver)
            .Select(piece => new Subdivision(piece, quantity, probes))];

        // The round-off on a constant is not worth following.
        Interval range = parts.Select(part => part.range).Aggregate((a, b) => a.Hull(b));
        double allowed = Accuracy(dimension) * Math.Max(range.Length, RoundOff * Math.Abs(range.Upper));

        // Far more cells than coefficients would only trace the wiggles of a rough solution, so the accuracy gives way.
        long affordable = Math.Min(MostCells, HeapLimit.Bytes / BytesPerCell);
        long budget = parts.Length + Math.Min(FewestCells + CellsPerCoefficient * coefficients, affordable);
        while (parts.Select(part => part.Cells(allowed)).Sum(cells => (long)cells[0] * cells[1] * cells[2]) > budget)
            allowed *= 2;
        return parts.Select(part => (part.piece, part.Cells(allowed)));
    }

    public static double[] Fractions(int cells) => [.. Enumerable.Range(0, cells + 1).Select(i => (double)i / cells)];

    /// <summary>The error of interpolation aimed at, as a share of the quantity's range. A colour scale has 256 steps.</summary>
    private static double Accuracy(int dimension) => dimension switch { 1 => 1e-4, 2 => 1e-3, _ => 4e-3 };

    /// <summary>Halves the worst axis until the error is allowed. Powers of two let neighbours share their points.</summary>
    private PerAxis<int> Cells(double allowed)
    {
        PerAxis<int> cells = default;
        cells[..].Fill(1);
        for (PerAxis<double> error = sag; error[0] + error[1] + error[2] > allowed;)
        {
            int axis = error[0] >= Math.Max(error[1], error[2]) ? 0 : error[1] >= error[2] ? 1 : 2;
            cells[axis] *= 2;
            error[axis] /= 4;
        }

        return cells;
    }
}
