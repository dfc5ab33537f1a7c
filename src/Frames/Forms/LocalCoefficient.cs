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

    /// <summary>
    /// Under a weight that rises from zero, a polynomial of degree 7 keeps about this share of the energy that it has at the top.
    /// </summary>
    private const double LeastOfRamp = 1.0 / 8;

    public bool ByCell { get; init; }

    /// <summary>
    /// For a diffusion, how many times lower it falls in a thin layer than anywhere that the tile's cells can tell.
    /// Such a layer bars the flux, and counts that much more than its share of the mean square.
    /// </summary>
    public double HiddenContrast { get; init; } = 1;

    /// <summary>Whether the field has needed cells that are far narrower than the tile.</summary>
    public bool HasFineFeatures { get; init; }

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

    /// <summary>Its product with the function that rises linearly along x between two values, which are not negative.</summary>
    public LocalCoefficient TimesRamp(Interval ramp)
    {
        if (Values is [0] && Error == default)
            return this;
        int count = Terms[0];
        PerAxis<int> terms = Terms;
        terms[0] = ByCell || ramp.Length == 0 ? count : Math.Min(count + 1, Legendre.Count);
        var product = new double[Values.Length / count * terms[0]];
        double lost = ByCell ? MeanSquare * Math.Pow(ramp.Length / count, 2) / 12 : 0;
        for (int row = 0; row < Values.Length / count; row++)
            lost += Multiply(Values.AsSpan(row * count, count), ramp, product.AsSpan(row * terms[0], terms[0]));

        double least = Least * (Least < 0 ? ramp.Upper : Math.Max(ramp.Lower, LeastOfRamp * ramp.Upper));
        return new LocalCoefficient(product, terms, least, ramp.Upper * ramp.Upper * Error + new DataError(lost, 0))
        {
            ByCell = ByCell,
            HiddenContrast = HiddenContrast,
        };
    }

    /// <summary>Its values, laid out as a tile.</summary>
    public double[] ToTile(int size)
    {
        var tile = new double[size];
        TileEntry.Unpack(Values, Terms, tile);
        return tile;
    }

    /// <summary>
    /// One row along x, by (x − ½) Lₖ = βₖ₊₁ Lₖ₊₁ + βₖ Lₖ₋₁ with βₖ = k/(2√(4k² − 1)). Returns the square that finds no room.
    /// </summary>
    private double Multiply(ReadOnlySpan<double> row, Interval ramp, Span<double> product)
    {
        double lost = 0;
        for (int k = 0; k < row.Length; k++)
            product[k] = row[k] * (ramp.Lower + ramp.Length * (ByCell ? (k + 0.5) / row.Length : 0.5));
        for (int k = 1; k <= row.Length && !ByCell; k++)
        {
            double beta = ramp.Length * k / (2 * Math.Sqrt(4 * k * k - 1));
            if (k < product.Length)
                product[k] += beta * row[k - 1];
            else
                lost = Math.Pow(beta * row[k - 1], 2);
            if (k < row.Length)
                product[k - 1] += beta * row[k];
        }

        return lost;
    }
}
