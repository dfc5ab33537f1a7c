using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Frames.Approximation;

namespace Frames;

/// <summary>Projects a coefficient's piecewise polynomial on the polynomials of degree 7 of a tile.</summary>
/// <param name="tiling">The tiles.</param>
/// <param name="accuracy">A diffusion drops its terms of high degree where they are below this share of it.</param>
internal sealed class CoefficientProjector(Tiling tiling, double accuracy)
{
    /// <summary>Legendre coefficients below this share of their norm are round-off.</summary>
    private const double RoundOff = 1e-14;

    /// <summary>
    /// A projection that is this far below half the least value, relative to its mean, has not merely been rounded.
    /// </summary>
    private const double Undershoot = 1e-9;

    /// <summary>From this contrast on, a jump that cuts a tile puts the whole tile's energy in question. Fitted.</summary>
    private const double SeveringContrast = 1000;

    /// <summary>A cell that was split down to this share of a tile follows a feature that the tile's modes cannot.</summary>
    private const double FineShare = 1.0 / 100;

    /// <summary>The modes follow a diffusion to this many times below its least sample on a tile.</summary>
    private const double DeepDip = 2;

    /// <summary>Samples keep this share of a tile away from the sides of its root, where a dip would pass for a region.</summary>
    private const double Inset = 1.0 / 64;

    private static readonly Interval Unit = new(0, 1);

    private readonly TileKernels kernels = tiling.Kernels;
    private readonly LegendreMaps maps = new(tiling);
    private readonly Dictionary<(Coefficient, Root), PolynomialCell[]> cellsOverRoot = [];
    private readonly List<Overlap> overlaps = [];

    /// <summary>Room for the overlaps' polynomials, kept from tile to tile.</summary>
    private readonly List<double[]> polynomials = [];

    /// <param name="coefficient">The coefficient.</param>
    /// <param name="tile">The tile.</param>
    /// <param name="host">A cell that holds the tile, if one is known.</param>
    /// <param name="keepSign">Whether to fall back on the cells' values where the projection dips towards zero.</param>
    public LocalCoefficient Project(Coefficient coefficient, Tile tile, PolynomialCell? host, bool keepSign)
    {
        overlaps.Clear();
        ReadOnlySpan<PolynomialCell> cells =
            host is null ? CellsOver(coefficient, tile.Root) : new ReadOnlySpan<PolynomialCell>(in host);
        foreach (PolynomialCell cell in cells)
            Collect(cell, tile);

        bool isInOneCell = overlaps is [{ Share: 1 }];
        double[] values = isInOneCell ? overlaps[0].Polynomial : Average();
        double quadrature = 0;
        foreach (Overlap overlap in overlaps)
            quadrature += overlap.Share * overlap.MeanSquareError;
        double oscillation = isInOneCell ? 0 : DistanceFrom(values);

        double least = LeastAtChebyshevPoints(values);
        double roundOff = RoundOff * Math.Sqrt(VectorMath.Dot(values, values));
        double negligible = coefficient.MustBePositive ? Math.Max(roundOff, accuracy * least) : roundOff;
        PerAxis<int> terms = TileEntry.Extent(values, negligible);
        if (coefficient.Field.FlatAxis is int flat)
            terms[flat] = 1;
        double dropped = negligible > roundOff ? TileEntry.SquaresBeyond(values, terms, roundOff) : 0;
        var error = new DataError(oscillation, quadrature + dropped);
        var local = new LocalCoefficient(TileEntry.Pack(values, terms), terms, Math.Max(least, coefficient.Least), error)
        {
            Host = isInOneCell ? overlaps[0].Cell : host,
            HasFineFeatures = overlaps.Exists(overlap => overlap is { Cell.Parent: not null, Share: < FineShare }),
        };
        if (coefficient.MustBePositive)
            local = WithThinLayers(local, coefficient, tile);
        bool dips = least < coefficient.Least / 2 - Undershoot * Math.Abs(values[0]);
        return !(keepSign && dips) ? local
            : tiling.Reference.Cells == 1 && !coefficient.MustBePositive ? WithMean(local)
            : ByCell(coefficient, tile, local);
    }

    /// <summary>On a tile of one cell, the mean is a far better constant than the value at the centre.</summary>
    private static LocalCoefficient WithMean(LocalCoefficient projection) => projection with
    {
        Values = [Math.Max(0, projection.Mean)],
        Terms = TileEntry.Extent([], 0),
        ByCell = true,
        Error = projection.Error + new DataError(projection.MeanSquare - projection.Mean * projection.Mean, 0),
    };

    /// <summary>The field's values at the centres of a tile's cells, in place of its projection.</summary>
    public LocalCoefficient ByCell(Coefficient coefficient, Tile tile, LocalCoefficient projection)
    {
        int n = tiling.Reference.Cells;
        PerAxis<int> cells = default;
        for (int axis = 0; axis < 3; axis++)
            cells[axis] = axis < tiling.Dimension ? n : 1;
        double[] values = TileEntry.Pack(Sample(coefficient.Field, tile, slot => (slot + 0.5) / n), cells);
        foreach (ref double value in values.AsSpan())
            value = double.IsFinite(value) ? value : 0;

        // A staircase misses a slope by a part that falls like 1/n, and a sample may fall on the wrong side of a jump.
        double variance = VectorMath.Dot(projection.Values.AsSpan(1), projection.Values.AsSpan(1));
        double oscillation = 2 * projection.Error.Oscillation + variance / (n == 1 ? 1 : 12 * n * n);

        // One value for a whole tile may lie far above the lowest.
        double contrast = n == 1 && coefficient.MustBePositive ? values[0] / projection.Least : 1;
        return projection with
        {
            Values = values,
            Terms = cells,
            ByCell = true,
            HiddenContrast = Math.Max(contrast, projection.HiddenContrast),
            Least = coefficient.Least,
            Error = projection.Error with { Oscillation = oscillation },
        };
    }

    private PolynomialCell[] CellsOver(Coefficient coefficient, Root root)
    {
        if (cellsOverRoot.TryGetValue((coefficient, root), out PolynomialCell[]? known))
            return known;
        PolynomialCell[] cells = coefficient.Approximation.RootsOver(root.Box);
        cellsOverRoot.Add((coefficient, root), cells);
        return cells;
    }

    /// <summary>Lists the overlaps of a tile with the childless cells below one.</summary>
    private void Collect(PolynomialCell cell, Tile tile)
    {
        PerAxis<Interval> inTile = default, inCell = default;
        double share = 1, cellVolume = tile.Volume;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            Interval side = tile.ToLocal(axis, cell.Sides[axis]);

            // Seen from a tile, a cell at a singularity may round to no length at all.
            if (!side.Overlaps(Unit) || side.Length == 0)
                return;
            Interval common = side.Intersect(Unit);
            inTile[axis] = common;
            inCell[axis] = new Interval((common.Lower - side.Lower) / side.Length, (common.Upper - side.Lower) / side.Length);
            share *= common.Length;
            cellVolume *= side.Length;
        }

        foreach (PolynomialCell child in cell.Children ?? [])
            Collect(child, tile);
        if (cell.Estimate is not CellEstimate estimate)
            return;
        if (polynomials.Count == overlaps.Count)
            polynomials.Add(new double[kernels.Size]);
        double[] polynomial = polynomials[overlaps.Count];
        Array.Clear(polynomial);
        if (cell.Coefficients.Length > 0)
            maps.Restrict(inCell, cell.Coefficients, polynomial);
        overlaps.Add(new Overlap(cell, polynomial, inTile, share, estimate.Error * estimate.Error / cellVolume));
    }

    /// <summary>The projection of the overlaps' polynomials on the whole tile.</summary>
    private double[] Average()
    {
        var values = new double[kernels.Size];
        Span<double> weighted = stackalloc double[kernels.Size];
        foreach (Overlap overlap in overlaps)
        {
            TensorPrimitives.Multiply(overlap.Polynomial, overlap.Share, weighted);
            maps.Extend(overlap.InTile, weighted, values);
        }

        return values;
    }

    /// <summary>The mean square of the difference between a polynomial on the tile and those of the overlaps.</summary>
    private double DistanceFrom(double[] values)
    {
        double sum = 0;
        Span<double> difference = stackalloc double[kernels.Size];
        foreach (Overlap overlap in overlaps)
        {
            TensorPrimitives.Negate(overlap.Polynomial, difference);
            maps.Restrict(overlap.InTile, values, difference);
            sum += overlap.Share * VectorMath.Dot(difference, difference);
        }

        return sum;
    }

    private double LeastAtChebyshevPoints(double[] values)
    {
        Span<double> atPoints = stackalloc double[kernels.Size];
        maps.ToChebyshevPoints(values, atPoints);
        return TensorPrimitives.Min<double>(atPoints);
    }

    /// <summary>Adds what is known of low values in features that are finer than the tile.</summary>
    private LocalCoefficient WithThinLayers(LocalCoefficient local, Coefficient coefficient, Tile tile)
    {
        double mean = local.Values[0], lowest = double.PositiveInfinity;
        foreach (Overlap overlap in overlaps)
        {
            CellEstimate estimate = overlap.Cell.Estimate!;
            if (overlap.Share < 1 || estimate.IsRough || estimate.HiddenFeature is not null)
                lowest = Math.Min(lowest, Math.Min(overlap.Cell.Mean, estimate.Outlier?.Value ?? overlap.Cell.Mean));
        }

        lowest = Math.Max(lowest, coefficient.Least);
        if (!(lowest < mean / 2))
            return local;

        // The flux can pass around a region that the tile clips.
        if (!coefficient.JumpPlanes.Any(plane => tile.Side(plane.Axis).Surrounds(plane.Position)))
            return WithDips(local, LeastAround(coefficient.Field, tile), lowest);

        // It cannot pass around a plane, and smooth splines spread the kink there over the tile, however thin the slice.
        double contrast = mean / lowest;
        double oscillation = Math.Max(local.Error.Oscillation, mean * mean * Math.Min(1, contrast / SeveringContrast));
        return local with { HiddenContrast = contrast, Error = local.Error with { Oscillation = oscillation } };
    }

    /// <summary>
    /// A dip that is narrower than the tile's modes adds its resistance ∫ 1/a, be the projection ever so close to it. Its share
    /// of the tile's own resistance is the share of the energy that is missing.
    /// </summary>
    private LocalCoefficient WithDips(LocalCoefficient local, double around, double lowest)
    {
        double resistance = 0, contrast = Math.Max(1, around / lowest);
        foreach (Overlap overlap in overlaps)
        {
            if (overlap.Cell.Mean > 0 && DeepDip * overlap.Cell.Mean < around)
                resistance += overlap.Share * (1 / overlap.Cell.Mean - DeepDip / around);
        }

        double oscillation = Math.Max(local.Error.Oscillation, local.MeanSquare * local.Mean * resistance / contrast);
        return local with { HiddenContrast = contrast, Error = local.Error with { Oscillation = oscillation } };
    }

    /// <summary>
    /// The least value on a grid that reaches beyond a tile, and so sees a region that the tile only clips.
    /// The very lowest samples may have hit a thin layer by chance.
    /// </summary>
    private double LeastAround(Field field, Tile tile) => Sample(field, tile, slot => (slot - 1.5) / 4)
        .Where(double.IsFinite).Order().ElementAtOrDefault(1 << (tiling.Dimension - 1));

    /// <summary>A field on a grid with eight fractions of each of a tile's sides, which are kept within its root.</summary>
    [SkipLocalsInit]
    private double[] Sample(Field field, Tile tile, Func<int, double> fraction)
    {
        int size = kernels.Size;
        Span<double> points = stackalloc double[3 * size];
        points.Clear();
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            Interval side = tile.Side(axis), root = tile.Root.Box[axis];
            Interval room = new Interval(root.Lower + Inset * side.Length, root.Upper - Inset * side.Length).Inside();
            for (int entry = 0; entry < size; entry++)
                points[axis * size + entry] = room.Clamp(side.Lower + side.Length * fraction(TileEntry.Slot(entry, axis)));
        }

        var samples = new double[size];
        field.Evaluate(points[..size], points[size..(2 * size)], points[(2 * size)..], samples);
        return samples;
    }

    /// <summary>The common part of a tile and a cell.</summary>
    /// <param name="Cell">The cell.</param>
    /// <param name="Polynomial">Its polynomial, in the Legendre polynomials of that part.</param>
    /// <param name="InTile">The part, where the tile is the unit cube.</param>
    /// <param name="Share">Its share of the tile.</param>
    /// <param name="MeanSquareError">Of the cell's polynomial.</param>
    private readonly record struct Overlap(
        PolynomialCell Cell, double[] Polynomial, PerAxis<Interval> InTile, double Share, double MeanSquareError);
}
