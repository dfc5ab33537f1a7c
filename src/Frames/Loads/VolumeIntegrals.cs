namespace Frames;

/// <summary>
/// Integrates a volume load against the modes of any tile, exactly. All patches see the same piecewise polynomial, which keeps
/// the load in the range of the singular stiffness matrix.
/// </summary>
internal sealed class VolumeIntegrals(Tiling tiling, VolumeLoad volume)
{
    /// <summary>The modes do not notice what a cell gains by a split once it is narrower than this, in tile widths.</summary>
    private const double UnnoticedWidth = 1.4;

    private static readonly Interval Unit = new(0, 1);

    private readonly Dictionary<Interval, int> matrices = [];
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
            if (!sides[axis].Overlaps(Unit) && !(axis == term.Axis && byParts.Reaches(tile, axis, cell.Sides[axis])))
                return 0;
            share *= Math.Max(0, sides[axis].Intersect(Unit).Length) / sides[axis].Length;
        }

        if (cell.Children is not PolynomialCell[] children)
        {
            if (cell.Coefficients.Length > 0)
                AddCell(term, cell, sides, tile, ref load);
            return 0;
        }

        double below = 0;
        foreach (PolynomialCell child in children)
            below += Visit(term, child, tile, ref load);

        // A cell's detail includes that of all cells below it.
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (sides[axis].Length < UnnoticedWidth && children[0].Sides[axis] != cell.Sides[axis])
                return share * cell.Detail;
        }

        return below;
    }

    private void AddCell(LoadTerm term, PolynomialCell cell, in PerAxis<Interval> sides, Tile tile, ref TileLoad load)
    {
        PerAxis<Band> bands = default;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            // A constant is the same wherever the tile lies in its cell, so one matrix serves all of them.
            Interval side = cell.Terms(axis) == 1 ? sides[axis].Intersect(Unit) : sides[axis];
            int matrix = axis == term.Axis ? byParts.Matrix(tile, axis, cell.Sides[axis]) : Matrix(side);
            bands[axis] = new Band(matrix, 0, cell.Terms(axis));
        }

        double factor = term.Weight * tile.Volume / (term.Axis is int along ? tile.Width(along) : 1);
        load.Add(tiling, cell.Coefficients, new Link(0, bands[0], bands[1], bands[2]), factor);
    }

    /// <summary>The integrals over [0, 1] of the Legendre polynomials of a side against the modes.</summary>
    private int Matrix(Interval side)
    {
        if (matrices.TryGetValue(side, out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        tiling.Reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), side, 1, (0, 0), matrix);
        return matrices[side] = tiling.Matrices.Add(matrix);
    }
}
