using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>
/// K(u) = A(u + σ u∘u). An inexact one leaves out the smallest entries that its accuracy allows; it needs ‖A‖ ≤ 1.
/// </summary>
internal sealed record QuadraticModel(ILinearOperator A, double Sigma, bool IsInexact = false) : INonlinearOperator
{
    public int Rows => A.Rows;

    public int Columns => A.Columns;

    /// <summary>A 200 × 100 matrix with singular values from 0.8 to 1, and ten entries ±0.5.</summary>
    public static (ILinearOperator A, double[] Truth) Draw(Random random)
    {
        double[][] left = RecoveryModels.Orthonormal(random, 100, 200);
        double[][] right = RecoveryModels.Orthonormal(random, 100, 100);
        var a = DenseMatrix.Of(
            200, 100, (i, j) => Enumerable.Range(0, 100).Sum(k => left[k][i] * (1 - 0.2 * k / 99) * right[k][j]));
        return (a, RecoveryModels.Sparse(random, 100, 10, () => random.Next(2) - 0.5));
    }

    public double[] At(double[] u)
    {
        var value = new double[Rows];
        Apply(u, value, 0);
        return value;
    }

    public void Apply(ReadOnlySpan<double> u, Span<double> result, double accuracy)
    {
        double[] inner = [.. u];
        Vectors.AddScaled(inner, Sigma, Vectors.Times(u, u));
        Truncate(inner, accuracy);
        A.Apply(inner, result);
    }

    public void ApplyDerivativeAdjoint(ReadOnlySpan<double> u, ReadOnlySpan<double> w, Span<double> result, double accuracy)
    {
        A.ApplyAdjoint(w, result);
        Vectors.AddScaled(result, 2 * Sigma, Vectors.Times(u, result));
        Truncate(result, accuracy);
    }

    private static void Truncate(Span<double> x, double accuracy)
    {
        if (accuracy == 0)
            return;
        double dropped = 0;
        foreach ((int index, double value) in x.ToArray().Index().OrderBy(entry => Math.Abs(entry.Item)))
        {
            dropped += value * value;
            if (dropped <= accuracy * accuracy)
                x[index] = 0;
        }
    }
}
