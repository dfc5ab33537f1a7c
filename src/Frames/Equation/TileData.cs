using Frames.Approximation;
using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>A datum on one tile.</summary>
/// <param name="Values">Its Legendre coefficients; or if <paramref name="ByCell"/>, a value for each cell.</param>
/// <param name="Terms">How many of those count along each axis.</param>
/// <param name="ByCell">Whether it is constant on each cell.</param>
/// <param name="Deviation">The mean square of the piecewise polynomial's distance from it.</param>
/// <param name="Doubt">The mean square of the field's distance from the piecewise polynomial.</param>
/// <param name="Least">About its least value.</param>
internal sealed record LocalDatum(double[] Values, PerAxis<int> Terms, bool ByCell, double Deviation, double Doubt, double Least)
{
    /// <summary>
    /// For the diffusion, how many times lower it falls in a thin layer than anywhere that the tile's cells can tell.
    /// Such a layer bars the flux, and counts that much more than its share of the mean square.
    /// </summary>
    public double HiddenContrast { get; init; } = 1;

    public double Mean => ByCell ? Values.Sum() / (Terms[0] * Terms[1] * Terms[2]) : Values[0];

    public double MeanSquare => VectorMath.Dot(Values, Values) / (ByCell ? Terms[0] * Terms[1] * Terms[2] : 1);

    /// <summary>The same, for a datum known to be constant along an axis.</summary>
    public LocalDatum Flat(int axis)
    {
        PerAxis<int> terms = Terms;
        terms[axis] = 1;
        return this with { Terms = terms };
    }
}

/// <summary>Projects data on the polynomials of degree 7 of any tile, and remembers the results.</summary>
internal sealed unsafe class TileData(Frame frame)
{
    private static readonly GaussLegendreRule Rule = new(0, 1, Legendre.Count);
    private static readonly Interval Unit = new(0, 1);

    private readonly TileKernels kernels = TileKernels.Create(frame.Dimension);
    private readonly Dictionary<Interval, int> restrictions = [];
    private readonly Dictionary<Datum, (int Version, Dictionary<int, LocalDatum> ByTile)> known = [];
    private readonly Dictionary<(Datum, Root), PolynomialCell[]> pieces = [];
    private readonly int chebyshevValues = frame.Matrices.Add(ChebyshevValues());

    /// <param name="datum">The datum.</param>
    /// <param name="tile">The tile.</param>
    /// <param name="keepSign">Whether a positive datum must stay so, which its projection does not across a jump.</param>
    public LocalDatum On(Datum datum, Tile tile, bool keepSign = false)
    {
        if (!known.TryGetValue(datum, out (int Version, Dictionary<int, LocalDatum> ByTile) cache)
            || cache.Version != datum.Approximation.Version)
        {
            known[datum] = cache = (datum.Approximation.Version, []);
        }
        if (cache.ByTile.TryGetValue(tile.Id, out LocalDatum? local))
            return local;

        // An exact constant is the same on every part of a tile.
        LocalDatum? above = tile.Parent is Tile parent ? cache.ByTile.GetValueOrDefault(parent.Id) : null;
        local = above is { Deviation: 0, Doubt: 0, Terms: var terms } && terms[0] * terms[1] * terms[2] == 1
            ? above
            : Project(datum, tile, keepSign && datum.Least >= 0);
        return cache.ByTile[tile.Id] = local;
    }

    /// <summary>A field at the centres of a tile's cells, laid out as a tile.</summary>
    public double[] AtCells(Field field, Tile tile)
    {
        int n = frame.Reference.Cells, count = (int)Math.Pow(n, frame.Dimension);
        double[][] points = [new double[count], new double[count], new double[count]];
        var entries = new int[count];
        for (int axis = 0, stride = 1; axis < frame.Dimension; axis++, stride *= n)
        {
            Interval side = tile.Side(axis);
            for (int i = 0; i < count; i++)
            {
                int cell = i / stride % n;
                points[axis][i] = side.Lower + side.Length * (cell + 0.5) / n;
                entries[i] += cell << 3 * axis;
            }
        }

        (double[] samples, double[] values) = (new double[count], new double[kernels.Size]);
        field.Evaluate(points[0], points[1], points[2], samples);
        for (int i = 0; i < count; i++)
            values[entries[i]] = double.IsFinite(samples[i]) ? samples[i] : 0;
        return values;
    }

    private static double[] ChebyshevValues()
    {
        Span<double> values = stackalloc double[8];
        var matrix = new double[64];
        for (int point = 0; point < 8; point++)
        {
            Legendre.Evaluate((1 - Math.Cos(Math.PI * point / 7)) / 2, values);
            for (int degree = 0; degree < 8; degree++)
                matrix[8 * degree + point] = values[degree];
        }

        return matrix;
    }

    private LocalDatum Project(Datum datum, Tile tile, bool keepSign)
    {
        var parts = new List<(double[] Polynomial, Link ToPart, double Share)>();
        double doubt = 0, deviation = 0, lowest = double.PositiveInfinity;
        if (!pieces.TryGetValue((datum, tile.Root), out PolynomialCell[]? near))
            pieces.Add((datum, tile.Root), near = datum.Approximation.RootsOver(tile.Root.Box));
        foreach (PolynomialCell root in near)
            Collect(root, tile, parts, ref doubt, ref lowest);

        double[] values = parts is [{ Share: 1 } whole] ? whole.Polynomial : new double[kernels.Size];
        if (parts is not [{ Share: 1 }])
        {
            foreach ((double[] polynomial, Link toPart, double share) in parts)
                Apply(toPart, Array.ConvertAll(polynomial, value => share * value), values, transposed: true);
            foreach ((double[] polynomial, Link toPart, double share) in parts)
            {
                double[] difference = Apply(toPart, values, Array.ConvertAll(polynomial, value => -value));
                deviation += share * VectorMath.Dot(difference, difference);
            }
        }

        lowest = Math.Max(lowest, datum.Least);

        double contrast = 1;
        if (datum == frame.Pde!.Diffusion && lowest < values[0] / 2)
        {
            // The flux can pass around a region that the tile clips, but not around a plane that the grid does not follow.
            // At a high contrast, smooth splines spread the kink there over the tile, however thin a slice it cuts off.
            bool isCut = datum.Creases.Any(crease => tile.Side(crease.Axis).Surrounds(crease.Position));
            contrast = Math.Max(1, (isCut ? values[0] : LeastAround(datum.Field, tile)) / lowest);
            deviation = Math.Max(deviation, isCut ? values[0] * values[0] * Math.Min(1, contrast / 1000) : 0);
        }

        var band = new Band(chebyshevValues);
        double least = Apply(new Link(0, band, band, band), values, new double[kernels.Size]).Min();
        if (keepSign && least < datum.Least / 2 - 1e-9 * Math.Abs(values[0]))
        {
            PerAxis<int> cells = default;
            for (int axis = 0; axis < 3; axis++)
                cells[axis] = axis < frame.Dimension ? frame.Reference.Cells : 1;
            double variance = VectorMath.Dot(values.AsSpan(1), values.AsSpan(1));
            double cellDeviation = 2 * deviation + variance / (12 * cells[0] * cells[0]);
            return new LocalDatum(AtCells(datum.Field, tile), cells, true, cellDeviation, doubt, datum.Least)
            {
                HiddenContrast = contrast,
            };
        }

        return new LocalDatum(values, Terms(values), false, deviation, doubt, Math.Max(least, datum.Least))
        {
            HiddenContrast = contrast,
        };
    }

    /// <summary>
    /// The least value on a grid that reaches beyond a tile, and so sees a region that the tile only clips.
    /// The very lowest samples may have hit a thin layer by chance.
    /// </summary>
    private double LeastAround(Field field, Tile tile)
    {
        double[][] points = [new double[kernels.Size], new double[kernels.Size], new double[kernels.Size]];
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            (Interval side, Interval room) = (tile.Side(axis), tile.Root.Box[axis].Inside());
            for (int i = 0; i < kernels.Size; i++)
                points[axis][i] = room.Clamp(side.Lower + side.Length * (Block.Slot(i, axis) - 1.5) / 4);
        }

        var samples = new double[kernels.Size];
        field.Evaluate(points[0], points[1], points[2], samples);
        return samples.Where(double.IsFinite).Order().ElementAtOrDefault(1 << (frame.Dimension - 1));
    }

    private static PerAxis<int> Terms(double[] coefficients)
    {
        PerAxis<int> terms = default;
        double negligible = 1e-14 * Math.Sqrt(VectorMath.Dot(coefficients, coefficients));
        for (int entry = 0; entry < coefficients.Length; entry++)
        {
            for (int axis = 0; axis < 3 && (entry == 0 || Math.Abs(coefficients[entry]) > negligible); axis++)
                terms[axis] = Math.Max(terms[axis], Block.Slot(entry, axis) + 1);
        }

        return terms;
    }

    /// <summary>
    /// Lists the overlaps of the tile with leaves: the leaf's polynomial there, the map to there, and the share of the tile.
    /// It also notes the lowest value in those that may hold something finer than the tile.
    /// </summary>
    private void Collect(
        PolynomialCell cell, Tile tile, List<(double[], Link, double)> parts, ref double doubt, ref double lowest)
    {
        PerAxis<Interval> inTile = default, inCell = default;
        double share = 1, cellVolume = tile.Volume;
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            Interval side = tile.ToLocal(axis, cell.Sides[axis]);
            if (!side.Overlaps(Unit))
                return;
            inTile[axis] = side.Intersect(Unit);
            inCell[axis] = new Interval(
                (inTile[axis].Lower - side.Lower) / side.Length, (inTile[axis].Upper - side.Lower) / side.Length);
            (share, cellVolume) = (share * inTile[axis].Length, cellVolume * side.Length);
        }

        foreach (PolynomialCell child in cell.Children ?? [])
            Collect(child, tile, parts, ref doubt, ref lowest);
        if (cell.Estimate is not CellEstimate leaf)
            return;
        var polynomial = new double[kernels.Size];
        double[] onCell = cell.Coefficients.Length == 0 ? polynomial : Apply(Restriction(inCell), cell.Coefficients, polynomial);
        parts.Add((onCell, Restriction(inTile), share));
        doubt += share * leaf.Error * leaf.Error / cellVolume;
        if (share < 1 || leaf.IsRough || leaf.HiddenFeature is not null)
            lowest = Math.Min(lowest, Math.Min(cell.Mean, leaf.Outlier?.Value ?? cell.Mean));
    }

    private double[] Apply(Link link, double[] source, double[] target, bool transposed = false)
    {
        fixed (double* from = source, to = target)
        {
            if (transposed)
                kernels.GatherTransposed([link], frame.Matrices.Pointer, from, to);
            else
                kernels.Gather([link], frame.Matrices.Pointer, from, to);
        }

        return target;
    }

    /// <summary>The map from the Legendre coefficients on the unit cube to those on a part of it.</summary>
    private Link Restriction(PerAxis<Interval> part)
    {
        PerAxis<Band> bands = default;
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            if (!restrictions.TryGetValue(part[axis], out int matrix))
                restrictions[part[axis]] = matrix = Restriction(part[axis]);
            bands[axis] = new Band(matrix);
        }
        return new Link(0, bands[0], bands[1], bands[2]);
    }

    private int Restriction(Interval part)
    {
        Span<double> matrix = stackalloc double[64], whole = stackalloc double[8], local = stackalloc double[8];
        for (int q = 0; q < Rule.Order; q++)
        {
            Legendre.Evaluate(part.Lower + part.Length * Rule.GetAbscissa(q), whole);
            Legendre.Evaluate(Rule.GetAbscissa(q), local);
            for (int i = 0; i < 64; i++)
                matrix[i] += i % 8 <= i / 8 ? Rule.GetWeight(q) * whole[i / 8] * local[i % 8] : 0;
        }

        matrix[0] = 1;
        return frame.Matrices.Add(matrix);
    }
}
