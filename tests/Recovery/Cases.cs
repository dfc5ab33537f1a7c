using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

/// <summary>The kinds of matrix that trouble solvers.</summary>
public enum Kind
{
    Wide, Tall, Square, LowRank, Duplicates, ZeroColumns, Signs, Correlated, ScaledColumns, ScaledRows, Huge, Tiny,
}

/// <summary>Seeded problems, and what plain linear algebra says about them.</summary>
internal static class Cases
{
    public static Matrix<double> Gaussian(Random random, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, random.Gaussians(rows * columns));

    /// <summary>A matrix with these singular values.</summary>
    public static Matrix<double> WithSpectrum(Random random, int rows, double[] values) =>
        Gaussian(random, rows, values.Length).QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Thin).Q
        * Matrix<double>.Build.DenseOfDiagonalArray(values) * Gaussian(random, values.Length, values.Length).QR().Q;

    public static Matrix<double> Of(Kind kind, Random random, int rows, int columns)
    {
        Matrix<double> a = Gaussian(random, rows, columns);
        double[] factors = [.. Enumerable.Range(0, rows + columns).Select(_ => Math.Pow(10, 8 * random.NextDouble() - 4))];
        return kind switch
        {
            Kind.Tall => a.Transpose(),
            Kind.Square => Gaussian(random, rows, rows),
            Kind.LowRank => Gaussian(random, rows, rows / 2) * Gaussian(random, rows / 2, columns),
            Kind.Duplicates => a.MapIndexed((i, j, _) => (j % 3 == 2 ? -1 : 1) * a[i, j / 3]),
            Kind.ZeroColumns => a.MapIndexed((i, j, entry) => j % 3 == 0 || i == 1 ? 0 : entry),
            Kind.Signs => a.Map(entry => Math.Clamp(Math.Round(entry), -1, 1)),
            Kind.Correlated => a.MapIndexed((i, _, entry) => a[i, 0] + 0.01 * entry),
            Kind.ScaledColumns => a.MapIndexed((_, j, entry) => entry * factors[j]),
            Kind.ScaledRows => a.MapIndexed((i, _, entry) => entry * factors[i]),
            Kind.Huge => a * 1e70,
            Kind.Tiny => a * 1e-70,
            _ => a,
        };
    }

    public static double[] Sparse(Random random, int length, int nonzeros, double size = 1)
    {
        double[] u = [.. Enumerable.Range(0, length).Select(j => j < nonzeros ? size * (2 * random.Next(2) - 1) : 0)];
        random.Shuffle(u);
        return u;
    }

    public static ILinearOperator Operator(this Matrix<double> a) => LinearOperator.Dense(a.ToArray());

    public static ILinearOperator[] Forms(this Matrix<double> a)
    {
        ILinearOperator dense = a.Operator();
        return
        [
            dense,
            LinearOperator.Sparse(a.RowCount, a.ColumnCount, a.EnumerateIndexed(Zeros.AllowSkip)),
            LinearOperator.MatrixFree(a.RowCount, a.ColumnCount, dense.Apply, dense.ApplyAdjoint),
        ];
    }

    public static Vector<double> Vector(IEnumerable<double> x) => CreateVector.DenseOfEnumerable(x);

    public static double[] Times(this Matrix<double> a, IEnumerable<double> u) => [.. a * Vector(u)];

    public static double LargestCorrelation(this Matrix<double> a, double[] y) => (Vector(y) * a).InfinityNorm();

    public static double Functional(this Matrix<double> a, double[] y, double alpha, IEnumerable<double> u) =>
        Math.Pow((a * Vector(u) - Vector(y)).L2Norm(), 2) + 2 * alpha * Vector(u).L1Norm();

    /// <summary>The least J_α, by trying every pattern of signs on independent columns.</summary>
    public static double LeastFunctional(this Matrix<double> a, double[] y, double alpha) =>
        Supports(a).SelectMany(part => Enumerable.Range(0, 1 << part.ColumnCount).Select(bits =>
        {
            var qr = part.QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Thin);
            Vector<double> signs = CreateVector.Dense(part.ColumnCount, j => 1.0 - 2 * (bits >> j & 1));
            return part.Functional(y, alpha, qr.R.Solve(Vector(y) * qr.Q - alpha * qr.R.Transpose().Solve(signs)));
        })).Append(Vectors.Dot(y, y)).Min();

    /// <summary>The least ℓ₁ norm of a solution of A u = y, by trying every vertex.</summary>
    public static double LeastNorm(this Matrix<double> a, double[] y)
    {
        double[] rows = [.. a.RowNorms(2).Select(norm => norm > 0 ? norm : 1)];
        Vector<double> right = Vector(y).PointwiseDivide(Vector(rows));
        return (from part in Supports(a.MapIndexed((i, _, entry) => entry / rows[i]))
                let u = part.QR().Solve(right)
                where (part * u - right).L2Norm() <= 1e-13 * right.L2Norm()
                select u.L1Norm()).Min();
    }

    private static IEnumerable<Matrix<double>> Supports(Matrix<double> a) =>
        from bits in Enumerable.Range(1, (1 << a.ColumnCount) - 1)
        where int.PopCount(bits) <= a.RowCount
        let part = CreateMatrix.DenseOfColumnVectors(a.EnumerateColumns().Where((_, j) => (bits >> j & 1) == 1))
        where part.ColumnNorms(2).Minimum() > 0 && part.NormalizeColumns(2).Svd(computeVectors: false).S.Minimum() > 1e-12
        select part;
}
