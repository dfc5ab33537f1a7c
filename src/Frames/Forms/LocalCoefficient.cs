namespace Frames;

/// <summary>A coefficient on one tile: a polynomial of degree 7, or a value for each cell.</summary>
/// <param name="Values">Its Legendre coefficients, or if <see cref="ByCell"/> the cells' values; packed, x fastest.</param>
/// <param name="Terms">How many of those there are along each axis.</param>
/// <param name="Least">About its least value.</param>
/// <param name="Error">The mean squares of its distances from the field.</param>
internal sealed record LocalCoefficient(double[] Values, PerAxis<int> Terms, double Least, DataError Error)
{
    /// <summary>The largest value of the Legendre polynomial of each degree.</summary>
    private static readonly double[] Peaks = [.. Enumerable.Range(0, 8).Select(degree => Math.Sqrt(2 * degree + 1))];

    public bool ByCell { get; init; }

    /// <summary>
    /// For a diffusion, how many times lower it falls in a thin layer than anywhere that the tile's cells can tell.
    /// Such a layer bars the flux, and counts that much more than its share of the mean square.
    /// </summary>
    public double HiddenContrast { get; init; } = 1;

    /// <summary>The smallest known cell of the piecewise polynomial that holds the whole tile, and so its children too.</summary>
    public PolynomialCell? Host { get; init; }

    /// <summary>The axes along which the projection varies, a bit each.</summary>
    public int VaryingAxes { get; } = (Terms[0] > 1 ? 1 : 0) | (Terms[1] > 1 ? 2 : 0) | (Terms[2] > 1 ? 4 : 0);

    /// <summary>Those axes if the tile is too coarse for it, and else none.</summary>
    public int RoughAxes => Error.Oscillation > 0 ? VaryingAxes : 0;

    public bool IsExactConstant => Values.Length == 1 && Error == default;

    public double Mean => ByCell ? Values.Average() : Values[0];

    public double MeanSquare => VectorMath.Dot(Values, Values) / (ByCell ? Values.Length : 1);

    /// <summary>A bound on a polynomial's distance from its mean.</summary>
    public double Variation
    {
        get
        {
            if (ByCell)
                return double.PositiveInfinity;
            double sum = 0;
            for (int k = 0, next = 0; k < Terms[2]; k++)
            {
                for (int j = 0; j < Terms[1]; j++)
                {
                    for (int i = 0; i < Terms[0]; i++, next++)
                        sum += next == 0 ? 0 : Peaks[i] * Peaks[j] * Peaks[k] * Math.Abs(Values[next]);
                }
            }

            return sum;
        }
    }

    public static LocalCoefficient Constant(double value) => new([value], TileEntry.Extent([], 0), value, default);

    /// <summary>Its values, laid out as a tile.</summary>
    public double[] ToTile(int size)
    {
        var tile = new double[size];
        TileEntry.Unpack(Values, Terms, tile);
        return tile;
    }
}
