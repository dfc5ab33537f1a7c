using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Integration;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// The residual on one leaf, tested along one axis with the integrated Legendre polynomials N(k) beyond the elements' degree,
/// and along the others with the modes. Those functions vanish at both ends, so their local problem needs no fluxes from the
/// neighbours, and it is diagonal. They need not be continuous across the other sides, so the leaves' squared dual norms add
/// up to a bound for the continuous ones, which <see cref="Equilibration"/> sharpens.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class HigherDegrees
{
    /// <summary>The test functions along an axis: as many as a tile has slots.</summary>
    private const int Count = 8;

    /// <summary>The highest degree that one may have.</summary>
    private const int Highest = 7 + Count;

    /// <summary>The first test functions on a side of width h die away across it over about this share of h.</summary>
    public const double Reach = 1.0 / 14;

    /// <summary>Exact for a coefficient times a mode times a test function.</summary>
    private static readonly GaussLegendreRule Rule = new(0, 1, (7 + 7 + Highest) / 2 + 1);

    private readonly HigherLoad[] sources;
    private readonly Tiling tiling;
    private readonly Shapes shapes;

    /// <summary>
    /// By 2 · (the trial function's derivative) + (the test function's), as <see cref="WeightedGrams.Weighted"/>.
    /// </summary>
    private readonly int[] grams;

    /// <summary>
    /// Likewise for the modes, by the ends at which to take the flux off (a bit each) and the trial's derivative.
    /// </summary>
    private readonly int[] gramsLessFlux;

    /// <summary>Likewise the flux alone, by the end.</summary>
    private readonly int[] gramsOfFlux;

    /// <summary>
    /// Functions of a segment in the modes of a part of it. Each axis has its own, since it has its own thread.
    /// </summary>
    private readonly Dictionary<(Interval Part, bool AreTests), double[]>[] restrictions = [[], [], []];

    /// <summary>The matrix from a flux's moments of the modes to those of the test functions.</summary>
    private readonly Band fromMoments;

    /// <summary>For each test function, the least ∫ v² of it plus any bubbles of lower degree.</summary>
    private readonly double[] masses = new double[8];

    public HigherDegrees(PolynomialFamily family, VolumeLoad source)
    {
        tiling = family.Tiling;
        shapes = family.Shapes;
        sources = [.. Enumerable.Range(0, tiling.Dimension).Select(axis => new HigherLoad(tiling, source, axis, Test))];
        grams = [.. Enumerable.Range(0, 4).Select(pair => Grams(trial: pair / 2, test: pair % 2))];
        gramsLessFlux = [.. Enumerable.Range(0, 8).Select(i => FluxGrams(inside: 1, -(i >> 1 & 1), -(i >> 2), trial: i & 1))];
        gramsOfFlux = [.. Enumerable.Range(0, 4).Select(i => FluxGrams(inside: 0, 1 - (i >> 1), i >> 1, trial: i & 1))];
        var matrix = new double[64];
        for (int slot = 0; slot < Count; slot++)
        {
            int k = shapes.Degree + 1 + slot;
            masses[slot] = 0.5 / (k * (k - 1) * (2 * k - 1));
            (double lower, double upper) = Legendre.Integrated(k);
            Row modes = lower * shapes.LegendreInModes(k - 2) + upper * shapes.LegendreInModes(k);
            for (int mode = 0; mode < 8; mode++)
                matrix[8 * mode + slot] = modes[mode];
        }

        fromMoments = new Band(tiling.Matrices.Add(matrix));
    }

    /// <inheritdoc cref="masses"/>
    public double Mass(int slot) => masses[slot];

    /// <summary>Readies the load on some leaves.</summary>
    public void Prepare(Leaf[] leaves) =>
        tiling.Workers.ForEach(sources.Length, leaves.Length, axis => sources[axis].Prepare(leaves));

    /// <summary>Writes A u − f, or without a load A u, on a leaf's test functions along an axis.</summary>
    /// <remarks>
    /// The flux through a side shows in it, and cancels only against the neighbour's. At the hanging sides, given as a bit each,
    /// there is no one neighbour, and the leaf's own flux is taken off.
    /// </remarks>
    public void WriteResidual(
        Leaf leaf, int position, int axis, int hangingSides, MeshForm form, MeshLoad? load, double* u, double* residual)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8], pool = tiling.Matrices.Pointer;
        double* fluxes = TileBuffer.Align(scratch);
        TileKernels kernels = tiling.Kernels;
        new Span<double>(residual, kernels.Size).Clear();
        if (load is not null)
        {
            if (load.HasSource)
                sources[axis].On(leaf).Write(tiling, residual);
            new Span<double>(fluxes, kernels.Size).Clear();
            if (load.AddFluxesAlong(position, axis, fluxes))
                kernels.Along(axis, fromMoments.Rows(pool), fluxes, residual, add: true);
            kernels.Combine([1], -1, residual, residual, add: false);
        }

        foreach (ref readonly LocalTerm local in form.On(position).Terms)
        {
            Term term = local.Term;
            if (term.Face?.Side.Axis == axis)
                continue;
            LocalTerm tested = local.WithMatrices(axis, grams[2 * term.Trial[axis] + term.Test[axis]]);
            if (term.Test.OnlyAxis is int across && across != axis && (hangingSides >> 2 * across & 3) is not 0 and int ends)
                tested = tested.WithMatrices(across, gramsLessFlux[2 * ends + term.Trial[across]]);
            tested.AddMoments(kernels, pool, u, residual);
        }
    }

    /// <summary>Writes the moments of the outward flux (a∇u)·n through a side of a leaf.</summary>
    public void WriteFlux(TileForm form, Side side, double* u, double* moments)
    {
        new Span<double>(moments, tiling.TileSize).Clear();
        foreach (ref readonly LocalTerm local in form.Terms)
        {
            if (local.Term.Test.OnlyAxis != side.Axis)
                continue;
            int atEnd = gramsOfFlux[(side.Upper ? 2 : 0) + local.Term.Trial[side.Axis]];
            local.WithMatrices(side.Axis, atEnd).AddMoments(tiling.Kernels, tiling.Matrices.Pointer, u, moments);
        }
    }

    /// <summary>The means over a part of a segment of the part's modes (rows) times the segment's (columns).</summary>
    public double[] ModesOn(int thread, Segment whole, Segment part) => Restriction(thread, whole, part, areTests: false);

    /// <summary>The same with the segment's test functions.</summary>
    public double[] TestsOn(int thread, Segment whole, Segment part) => Restriction(thread, whole, part, areTests: true);

    public double SquaredDualNorm(Leaf leaf, int axis, double* residual)
    {
        double* weighted = stackalloc double[TileEntry.Most];
        WriteCompliance(leaf, axis, weighted);
        tiling.Kernels.Scale(1, weighted, residual, weighted);
        return tiling.Kernels.Dot(weighted, residual);
    }

    /// <summary>The axes along which the source is too fine for a leaf, if that makes at least half of its oscillation.</summary>
    public int RoughAxes(Leaf leaf, double oscillation)
    {
        ref readonly TileLoad source = ref sources[0].On(leaf);
        double least = TensorPrimitives.Min<double>(leaf.Material.LeastDiffusion[..tiling.Dimension]);
        return 2 * source.Error.Oscillation / least >= oscillation ? source.RoughAxes : 0;
    }

    /// <summary>A derivative of the test functions at a point.</summary>
    private void Evaluate(double x, int derivative, Span<double> values)
    {
        Span<double> legendre = stackalloc double[Highest + 1];
        Legendre.Evaluate(x, legendre);
        for (int slot = 0, k = shapes.Degree + 1; slot < Count; slot++, k++)
        {
            (double lower, double upper) = Legendre.Integrated(k);
            values[slot] = derivative == 1 ? legendre[k - 1] : lower * legendre[k - 2] + upper * legendre[k];
        }
    }

    private double[] Restriction(int thread, Segment whole, Segment part, bool areTests)
    {
        Interval share = ((part.Lower - whole.Lower) / whole.Width, (part.Upper - whole.Lower) / whole.Width);
        if (restrictions[thread].TryGetValue((share, areTests), out double[]? known))
            return known;
        var matrix = new double[64];
        Span<double> modes = stackalloc double[8], others = stackalloc double[8];
        for (int q = 0; q < Rule.Order; q++)
        {
            double x = share.Lower + share.Length * Rule.GetAbscissa(q);
            tiling.Reference.Evaluate(Rule.GetAbscissa(q), 0, modes);
            if (areTests)
                Evaluate(x, derivative: 0, others);
            else
                tiling.Reference.Evaluate(x, 0, others);
            for (int i = 0; i < 64; i++)
                matrix[i] += Rule.GetWeight(q) * modes[i / 8] * others[i % 8];
        }

        return restrictions[thread][(share, areTests)] = matrix;
    }

    /// <inheritdoc cref="TestMatrix"/>
    private void Test(Interval side, Span<double> matrix)
    {
        Span<double> legendre = stackalloc double[8], tests = stackalloc double[8];
        Interval part = side.Intersect((0, 1));
        matrix.Clear();
        for (int q = 0; q < Rule.Order; q++)
        {
            double x = part.Lower + part.Length * Rule.GetAbscissa(q);
            Legendre.Evaluate((x - side.Lower) / side.Length, legendre);
            Evaluate(x, derivative: 0, tests);
            for (int i = 0; i < 64; i++)
                matrix[i] += part.Length * Rule.GetWeight(q) * legendre[i / 8] * tests[i % 8];
        }
    }

    private int Grams(int trial, int test)
    {
        var matrices = new double[8 * 64];
        Span<double> weights = stackalloc double[8], trials = stackalloc double[8], tests = stackalloc double[8];
        for (int q = 0; q < Rule.Order; q++)
        {
            Legendre.Evaluate(Rule.GetAbscissa(q), weights);
            tiling.Reference.Evaluate(Rule.GetAbscissa(q), trial, trials);
            Evaluate(Rule.GetAbscissa(q), test, tests);
            for (int i = 0; i < matrices.Length; i++)
                matrices[i] += Rule.GetWeight(q) * weights[i >> 6] * trials[i >> 3 & 7] * tests[i & 7];
        }

        // They are orthogonal to constants. That must hold exactly, or a thin leaf would magnify a constant's round-off.
        matrices.AsSpan(0, 8).Clear();
        return tiling.Matrices.Add(matrices);
    }

    /// <summary>∫ w · trial · mode′, and w · trial · mode · n at the two ends, each with a weight.</summary>
    private int FluxGrams(double inside, double lower, double upper, int trial)
    {
        var matrices = new double[8 * 64];
        void Add(double x, double share, int test)
        {
            Span<double> weights = stackalloc double[8], trials = stackalloc double[8], tests = stackalloc double[8];
            Legendre.Evaluate(x, weights);
            tiling.Reference.Evaluate(x, trial, trials);
            tiling.Reference.Evaluate(x, test, tests);
            for (int i = 0; i < matrices.Length; i++)
                matrices[i] += share * weights[i >> 6] * trials[i >> 3 & 7] * tests[i & 7];
        }

        for (int q = 0; q < Rule.Order; q++)
            Add(Rule.GetAbscissa(q), inside * Rule.GetWeight(q), test: 1);
        Add(0, -lower, test: 0);
        Add(1, upper, test: 0);
        return tiling.Matrices.Add(matrices);
    }

    /// <summary>
    /// One over each test function's energy, volume · (a/h² + m (c + Σ a λ/h²)), with its mass m and a sum over the other axes.
    /// </summary>
    public void WriteCompliance(Leaf leaf, int axis, double* compliance)
    {
        Material material = leaf.Material;
        double* stiffness = stackalloc double[3 * 8], mass = stackalloc double[3 * 8], weight = stackalloc double[3 * 8];
        for (int along = 0; along < 3; along++)
        {
            double rate = material.LeastDiffusion[along] / (leaf.Sides[along].Width * leaf.Sides[along].Width);
            Row ofModes = rate * shapes.ModeEigenvalues + Vector512.Create(leaf.Anchoring(along));
            (along == axis ? default : ofModes).Store(stiffness + 8 * along);
            (along == axis ? Vector512.Create(masses) : Row.One).Store(mass + 8 * along);
            Row.One.WithElement(0, along == axis ? 1 : ShareOfLayer(leaf, along, axis)).Store(weight + 8 * along);
        }

        var own = Vector512.Create(material.LeastDiffusion[axis] / (leaf.Sides[axis].Width * leaf.Sides[axis].Width));
        Row alongX = Vector512.Load(weight) / leaf.Tile.Volume;
        for (int row = 0; row < tiling.TileSize / 8; row++)
        {
            int j = 8 + (row & 7), k = 16 + (row >> 3);
            Row across = Vector512.Load(stiffness) + Vector512.Create(material.Reaction + stiffness[j] + stiffness[k]);
            Row energy = own + mass[j] * mass[k] * Vector512.Load(mass) * across;
            (weight[j] * weight[k] * alongX / energy).Store(compliance + 8 * row);
        }
    }

    /// <summary>
    /// A flux through the boundary passes through a thin leaf, and the layer behind it bears the load too. For the test
    /// functions that are constant across the leaf, this is the leaf's share of that layer.
    /// </summary>
    private static double ShareOfLayer(Leaf leaf, int across, int along)
    {
        if (leaf[new Side(across, Upper: false)] != Wall.Free && leaf[new Side(across, Upper: true)] != Wall.Free)
            return 1;
        double ofRoot = leaf.Sides[across].Width / leaf.Tile.Root.Box[across].Length;
        return Math.Clamp(leaf.ScaledWidth(across) / (Reach * leaf.ScaledWidth(along)), ofRoot, 1);
    }
}
