using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Recovery;

/// <summary>Overwrites <paramref name="result"/> with a linear function of <paramref name="x"/>.</summary>
public delegate void LinearMap(ReadOnlySpan<double> x, Span<double> result);

/// <summary>Makes dense, sparse and matrix-free operators, and measures them.</summary>
public static class LinearOperator
{
    private const int LanczosSteps = 30, Probes = 32;

    /// <summary>A copy of a matrix, indexed by row and column.</summary>
    /// <exception cref="ProblemException">The matrix is empty, or an entry is not finite.</exception>
    public static ILinearOperator Dense(double[,] entries) =>
        DenseMatrix.Of(entries.GetLength(0), entries.GetLength(1), (row, column) => entries[row, column]);

    /// <summary>A matrix from its non-zero entries, counted from 0. Entries at the same place are added.</summary>
    /// <exception cref="ProblemException">The matrix is empty, or an entry lies outside it or is not finite.</exception>
    public static ILinearOperator Sparse(int rows, int columns, IEnumerable<(int Row, int Column, double Value)> entries) =>
        new SparseMatrix(rows, columns, entries);

    /// <summary>An operator that is never stored. The solvers check that the two maps are adjoint to each other.</summary>
    public static ILinearOperator MatrixFree(int rows, int columns, LinearMap apply, LinearMap applyAdjoint) =>
        new Maps(rows, columns, apply, applyAdjoint);

    internal static double[] Apply(this ILinearOperator a, ReadOnlySpan<double> x)
    {
        var result = new double[a.Rows];
        a.Apply(x, result);
        return result;
    }

    internal static double[] ApplyAdjoint(this ILinearOperator a, ReadOnlySpan<double> y)
    {
        var result = new double[a.Columns];
        a.ApplyAdjoint(y, result);
        return result;
    }

    /// <summary>Overwrites <paramref name="result"/> with y − A u.</summary>
    internal static void Residual(this ILinearOperator a, ReadOnlySpan<double> u, ReadOnlySpan<double> y, Span<double> result)
    {
        a.Apply(u, result);
        TensorPrimitives.Subtract(y, result, result);
    }

    /// <summary>diag(rowFactors) · A · diag(columnFactors), stored if A is. Factors that are left out are 1.</summary>
    internal static ILinearOperator Scaled(this ILinearOperator a, double[]? rowFactors = null, double[]? columnFactors = null)
    {
        double[] left = rowFactors ?? Vectors.Filled(a.Rows, 1), right = columnFactors ?? Vectors.Filled(a.Columns, 1);
        return a is StoredMatrix stored
            ? stored.Scaled(left, right)
            : new Maps(a.Rows, a.Columns, Between(left, a.Apply, right), Between(right, a.ApplyAdjoint, left));

        static LinearMap Between(double[] after, LinearMap map, double[] before) => (x, result) =>
        {
            map(Vectors.Times(x, before), result);
            TensorPrimitives.Multiply(result, after, result);
        };
    }

    /// <summary>A copy of one column.</summary>
    internal static double[] Column(this ILinearOperator a, int column)
    {
        if (a is StoredMatrix stored)
        {
            var result = new double[a.Rows];
            stored.AddColumn(column, 1, result);
            return result;
        }

        var unit = new double[a.Columns];
        unit[column] = 1;
        return a.Apply(unit);
    }

    /// <summary>The columns' lengths: exact for a stored or small operator, otherwise within about a quarter.</summary>
    internal static double[] ColumnNorms(this ILinearOperator a)
    {
        if (a is StoredMatrix stored)
            return stored.Norms;
        return a.Columns <= 8 * Probes
            ? [.. Enumerable.Range(0, a.Columns).Select(column => Vectors.Norm(a.Column(column)))]
            : ProbeColumnNorms(a.Rows, a.Columns, a.ApplyAdjoint);
    }

    /// <summary>
    /// Estimates from products with the adjoint alone: for Gaussian z, the square of (Aᵀz)ⱼ has the mean ‖Aⱼ‖².
    /// </summary>
    internal static double[] ProbeColumnNorms(int rows, int columns, LinearMap applyAdjoint)
    {
        var random = new Random(1);
        double[] norms = new double[columns], sample = new double[columns];
        for (int probe = 0; probe < Probes; probe++)
        {
            applyAdjoint(random.Gaussians(rows), sample);
            for (int j = 0; j < norms.Length; j++)
                norms[j] = double.Hypot(norms[j], sample[j] / Math.Sqrt(Probes));
        }

        return norms;
    }

    /// <summary>
    /// ‖A‖ plus 1%, by Golub–Kahan bidiagonalisation. That approaches the norm from below, as power iteration does,
    /// but is well within the margin after a fixed number of steps.
    /// </summary>
    internal static double EstimateNorm(this ILinearOperator a)
    {
        var bidiagonal = Matrix<double>.Build.Dense(LanczosSteps, LanczosSteps + 1);
        double[] v = new Random(1).Gaussians(a.Columns), u = new double[a.Rows];
        Vectors.Normalise(v);
        double beta = 0, largest = 0;
        for (int k = 0; k < LanczosSteps; k++)
        {
            u = Next(a.Apply(v), beta, u, out double alpha);
            v = Next(a.ApplyAdjoint(u), alpha, v, out beta);
            (bidiagonal[k, k], bidiagonal[k, k + 1]) = (alpha, beta);
            largest = Math.Max(largest, Math.Max(alpha, beta));
            if (!(Math.Min(alpha, beta) > 1e-10 * largest))
                break;
        }

        return largest > 0 && double.IsFinite(largest) ? 1.01 * largest * bidiagonal.Map(x => x / largest).L2Norm() : largest;

        static double[] Next(double[] product, double factor, double[] previous, out double length)
        {
            Vectors.AddScaled(product, -factor, previous);
            length = Vectors.Normalise(product);
            return product;
        }
    }

    private sealed class Maps(int rows, int columns, LinearMap apply, LinearMap applyAdjoint) : ILinearOperator
    {
        public int Rows => rows;

        public int Columns => columns;

        public void Apply(ReadOnlySpan<double> x, Span<double> result) => apply(x, result);

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) => applyAdjoint(y, result);
    }
}
