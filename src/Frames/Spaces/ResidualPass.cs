using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// One pass over the leaves that gives an iterate's residual, and with it what no residual can tell: the iterate's norm, and
/// its error from data that the tiles' polynomials miss and from the misfit on the Dirichlet boundary.
/// </summary>
internal sealed unsafe class ResidualPass(TileKernels kernels)
{
    // By position in the mesh.
    private readonly TileBuffer oscillations = new(), quadratureErrors = new(), squaredNorms = new();

    /// <summary>The squared data oscillation on each leaf, by position: the error that only a finer mesh removes.</summary>
    public TileBuffer Oscillations => oscillations;

    public double Oscillation => Math.Sqrt(VectorMath.Sum(oscillations.Span));

    /// <summary>The error that only finer piecewise polynomials of the coefficients and the boundary data remove.</summary>
    public double QuadratureError => Math.Sqrt(VectorMath.Sum(quadratureErrors.Span));

    public double Norm => Math.Sqrt(Math.Max(0, VectorMath.Sum(squaredNorms.Span)));

    /// <summary>Sets r and the properties, and returns the energy 2f(u) − a(u, u).</summary>
    /// <param name="problem">The problem, on the section's mesh.</param>
    /// <param name="section">The way to the leaves and back.</param>
    /// <param name="u">The iterate.</param>
    /// <param name="r">The residual f − A u; or without the load, A u.</param>
    /// <param name="hasLoad">Whether the load counts.</param>
    public double Run(MeshProblem problem, ISection section, TileVector u, TileVector r, bool hasLoad = true)
    {
        foreach (TileBuffer buffer in (ReadOnlySpan<TileBuffer>)[oscillations, quadratureErrors, squaredNorms])
        {
            buffer.Resize(problem.Mesh.Count);
            buffer.Span.Clear();
        }

        ILeafOperator left = problem.LeftSide();
        return section.Integrate(
            u, (position, function, moments) => OnLeaf(problem, left, hasLoad, position, function, moments), r);
    }

    [SkipLocalsInit]
    private double OnLeaf(MeshProblem problem, ILeafOperator left, bool hasLoad, int position, double* u, double* moments)
    {
        double* scratch = stackalloc double[2 * TileEntry.Most + 8];
        double* product = TileBuffer.Align(scratch), f = product + TileEntry.Most;
        problem.Norm.Apply(position, u, product);
        double squaredNorm = kernels.Dot(u, product);
        if (left != problem.Norm)
            left.Apply(position, u, product);

        DataError error = problem.Operator.Error(position, u, squaredNorm);
        if (problem.Misfit is MeshMisfit misfit)
            error += misfit.Error(position, u);
        if (hasLoad)
            error += problem.Load.Moments(position, f);
        squaredNorms.Pointer[position] = squaredNorm;
        (oscillations.Pointer[position], quadratureErrors.Pointer[position]) = error;

        if (hasLoad)
            return kernels.Residual(f, product, u, moments);
        kernels.Copy(product, moments);
        return 0;
    }
}
