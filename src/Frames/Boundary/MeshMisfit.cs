using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>weight · ‖data − (a derivative of u across a side)‖² on a leaf, and the error that no choice of u removes.</summary>
internal sealed record Penalty(Side Side, int Derivative, double[] Data, double Weight, DataError Remainder);

/// <summary>A <see cref="BoundaryMisfit"/> on the leaves of one mesh. Immutable.</summary>
/// <param name="kernels">What to multiply with.</param>
/// <param name="faces">The traces.</param>
/// <param name="penalties">By position; null for a tile that is no leaf on the Dirichlet boundary.</param>
[SkipLocalsInit]
internal sealed unsafe class MeshMisfit(TileKernels kernels, FaceIntegrals faces, Penalty[]?[] penalties)
{
    /// <summary>Returns the weighted square of the data minus u on a leaf, and writes its moments, perhaps over u.</summary>
    public double Difference(int position, double* u, double* moments) => Measure(position, u, moments, withData: true);

    /// <summary>The same for u alone, which gives the matrix of the normal equations.</summary>
    public double Square(int position, double* u, double* moments) => Measure(position, u, moments, withData: false);

    /// <summary>Writes the moments of seeded white noise, which have that matrix as their covariance.</summary>
    public void Noise(int position, int seed, double* moments)
    {
        double* noise = stackalloc double[TileEntry.Most];
        new Span<double>(moments, kernels.Size).Clear();
        var signs = new RandomSigns(position, seed);
        foreach (Penalty penalty in penalties[position] ?? [])
        {
            signs.Fill(new Span<double>(noise, kernels.Size), Math.Sqrt(penalty.Weight));
            faces.Test(penalty.Side, penalty.Derivative, noise, moments);
        }
    }

    /// <summary>The whole squared error on a leaf: the misfit, and what of the data its modes cannot represent.</summary>
    public DataError Error(int position, double* u)
    {
        if (penalties[position] is not Penalty[] own)
            return default;
        double* unused = stackalloc double[TileEntry.Most];
        var error = new DataError(Difference(position, u, unused), 0);
        foreach (Penalty penalty in own)
            error += penalty.Remainder;
        return error;
    }

    private double Measure(int position, double* u, double* moments, bool withData)
    {
        double* scratch = stackalloc double[2 * TileEntry.Most + 8];
        double* trace = TileBuffer.Align(scratch), function = trace + TileEntry.Most;
        var values = new Span<double>(trace, kernels.Size);
        Penalty[] own = penalties[position] ?? [];
        if (own.Length > 0)
            kernels.Copy(u, function);
        new Span<double>(moments, kernels.Size).Clear();
        double sum = 0;
        foreach (Penalty penalty in own)
        {
            faces.TraceOf(penalty.Side, penalty.Derivative, function, trace);
            if (withData)
                TensorPrimitives.Subtract(penalty.Data, values, values);
            sum += penalty.Weight * kernels.Dot(trace, trace);
            kernels.Combine([1], penalty.Weight, trace, trace, add: false);
            faces.Test(penalty.Side, penalty.Derivative, trace, moments);
        }

        return sum;
    }
}
