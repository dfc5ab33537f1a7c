namespace Frames;

/// <summary>Writes the integrals over [0, 1] of the Legendre polynomials of a side (rows) times eight test functions.</summary>
internal delegate void TestMatrix(Interval side, Span<double> matrix);

/// <summary>
/// Integrates a volume load against the modes of any tile, exactly. All patches see the same piecewise polynomial, which keeps
/// the load in the range of the singular stiffness matrix.
/// </summary>
/// <param name="tiling">The tiles.</param>
/// <param name="volume">The load.</param>
/// <param name="other">Test functions that replace the modes along one axis.</param>
internal sealed class VolumeIntegrals(Tiling tiling, VolumeLoad volume, (int Axis, TestMatrix Tests)? other = null)
{
    private static readonly Interval Unit = new(0, 1);

    private readonly Dictionary<(Interval Side, bool IsOther), int> matrices = [];
    private readonly ByParts byParts = new(tiling);
    private readonly (LoadTerm Term, PolynomialCell Cell)[]?[] cellsByRoot =
        new (LoadTerm, PolynomialCell)[]?[tiling.Forest.RootCount];

    /// <summary>Adds the moments on a tile, and returns the squared H⁻ᵗ norm of the details that are too fine for it.</summary>
    public double AddTo(ref TileLoad load, Tile tile)
    {
        double oscillation = 0;
        foreach ((LoadTerm term, PolynomialCell cell) in cellsByRoot[tile.Root.Id] ??= CellsOver(tile.Root.Box))
            oscillation += Visit(term, cell, tile, ref load);
        return oscillation;
    }

    /// <summary>The cells that meet a box or touch it.</summary>
    private (LoadTerm, PolynomialCell)[] CellsOver(Box box)
    {
        var wider = new Box([.. box.Sides.ToArray().Select(side => side.Widened)]);
        return [.. from term in volume.Terms from cell in term.Function.RootsOver(wider) select (term, cell)];
    }

    private double Visit(LoadTerm term, PolynomialCell cell, Tile tile, ref TileLoad load)
    {
        PerAxis<Interval> sides = default;
        double share = 1;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            sides[axis] = tile.ToLocal(axis, cell.Sides[axis]);
            bool reaches = sides[axis].Overlaps(Unit) || (axis == term.Axis && byParts.Reaches(tile, axis, cell.Sides[axis]));
            if (!reaches || sides[axis].Length == 0)
                return 0;
            share *= Math.Max(0, sides[axis].Intersect(Unit).Length) / sides[axis].Length;
        }

        if (cell.Children is not PolynomialCell[] children)
        {
            if (cell.Coefficients.Length > 0)
                AddCell(term, cell, sides, tile, ref load);
            return 0;
        }

        double below = 0, own = cell.Detail;
        foreach (PolynomialCell child in children)
        {
            below += Visit(term, child, tile, ref load);
            own -= child.Detail;
        }

        // A cell's detail includes that of all cells below it, and they tell where it lies.
        int unnoticed = 0;
        double all = 0, noticed = 0;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (sides[axis].Length < tiling.UnnoticedWidth && children[0].Sides[axis] != cell.Sides[axis])
                unnoticed |= 1 << axis;
            else
                noticed += cell.DetailByAxis[axis];
            all += cell.DetailByAxis[axis];
        }

        if (unnoticed == 0)
            return below;
        load.RoughAxes |= unnoticed;
        own *= noticed > 0 ? 1 - noticed / all : 1;
        return share == 1 ? cell.Detail : Math.Min(cell.Detail, share * Math.Max(0, own) + below);
    }

    private void AddCell(LoadTerm term, PolynomialCell cell, in PerAxis<Interval> sides, Tile tile, ref TileLoad load)
    {
        PerAxis<Band> bands = default;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            // A constant is the same wherever the tile lies in its cell, so one matrix serves all of them.
            Interval side = cell.Terms(axis) == 1 ? sides[axis].Intersect(Unit) : sides[axis];
            int matrix = axis == term.Axis ? byParts.Matrix(tile, axis, cell.Sides[axis]) : Matrix(side, axis == other?.Axis);
            bands[axis] = new Band(matrix, 0, cell.Terms(axis));
        }

        double factor = term.Weight * tile.Volume / (term.Axis is int along ? tile.Width(along) : 1);
        load.Add(tiling, cell.Coefficients, new Link(0, bands[0], bands[1], bands[2]), factor);
    }

    /// <summary>The integrals over [0, 1] of the Legendre polynomials of a side against the modes.</summary>
    private int Matrix(Interval side, bool isOther)
    {
        if (matrices.TryGetValue((side, isOther), out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        if (isOther)
            other!.Value.Tests(side, matrix);
        else
            tiling.Reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), side, 1, (0, 0), matrix);
        return matrices[(side, isOther)] = tiling.Matrices.Add(matrix);
    }
}
