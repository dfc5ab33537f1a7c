namespace Frames;

/// <summary>
/// ∫ g ∂v for a piecewise polynomial g, as −∫ ∂g v on each cell plus g v on its two ends. Each end belongs to one tile, and
/// none to a wall, where v vanishes. A gradient in the force then cancels within every leaf. Otherwise it would cancel only
/// in the sums over leaves, whose round-off lies outside the range of the singular stiffness matrix.
/// </summary>
internal sealed class ByParts(Tiling tiling)
{
    private readonly Dictionary<(Interval Side, bool IsThin, bool Lower, bool Upper), int> matrices = [];

    /// <summary>A thinner cell keeps ∫ g ∂v as it stands: its slope is steep, and its place in a tile is rounded.</summary>
    private readonly double thin = 1e-4 * tiling.Width;

    /// <summary>Whether a cell adds to a tile that it may only touch.</summary>
    public bool Reaches(Tile tile, int axis, Interval cell) => cell.Length >= thin && cell.Intersect(tile.Side(axis)).Length >= 0;

    /// <summary>
    /// The number of the matrix that takes a cell's Legendre polynomials to the moments on a tile, in the tile's units.
    /// </summary>
    public int Matrix(Tile tile, int axis, Interval cell)
    {
        Interval own = tile.Side(axis), side = tile.ToLocal(axis, cell);
        bool Owns(double end) => end == own.Upper ? IsSeam(end) : end >= own.Lower && end < own.Upper && !IsWall(end);
        bool IsSeam(double end) => end == tile.Root.Box[axis].Upper && tile.Root.HasSeamAt(new Side(axis, Upper: true));
        bool IsWall(double end) => end == tile.Root.Box[axis].Lower && tile.Root.EndsAt(new Side(axis, Upper: false));

        bool isThin = cell.Length < thin;
        (Interval, bool, bool Lower, bool Upper) key = (side, isThin, !isThin && Owns(cell.Lower), !isThin && Owns(cell.Upper));
        if (matrices.TryGetValue(key, out int known))
            return known;

        Span<double> matrix = stackalloc double[64];
        tiling.Reference.Integrate(Polynomials, side, 1, isThin ? (0, 1) : (1, 0), matrix);
        if (key.Lower)
            AddEnd(matrix, 0, side.Lower);
        if (key.Upper)
            AddEnd(matrix, 1, side.Upper);
        return matrices[key] = tiling.Matrices.Add(matrix);
    }

    /// <summary>The Legendre polynomials, or minus their slopes.</summary>
    private static void Polynomials(double x, int derivative, Span<double> values)
    {
        Legendre.Evaluate(x, values);
        for (int k = Legendre.Count - 1; k >= 0 && derivative == 1; k--)
        {
            values[k] = 0;
            for (int j = k - 1; j >= 0; j -= 2)
                values[k] -= 2 * Math.Sqrt((2 * k + 1) * (2 * j + 1)) * values[j];
        }
    }

    private void AddEnd(Span<double> matrix, int end, double local)
    {
        Span<double> polynomials = stackalloc double[8], modes = stackalloc double[8];
        Legendre.Evaluate(end, polynomials);
        tiling.Reference.Evaluate(Math.Clamp(local, 0, 1), 0, modes);
        for (int i = 0; i < 64; i++)
            matrix[i] += (2 * end - 1) * polynomials[i / 8] * modes[i % 8];
    }
}
