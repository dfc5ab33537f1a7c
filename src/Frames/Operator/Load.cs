namespace Frames;

/// <summary>
/// The functional f(v) = ∫ g v + Σ cᵢ v(xᵢ) + ∮ (flux) v on the modes of any tile, for a piecewise polynomial g.
/// A force has two such integrals, with derivatives of v.
/// All patches see the same g, which keeps the load in the range of the singular stiffness matrix.
/// </summary>
internal sealed unsafe class Load(Frame frame, Density density, IReadOnlyList<PointLoad> points)
{
    /// <summary>The loads of so many tiles are allocated together, and never copied to grow.</summary>
    private const int Page = 4096;

    private readonly TileKernels kernels = TileKernels.Create(frame.Dimension);
    private readonly Dictionary<Interval, int> matrices = [];
    private readonly ByParts byParts = new(frame);
    private readonly Dictionary<int, (DensityTerm Term, PolynomialCell Cell)[]> piecesByRoot = [];
    private readonly List<TileLoad[]> pages = [];
    private readonly FaceIntegrals? faces = frame.Faces.Length > 0 ? new FaceIntegrals(frame) : null;
    private Mesh? prepared;
    private double unseen;
    private double[] offsets = [];
    private int version = -1;

    public Load(Frame frame, PiecewisePolynomial source, IReadOnlyList<PointLoad> points)
        : this(frame, new Density([new DensityTerm(source)]), points)
    {
    }

    public Density Density => density;

    public IReadOnlyList<PointLoad> Points => points;

    /// <summary>Null if Dirichlet data fix the solution everywhere.</summary>
    public Balance? Balance { get; } = frame.Faces.Any(face => !face.IsEssential) ? new Balance(frame, frame.Pde!) : null;

    /// <summary>Integrates on the leaves that have not been seen since the density last changed.</summary>
    public void Prepare(Mesh mesh)
    {
        if (version != density.Version + frame.DataVersion)
        {
            pages.ForEach(Array.Clear);
            offsets = Balance?.Offsets(Total, density.Error, Math.Sqrt(density.SquaredNorm)) ?? [];
        }
        else if (mesh == prepared)
        {
            return;
        }

        (prepared, version) = (mesh, density.Version + frame.DataVersion);
        while (pages.Count * Page < frame.Forest.Count)
            pages.Add(new TileLoad[Page]);
        unseen = 0;
        for (int position = 0; position < mesh.Count; position++)
        {
            if (!mesh.IsLeaf(position))
                continue;
            ref TileLoad load = ref LoadOn(mesh[position]);
            if (!load.Known)
                load = Integrate(mesh[position]);
            unseen += load.Unseen;
        }
    }

    /// <summary>Writes f(mode) for the modes of a prepared leaf.</summary>
    public void Moments(Tile tile, double* moments)
    {
        Moments(LoadOn(tile), tile, moments);
        if (offsets.Length > 0)
            moments[0] -= offsets[tile.Root.Id] * tile.Volume;
    }

    /// <summary>
    /// The squared dual norm of the density's details that are too fine for the modes of a prepared leaf to notice.
    /// </summary>
    public double Unseen(Tile tile) => LoadOn(tile).Unseen;

    /// <summary>The sum of <see cref="Unseen(Tile)"/> over the leaves of a mesh, which it prepares.</summary>
    public double Unseen(Mesh mesh)
    {
        Prepare(mesh);
        return unseen;
    }

    private ref TileLoad LoadOn(Tile tile) => ref pages[tile.Id / Page][tile.Id % Page];

    private TileLoad Integrate(Tile tile)
    {
        var load = new TileLoad { Known = true };
        if (!piecesByRoot.TryGetValue(tile.Root.Id, out (DensityTerm, PolynomialCell)[]? pieces))
            piecesByRoot.Add(tile.Root.Id, pieces = PiecesOver(tile.Root.Box));
        foreach ((DensityTerm term, PolynomialCell piece) in pieces)
            Visit(term, piece, tile, ref load, countDetail: true);
        load.Unseen *= density.Scale * density.Scale;
        for (int i = 0; i < points.Count; i++)
            AddPoint(points[i], tile, ref load);
        if (tile.Root.Faces.Count > 0)
            AddFluxes(tile, ref load);
        return load;
    }

    private void Moments(in TileLoad load, Tile tile, double* moments)
    {
        var target = new Span<double>(moments, kernels.Size);
        if (load.Moments is not null)
        {
            load.Moments.CopyTo(target);
            return;
        }

        target.Clear();
        if (load.Cell is not null)
            Add(load.Cell, load.Link, load.Factor, moments);
    }

    /// <summary>f(1) on a tile: its first mode is the constant.</summary>
    private double Total(Tile tile)
    {
        double* moments = stackalloc double[512];
        Moments(Integrate(tile), tile, moments);
        return moments[0];
    }

    private void AddFluxes(Tile tile, ref TileLoad load)
    {
        foreach (Face face in tile.Faces.Where(face => !face.IsEssential && !face.Data[0].IsZero))
        {
            double[] flux = faces!.Project(frame.Data.On(face.Data[0], tile), face.Side).Modes;
            double area = FaceIntegrals.Area(tile, face.Side);
            fixed (double* total = Array.ConvertAll(flux, value => value * area), moments = Stored(tile, ref load))
                faces.Test(face.Side, faces.Across(face.Side, 0), total, moments);
        }
    }

    private (DensityTerm, PolynomialCell)[] PiecesOver(Box box) => [..
        from term in density.Terms
        from piece in term.Function.Roots
        where Enumerable.Range(0, frame.Dimension).All(axis => piece.Sides[axis].Intersect(box[axis]).Length >= 0)
        select (term, piece)];

    private void Visit(DensityTerm term, PolynomialCell cell, Tile tile, ref TileLoad load, bool countDetail)
    {
        PerAxis<Interval> sides = default;
        double share = 1;
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            sides[axis] = tile.ToLocal(axis, cell.Sides[axis]);
            bool overlaps = sides[axis].Overlaps(new Interval(0, 1));
            if (!overlaps && !(axis == term.Axis && byParts.Reaches(tile, axis, cell.Sides[axis])))
                return;
            share *= Math.Max(0, sides[axis].Intersect(new Interval(0, 1)).Length) / sides[axis].Length;
        }

        if (cell.Children is PolynomialCell[] children)
        {
            for (int axis = 0; countDetail && axis < frame.Dimension; axis++)
            {
                if (sides[axis].Length < 1.4 && children[0].Sides[axis] != cell.Sides[axis])
                    (load.Unseen, countDetail) = (load.Unseen + share * cell.Detail, false);
            }

            foreach (PolynomialCell child in children)
                Visit(term, child, tile, ref load, countDetail);
        }
        else if (cell.Coefficients.Length > 0)
        {
            PerAxis<Band> bands = default;
            for (int axis = 0; axis < frame.Dimension; axis++)
            {
                // A constant is the same wherever the tile lies in its cell, so one matrix serves all of them.
                Interval side = cell.Terms(axis) == 1 ? sides[axis].Intersect(new Interval(0, 1)) : sides[axis];
                int matrix = axis == term.Axis ? byParts.Matrix(tile, axis, cell.Sides[axis]) : Matrix(side);
                bands[axis] = new Band(matrix, 0, cell.Terms(axis));
            }

            var link = new Link(0, bands[0], bands[1], bands[2]);
            double factor = term.Weight * tile.Volume / (term.Axis is int along ? tile.Width(along) : 1);

            // Most tiles lie in one cell. Redoing that one product each time is cheaper than the memory to store it.
            if (load.Cell is null && load.Moments is null)
            {
                (load.Cell, load.Link, load.Factor) = (cell, link, factor);
                return;
            }

            fixed (double* moments = Stored(tile, ref load))
                Add(cell, link, factor, moments);
        }
    }

    private double[] Stored(Tile tile, ref TileLoad load)
    {
        if (load.Moments is not null)
            return load.Moments;
        fixed (double* moments = load.Moments = new double[kernels.Size])
        {
            if (load.Cell is not null)
                Add(load.Cell, load.Link, load.Factor, moments);
        }

        return load.Moments;
    }

    [System.Runtime.CompilerServices.SkipLocalsInit]
    private void Add(PolynomialCell cell, Link link, double factor, double* moments)
    {
        double* scratch = stackalloc double[512 + 8];
        double* scaled = TileBuffer.Align(scratch);
        System.Numerics.Tensors.TensorPrimitives.Multiply(cell.Coefficients, factor, new Span<double>(scaled, kernels.Size));
        kernels.Gather([link], frame.Matrices.Pointer, scaled, moments);
    }

    private void AddPoint(PointLoad point, Tile tile, ref TileLoad load)
    {
        Span<double> modes = stackalloc double[24];
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            // Half-open, so that a point between two tiles counts once; but closed at a boundary where u is free.
            double local = tile.ToLocal(axis, point.At[axis]);
            var upper = new Side(axis, Upper: true);
            if (local is < 0 or > 1 || (local == 1 && !tile.Faces.Select(face => face.Side).Contains(upper)))
                return;
            frame.Reference.Evaluate(local, 0, modes.Slice(8 * axis, 8));
        }

        load.Unseen += HiddenByOpposites(point, tile);
        double[] moments = Stored(tile, ref load);
        for (int entry = 0; entry < moments.Length; entry++)
        {
            double value = point.Value;
            for (int axis = 0; axis < frame.Dimension; axis++)
                value *= modes[8 * axis + Block.Slot(entry, axis)];
            moments[entry] += value;
        }
    }

    /// <summary>
    /// Opposite loads within a cell of each other cancel in the residual, yet on a string they make u all but jump.
    /// This is one load's half of that energy. A plate feels their moment at any distance.
    /// </summary>
    private double HiddenByOpposites(PointLoad point, Tile tile) => frame.Form.Order > 1 ? 0 : points
        .Where(other => other.Value * point.Value < 0)
        .Select(other =>
            (Distance: Math.Abs(other.At[0] - point.At[0]), Size: Math.Min(Math.Abs(other.Value), Math.Abs(point.Value))))
        .Where(pair => pair.Distance < tile.Width(0) / frame.Reference.Cells)
        .Select(pair => pair.Size * pair.Size * pair.Distance / 2)
        .DefaultIfEmpty().Max();

    /// <summary>The integrals over [0, 1] of the Legendre polynomials of a side against the modes.</summary>
    private int Matrix(Interval side)
    {
        if (matrices.TryGetValue(side, out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        frame.Reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), side, 1, (0, 0), matrix);
        return matrices[side] = frame.Matrices.Add(matrix);
    }

    private struct TileLoad
    {
        public bool Known;
        public double Unseen, Factor;
        public double[]? Moments;
        public PolynomialCell? Cell;
        public Link Link;
    }
}
