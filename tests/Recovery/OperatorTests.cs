using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

public class OperatorTests
{
    [Test]
    public void ProductsAgreeWithPlainSums([Values(1, 3, 8, 37)] int rows, [Values(1, 4, 7, 30)] int columns)
    {
        var random = new Random(rows * columns);
        var plain = Matrix<double>.Build.Dense(rows, columns, (_, _) => random.Next(3) * (random.NextDouble() - 0.5));
        double[] x = [.. random.Gaussians(columns).Select(entry => entry * random.Next(2))], y = random.Gaussians(rows);
        var halves = plain.EnumerateIndexed(Zeros.AllowSkip).Select(entry => (entry.Item1, entry.Item2, entry.Item3 / 2));

        ILinearOperator[] forms =
            [LinearOperator.Dense(plain.ToArray()), LinearOperator.Sparse(rows, columns, [.. halves, .. halves])];
        foreach (ILinearOperator a in forms)
        {
            Assert.That(a.Apply(x), Is.EqualTo((plain * CreateVector.Dense(x)).ToArray()).Within(1e-13));
            Assert.That(a.ApplyAdjoint(y), Is.EqualTo((CreateVector.Dense(y) * plain).ToArray()).Within(1e-13));
            Assert.That(a.ColumnNorms(), Is.EqualTo(plain.ColumnNorms(2).ToArray()).Within(1e-13));
            Assert.That(a.Column(columns - 1), Is.EqualTo(plain.Column(columns - 1).ToArray()));
        }
    }

    [Test]
    public void TheNormEstimateIsJustAboveTheNorm([Values(1, 5, 120)] int rows, [Values(1e-200, 1, 1e200)] double scale)
    {
        var plain = Matrix<double>.Build.Dense(rows, 150, new Random(rows).Gaussians(rows * 150));
        double estimate = LinearOperator.Dense((scale * plain).ToArray()).EstimateNorm();
        Assert.That(estimate / scale / plain.L2Norm(), Is.InRange(1.005, 1.0101));
    }

    [Test]
    public void TheZeroMatrixHasNormZero() => Assert.That(LinearOperator.Dense(new double[3, 2]).EstimateNorm(), Is.Zero);

    [Test]
    public void ColumnNormsOfAMatrixFreeOperatorAreEstimated()
    {
        var random = new Random(1);
        var stored = DenseMatrix.Of(20, 400, (_, j) => (random.NextDouble() - 0.5) * Math.Pow(10, j % 9));
        double[] norms = LinearOperator.MatrixFree(20, 400, stored.Apply, stored.ApplyAdjoint).ColumnNorms();
        Assert.That(norms.Zip(stored.Norms, (estimate, norm) => estimate / norm), Is.All.InRange(0.5, 1.6));
    }

    [Test]
    public void BadEntriesAreNamed()
    {
        static string Fault(Action make) => Assert.Throws<ProblemException>(make).Message;
        Assert.That(Fault(() => LinearOperator.Dense(new[,] { { 1, double.NaN } })), Does.Contain("[0, 1]"));
        Assert.That(Fault(() => LinearOperator.Sparse(2, 2, [(1, 0, double.PositiveInfinity)])), Does.Contain("[1, 0]"));
        Assert.That(Fault(() => LinearOperator.Sparse(2, 2, [(2, 0, 1)])), Does.Contain("outside"));
        Assert.That(Fault(() => LinearOperator.Dense(new double[0, 3])), Does.Contain("at least one row"));
    }
}
