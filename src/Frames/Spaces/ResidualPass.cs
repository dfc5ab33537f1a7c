using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// One pass over the leaves that gives an iterate's residual, and with it what no residual can tell: the iterate's size, and
/// its error from data that the tiles' polynomials miss and from the misfit on the Dirichlet boundary.
/// </summary>
internal sealed unsafe class ResidualPass(TiledProblem tiled)
{
    private readonly TileKernels kernels = tiled.Tiling.Kernels;
    private readonly Gauge gauge = tiled.Gauge;

    /// <summary>Whether a constant has a norm, and one may be taken off.</summary>
    private readonly bool watchesConstant = tiled.Gauge.Shifts && tiled.Form.Norm.Terms.Any(term => term.Trial.Order == 0);

    // By position in the mesh.
    private readonly TileBuffer oscillations = new(), misfits = new(), quadratureErrors = new(), squaredNorms = new();

    // Likewise the norm's products (u, 1) and (1, 1), and f(1).
    private readonly TileBuffer means = new(), masses = new(), loads = new();

    /// <summary>The squared data oscillation on each leaf, by position: the error that only a finer mesh removes.</summary>
    public TileBuffer Oscillations => oscillations;

    public double Oscillation => Math.Sqrt(VectorMath.Sum(oscillations.Span));

    /// <summary>The part of that which is the misfit on the Dirichlet boundary.</summary>
    public double Misfit => Math.Sqrt(VectorMath.Sum(misfits.Span));

    /// <summary>The error that only finer piecewise polynomials of the coefficients and the boundary data remove.</summary>
    public double QuadratureError => Math.Sqrt(VectorMath.Sum(quadratureErrors.Span));

    public double Norm { get; private set; }

    /// <inheritdoc cref="Gauge.Size"/>
    public double Size { get; private set; }

    /// <inheritdoc cref="Gauge.EnergyOffset"/>
    public double EnergyOffset { get; private set; }

    /// <summary>Sets r and the properties, and returns the energy 2f(u) − a(u, u).</summary>
    /// <param name="problem">The problem, on the section's mesh.</param>
    /// <param name="section">The way to the leaves and back.</param>
    /// <param name="u">The iterate.</param>
    /// <param name="r">The residual f − A u; or without the load, A u.</param>
    /// <param name="hasLoad">Whether the load counts.</param>
    public double Run(MeshProblem problem, ISection section, TileVector u, TileVector r, bool hasLoad = true)
    {
        Clear([oscillations, misfits, quadratureErrors, squaredNorms], problem.Mesh.Count);
        Clear([means, masses, loads], watchesConstant ? problem.Mesh.Count : 1);
        ILeafOperator left = problem.LeftSide();
        double energy = section.Integrate(
            u, (position, function, moments) => OnLeaf(problem, left, hasLoad, position, function, moments), r);

        Norm = Math.Sqrt(Math.Max(0, VectorMath.Sum(squaredNorms.Span)));
        EnergyOffset = gauge.EnergyOffset(CompensatedSum.Of(loads.Span), CompensatedSum.Of(masses.Span));
        foreach (int position in gauge.Excluded.SelectMany(box => problem.Mesh.Descend(tile => tile.Overlaps(box))))
        {
            squaredNorms.Span[position] = 0;
            if (watchesConstant)
                means.Span[position] = masses.Span[position] = 0;
        }

        Size = gauge.Size(VectorMath.Sum(squaredNorms.Span), VectorMath.Sum(means.Span), VectorMath.Sum(masses.Span));
        return energy;
    }

    private static void Clear(ReadOnlySpan<TileBuffer> buffers, int length)
    {
        foreach (TileBuffer buffer in buffers)
        {
            buffer.Resize(length);
            buffer.Span.Clear();
        }
    }

    [SkipLocalsInit]
    private double OnLeaf(MeshProblem problem, ILeafOperator left, bool hasLoad, int position, double* u, double* moments)
    {
        double* scratch = stackalloc double[2 * TileEntry.Most + 8];
        double* product = TileBuffer.Align(scratch), f = product + TileEntry.Most;
        problem.Norm.Apply(position, u, product);
        double squaredNorm = kernels.Dot(u, product);
        if (watchesConstant)
        {
            // The first mode is the constant 1.
            means.Pointer[position] = product[0];
            masses.Pointer[position] = Mass(problem.Norm, position, f);
        }

        if (left != problem.Norm)
            left.Apply(position, u, product);

        DataError error = problem.Operator.Error(position, u, squaredNorm);
        DataError misfit = problem.Misfit?.Error(position, u) ?? default;
        misfits.Pointer[position] = misfit.Oscillation;
        error += misfit;
        if (hasLoad)
            error += problem.Load.Moments(position, f);
        if (hasLoad && watchesConstant)
            loads.Pointer[position] = f[0];
        squaredNorms.Pointer[position] = squaredNorm;
        (oscillations.Pointer[position], quadratureErrors.Pointer[position]) = error;
        if (hasLoad)
            return kernels.Residual(f, product, u, moments);
        kernels.Copy(product, moments);
        return 0;
    }

    private double Mass(MeshForm norm, int position, double* scratch)
    {
        new Span<double>(scratch, kernels.Size).Clear();
        scratch[0] = 1;
        norm.ApplyAlone(position, scratch, scratch);
        return scratch[0];
    }
}
