namespace Frames;

/// <summary>
/// In a narrow gap at a repeated knot, splines are one polynomial until the gap's own knots are born. No residual then shows
/// the part of a load that such a polynomial cannot balance.
/// </summary>
internal sealed unsafe class NarrowGaps(Tiling tiling, int formOrder)
{
    /// <summary>The projection that takes what it can balance out of the modes along an axis.</summary>
    private readonly Band unbalanced = BeyondDegree(tiling, Math.Max(formOrder, tiling.Reference.Order - 2 * formOrder));

    /// <summary>The squared norm in H⁻ᵗ of that part of a tile's load.</summary>
    public double Hidden(in TileLoad load, Tile tile)
    {
        if (tile.Level >= tile.Root.LongestDelay || tiling.RepeatedKnots.Length == 0)
            return 0;
        double* moments = stackalloc double[TileEntry.Most], rest = stackalloc double[TileEntry.Most];
        load.Write(tiling, moments);
        ReferenceTile reference = tiling.Reference;
        double sum = 0;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (tile.Level >= tile.Root.Delays[axis])
                continue;
            tiling.Kernels.Along(axis, unbalanced.Rows(tiling.Matrices.Pointer), moments, rest, add: false);
            double scale = Math.Pow(tile.Width(axis), 2 * formOrder) / tile.Volume;
            for (int entry = 0; entry < tiling.TileSize; entry++)
            {
                int mode = TileEntry.Slot(entry, axis);
                if (mode >= formOrder && mode < reference.Modes)
                    sum += scale * rest[entry] * rest[entry] / reference.Gram[^1][9 * mode];
            }
        }

        return sum;
    }

    private static Band BeyondDegree(Tiling tiling, int degree)
    {
        double[] legendre = new double[64], matrix = new double[64];
        tiling.Reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), new Interval(0, 1), 1, (0, 0), legendre);
        for (int i = 0; i < 64; i++)
        {
            (int row, int column) = Math.DivRem(i, 8);
            double ofPolynomials = Enumerable.Range(0, degree).Sum(k => legendre[8 * k + row] * legendre[8 * k + column]);
            matrix[i] = (row == column ? 1 : 0) - ofPolynomials;
        }

        return new Band(tiling.Matrices.Add(matrix));
    }
}
