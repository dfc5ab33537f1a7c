using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>A weak form on the leaves of one mesh. Immutable.</summary>
/// <param name="tiling">Whose mesh it is.</param>
/// <param name="mesh">The mesh.</param>
/// <param name="leaves">The form on each leaf, by position.</param>
/// <param name="eigenvalues">See <see cref="WeightedGrams.Eigenvalues"/>.</param>
/// <param name="overlaps">For each leaf, the links from the leaves of other grids; null if all grids match.</param>
internal sealed unsafe class MeshForm(Tiling tiling, Mesh mesh, TileForm?[] leaves, TileBuffer eigenvalues, LinkTable? overlaps)
    : ILeafOperator
{
    public Mesh Mesh => mesh;

    /// <summary>The kernels that it multiplies with.</summary>
    public TileKernels Kernels { get; private init; } = tiling.Kernels;

    /// <summary>
    /// Whether every leaf has the coefficients' piecewise polynomials themselves, so that no finer mesh changes it.
    /// </summary>
    public bool IsResolved => Array.TrueForAll(leaves, leaf => leaf?.Error?.HasOscillation != true);

    private double Tolerance { get; init; }

    /// <summary>The same form with other kernels.</summary>
    public MeshForm With(TileKernels kernels) => new(tiling, mesh, leaves, eigenvalues, overlaps) { Kernels = kernels };

    /// <summary>
    /// A cheaper form whose energy is within a share of this one's, for a positive form and every function. It takes a
    /// coefficient's mean on each leaf where it varies no more than that, so that small leaves are diagonal.
    /// </summary>
    public MeshForm Within(double share) => new(tiling, mesh, leaves, eigenvalues, overlaps) { Tolerance = share };

    public TileForm On(int position) => leaves[position]!;

    /// <summary>The links to a leaf from those that overlap it.</summary>
    public ReadOnlySpan<Link> Overlaps(int position) => overlaps is null ? [] : overlaps[position];

    public void Apply(int position, double* u, double* moments)
    {
        ApplyAlone(position, u, moments);
        if (overlaps is not null)
            Kernels.Gather(overlaps[position], tiling.Matrices.Pointer, u - (long)position * Kernels.Size, moments);
    }

    /// <summary>As <see cref="Apply"/>, for a function that has modes on this leaf alone.</summary>
    public void ApplyAlone(int position, double* u, double* moments) =>
        leaves[position]!.Apply(Kernels, tiling.Matrices.Pointer, eigenvalues.Pointer, Tolerance, u, moments);

    /// <summary>The squared error that the coefficients on a leaf cause in a solution with these modes and this energy.</summary>
    public DataError Error(int position, double* u, double energy)
    {
        if (leaves[position]!.Error is not CoefficientError error)
            return default;
        DataError sum = Math.Abs(energy) * error.PerEnergy;
        if (error.PerValue != default)
            sum += mesh[position].Volume * Kernels.Dot(u, u) * error.PerValue;
        if (error.PerSlope != default)
            sum += SquaredSlope(mesh[position], u) * error.PerSlope;
        return sum;
    }

    /// <summary>∫ Σ (∂ᵗu)² over the axes, with t the order of the form.</summary>
    [SkipLocalsInit]
    private double SquaredSlope(Tile tile, double* u)
    {
        PerAxis<double> weights = default;
        for (int axis = 0; axis < Kernels.Dimension; axis++)
            weights[axis] = tile.Volume / Math.Pow(tile.Width(axis), 2 * tiling.Reference.EnergyOrder);
        double* moments = stackalloc double[TileEntry.Most];
        Kernels.Diagonal(0, weights, eigenvalues.Pointer, u, moments);
        return Kernels.Dot(u, moments);
    }
}
