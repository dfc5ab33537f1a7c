using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// The residual on one leaf, tested along one axis with the integrated Legendre polynomials N(k) beyond the elements' degree,
/// and along the others with the modes. Those functions vanish at both ends, so their local problem needs no fluxes from the
/// neighbours, and it is diagonal. They need not be continuous across the other sides, so the leaves' squared dual norms add
/// up to a bound for the continuous ones.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class HigherDegrees
{
    /// <summary>With constant coefficients, polynomials of degree 7 have no residual beyond this degree.</summary>
    private const int Highest = 9;

    /// <summary>Those polynomials on a side of width h die away across it over about this share of h.</summary>
    private const double Reach = 1.0 / 14;

    private readonly Tiling tiling;
    private readonly Shapes shapes;

    /// <summary>By 2 · (the trial function's derivative) + (the test function's), as <see cref="WeightedGrams.Weighted"/>.</summary>
    private readonly int[] grams;

    /// <summary>The matrix from a load's moments of the modes to those of the test functions.</summary>
    private readonly Band fromMoments;

    /// <summary>For each test function, the least ∫ v² of it plus any bubbles of lower degree, on which residuals vanish.</summary>
    private readonly double[] masses = new double[8];

    public HigherDegrees(PolynomialFamily family)
    {
        tiling = family.Tiling;
        shapes = family.Shapes;
        grams = [.. Enumerable.Range(0, 4).Select(pair => Grams(trial: pair / 2, test: pair % 2))];
        var matrix = new double[64];
        for (int slot = 0; slot < Count; slot++)
        {
            int k = shapes.Degree + 1 + slot;
            masses[slot] = 0.5 / (k * (k - 1) * (2 * k - 1));
            (double lower, double upper) = Shapes.IntegratedLegendre(k);
            Row modes = lower * shapes.LegendreInModes(k - 2) + (k < 8 ? upper * shapes.LegendreInModes(k) : default);
            for (int mode = 0; mode < 8; mode++)
                matrix[8 * mode + slot] = modes[mode];
        }

        fromMoments = new Band(tiling.Matrices.Add(matrix));
    }

    private int Count => Highest - shapes.Degree;

    /// <summary>The squared dual norm of f − A u, or without a load of A u, on the test functions along an axis.</summary>
    public double SquaredResidual(Leaf leaf, int position, int axis, MeshForm form, MeshLoad? load, double* u)
    {
        double* scratch = stackalloc double[2 * TileEntry.Most + 8];
        double* residual = TileBuffer.Align(scratch), f = residual + TileEntry.Most, pool = tiling.Matrices.Pointer;
        TileKernels kernels = tiling.Kernels;
        new Span<double>(residual, kernels.Size).Clear();
        if (load is not null && load.MomentsBeside(position, axis, f))
        {
            kernels.Combine([1], -1, f, f, add: false);
            kernels.Along(axis, fromMoments.Rows(pool), f, residual, add: false);
        }

        foreach (ref readonly LocalTerm local in form.On(position).Terms)
        {
            Term term = local.Term;
            if (term.Face?.Side.Axis != axis)
                local.WithMatrices(axis, grams[2 * term.Trial[axis] + term.Test[axis]]).AddMoments(kernels, pool, u, residual);
        }

        return SquaredDualNorm(leaf, axis, residual);
    }

    private int Grams(int trial, int test)
    {
        var matrices = new double[8 * 64];
        Span<double> legendre = stackalloc double[Highest + 1], trials = stackalloc double[8];
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(0, 1, (7 + 7 + Highest + 1) / 2);
        for (int q = 0; q < rule.Order; q++)
        {
            Legendre.Evaluate(rule.GetAbscissa(q), legendre);
            tiling.Reference.Evaluate(rule.GetAbscissa(q), trial, trials);
            for (int slot = 0; slot < Count; slot++)
            {
                int k = shapes.Degree + 1 + slot;
                (double lower, double upper) = Shapes.IntegratedLegendre(k);
                double value = rule.GetWeight(q) * (test == 1 ? legendre[k - 1] : lower * legendre[k - 2] + upper * legendre[k]);
                for (int i = 0; i < 64; i++)
                    matrices[8 * i + slot] += value * legendre[i / 8] * trials[i % 8];
            }
        }

        // What orthogonality makes zero must be so exactly, or a thin leaf would magnify a constant's round-off.
        for (int i = 0; i < 8; i++)
            matrices[i] = test == 0 && trial == 0 && shapes.Degree + 1 + i == 2 ? matrices[i] : 0;
        return tiling.Matrices.Add(matrices);
    }

    /// <summary>Σ r²/(volume · (a/h² + m (c + Σ a λ/h²))), with the sum over the other axes and the test function's mass m.</summary>
    private double SquaredDualNorm(Leaf leaf, int axis, double* residual)
    {
        Material material = leaf.Material;
        double* stiffness = stackalloc double[3 * 8], mass = stackalloc double[3 * 8], weight = stackalloc double[3 * 8];
        for (int along = 0; along < 3; along++)
        {
            double rate = material.LeastDiffusion[along] / (leaf.Sides[along].Width * leaf.Sides[along].Width);
            (along == axis ? default : rate * shapes.ModeEigenvalues).Store(stiffness + 8 * along);
            (along == axis ? Vector512.Create(masses) : Row.One).Store(mass + 8 * along);
            Row.One.WithElement(0, along == axis ? 1 : ShareOfLayer(leaf, along, axis)).Store(weight + 8 * along);
        }

        var own = Vector512.Create(material.LeastDiffusion[axis] / (leaf.Sides[axis].Width * leaf.Sides[axis].Width));
        Row sum = default;
        for (int row = 0; row < tiling.TileSize / 8; row++)
        {
            int j = 8 + (row & 7), k = 16 + (row >> 3);
            Row across = Vector512.Load(stiffness) + Vector512.Create(material.Reaction + stiffness[j] + stiffness[k]);
            Row r = Vector512.Load(residual + 8 * row);
            sum += weight[j] * weight[k] * r * r / (own + mass[j] * mass[k] * Vector512.Load(mass) * across);
        }

        return Vector512.Dot(sum, Vector512.Load(weight)) / leaf.Tile.Volume;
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
