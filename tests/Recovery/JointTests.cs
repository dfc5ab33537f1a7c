using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

public class JointTests
{
    private const int Channels = 3, Indices = 6;

    [TestCase(ChannelNorm.Sum, 1.5, -0.5, 0)]
    [TestCase(ChannelNorm.Euclidean, 1.76375, -1.17584, 0.29396)]
    [TestCase(ChannelNorm.Maximum, 1.75, -1.75, 0.5)]
    public void ShrinkageHasItsCheckValues(ChannelNorm q, double a, double b, double c)
    {
        double[] x = [3, -2, 0.5];
        JointShrink.Soft(x, q, 3);
        Assert.That(x, Is.EqualTo([a, b, c]).Within(1e-5));
    }

    [TestCase(ChannelNorm.Sum, 2.5, -1.5, 0)]
    [TestCase(ChannelNorm.Euclidean, 2.48667, -1.65778, 0.41445)]
    [TestCase(ChannelNorm.Maximum, 16.0 / 7, -2, 0.5)]
    public void FirmThresholdingHasItsCheckValues(ChannelNorm q, double a, double b, double c)
    {
        double[] x = [3, -2, 0.5];
        JointShrink.Firm(x, q, theta: 2, rho: 2);
        Assert.That(x, Is.EqualTo([a, b, c]).Within(1e-5));
    }

    [TestCase(0.25, 0.99, 0)]
    [TestCase(0.25, 1.01, 1.01)]
    [TestCase(1e12, 1.5, 0.5)]
    public void FirmThresholdingRunsFromHardToSoft(double theta, double value, double expected)
    {
        double[] x = [value];
        JointShrink.Firm(x, ChannelNorm.Euclidean, theta, rho: 2);
        Assert.That(x[0], Is.EqualTo(expected).Within(1e-10));
    }

    [Test]
    public void FirmThresholdingIsTheLimitOfAlternatingShrinkage([Values] ChannelNorm q)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] z = Vectors.Times(random.Gaussians(random.Next(1, 20)), Math.Exp(4 * random.NextDouble() - 2)), x = [.. z];
            double theta = q.Kappa(z.Length) * (0.35 + random.NextDouble()), rho = 3 * random.NextDouble(), v = rho;
            for (int k = 0; k < 120; k++)
            {
                z.CopyTo(x, 0);
                JointShrink.Soft(x, q, v);
                v = Math.Max(rho - q.Of(x) / (2 * theta), 0);
            }

            JointShrink.Firm(z, q, theta, rho);
            Assert.That(Vectors.Distance(x, z), Is.LessThan(1e-11));
        }
    }

    [Test]
    public void FirmThresholdingContractsAtItsRate([Values] ChannelNorm q)
    {
        (Landweber landweber, JointTerms terms, double[] limit, double s) = Model(q);
        double beta = 4 * terms.Theta[0] * (1 - s) / (4 * terms.Theta[0] * (1 + terms.Omega[0]) - q.Kappa(Channels));
        for (int k = 0; k < 20; k++)
        {
            double before = Vectors.Distance(landweber.U, limit);
            landweber.Step(terms.Firm);
            Assert.That(Vectors.Distance(landweber.U, limit), Is.LessThan(beta * before + 1e-9));
        }
    }

    [Test]
    public void TheInnerLoopContractsAtItsRate([Values] ChannelNorm q)
    {
        (Landweber landweber, JointTerms terms, _, double s) = Model(q);
        double length = landweber.Step(terms.Soft(terms.Rho));
        for (int k = 0; k < 15; k++)
        {
            (double before, length) = (length, landweber.Step(terms.Soft(terms.Rho)));
            Assert.That(length, Is.LessThan((1 - s) / (1 + terms.Omega[0]) * before + 1e-14));
        }
    }

    [Test]
    public void TwoLoopsDescendAndContract([Values] ChannelNorm q, [Values(4, 200)] int inner)
    {
        (Landweber landweber, JointTerms terms, double[] limit, double s) = Model(q);
        double beta = q.Kappa(Channels) / (4 * terms.Theta[0] * (terms.Omega[0] + s));
        double delta = Math.Pow((1 - s) / (1 + terms.Omega[0]), inner) * (1 + beta) + beta;
        Assert.That(delta, Is.LessThan(1));
        var scheme = new TwoLoopScheme(landweber, terms, inner);
        double Functional() => landweber.Discrepancy + terms.Value(landweber.U, scheme.Weights);
        for (int round = 0; round < 8; round++)
        {
            (double distance, double value) = (Vectors.Distance(landweber.U, limit), Functional());
            scheme.Step();
            Assert.That(Vectors.Distance(landweber.U, limit), Is.LessThan(delta * distance + 1e-9));
            Assert.That(Functional(), Is.LessThan(value + 1e-13));
        }
    }

    [Test]
    public void InexactProductsKeepTheirErrorBound([Values] ChannelNorm q)
    {
        (ILinearOperator a, double[] y) = Problem();
        (_, JointTerms terms, double[] limit, _) = Model(q);
        var equation = new NormalEquation(a, y);
        var scheme = new InexactTwoLoopScheme(equation, Vectors.Norm(y), terms);
        for (int round = 0; round < 100 && scheme.Bound > 1e-7; round++)
        {
            scheme.Step();
            Assert.That(Vectors.Distance(scheme.U, limit), Is.LessThan(scheme.Bound));
        }

        Assert.That(scheme.Bound, Is.LessThan(1e-7));
        Assert.That(equation.Work.Used, Is.LessThan(equation.Work.Exact));
    }

    [Test]
    public void FirmThresholdingAndTwoLoopsReachOneMinimiser([Values] ChannelNorm q, [Values(0, 1, 2)] int form)
    {
        var random = new Random(form);
        Matrix<double> matrix = Cases.Gaussian(random, 12, 30).MapIndexed((_, j, entry) => entry * (1 + j % 4));
        (ILinearOperator a, double[] y) = (matrix.Forms()[form], Vectors.Times(random.Gaussians(12), 5));
        var penalty = new JointPenalty(Channels, 8) { Norm = q, Theta = 0.4 };
        var options = new RecoveryOptions { Weights = [.. Enumerable.Range(0, 10).Select(i => 1 + i / 5.0)] };
        RecoveryResult loops = JointSparsity.TwoLoop(a, y, penalty, 5, options);
        foreach (RecoveryMethod method in new[] { RecoveryMethod.Auto, RecoveryMethod.Ista })
        {
            RecoveryResult firm = JointSparsity.Penalised(a, y, penalty, options with { Method = method });
            Assert.That(new[] { firm.Status, loops.Status }, Is.All.EqualTo(RecoveryStatus.Converged));
            Assert.That(firm.Solution, Is.EqualTo(loops.Solution).Within(1e-8));
        }

        // The functional written out, and no better point nearby.
        double Functional(double[] u) => Math.Pow(Vectors.Distance(matrix.Times(u), y), 2) + u.Chunk(Channels).Select((own, i) =>
        {
            double norm = Cases.Vector(own).Norm(Exponent(q)), rho = 8 * options.Weights[i], v = Math.Max(rho - norm / 0.8, 0);
            return v * norm + q.Kappa(Channels) / 0.8 * Vectors.Dot(own, own) + 0.4 * (rho - v) * (rho - v);
        }).Sum();
        Assert.That(loops.Objective, Is.EqualTo(Functional([.. loops.Solution])).Within(1e-10));
        IEnumerable<double> nearby = Enumerable.Range(0, 60).Select(k =>
            Functional([.. loops.Solution.Select((u, j) => u + (j == k / 2 ? 1e-4 * (k % 2 - 0.5) : 0))]));
        Assert.That(nearby, Is.All.GreaterThan(loops.Objective));
    }

    [Test]
    public void ALargeThetaGivesTheMixedNorm([Values(ChannelNorm.Euclidean, ChannelNorm.Maximum)] ChannelNorm q)
    {
        (ILinearOperator a, double[] y) = Problem();
        double[] Solve(double k) =>
            [.. JointSparsity.Penalised(a, y, new(Channels, 0.5) { Norm = q, Theta = k, Omega = 0.5 / k }).Solution];
        double[] limit = Solve(double.PositiveInfinity);
        Assert.That(Vectors.Distance(Solve(1e3), limit) / Vectors.Distance(Solve(1e5), limit), Is.EqualTo(100).Within(5));
    }

    [Test]
    public void TheDualityGapCloses([Values] Kind kind, [Values] ChannelNorm q)
    {
        var random = new Random(3);
        Matrix<double> a = Cases.Of(kind, random, 10, 45), y = Cases.Gaussian(random, a.RowCount, Channels);
        double Dual(Matrix<double> r) => a.TransposeThisAndMultiply(r).RowNorms(Exponent(q.Dual())).Maximum();
        double alpha = 0.2 * Dual(y);
        ILinearOperator each = JointSparsity.EachChannel(a.Operator(), Channels);
        RecoveryResult result = JointSparsity.Penalised(each, y.ToRowMajorArray(), new(Channels, 2 * alpha) { Norm = q });
        Matrix<double> u = Matrix<double>.Build.DenseOfRowMajor(a.ColumnCount, Channels, result.Solution), residual = y - a * u;
        Matrix<double> dual = residual * Math.Min(1, alpha / Dual(residual));
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(Math.Pow(y.FrobeniusNorm(), 2) - Math.Pow((y - dual).FrobeniusNorm(), 2),
            Is.EqualTo(result.Objective).Within(1e-5).Percent);

        // The ball through that minimiser has the same misfit.
        RecoveryResult ball = JointSparsity.Constrained(each, y.ToRowMajorArray(), Channels, q, u.RowNorms(Exponent(q)).Sum());
        Assert.That(ball.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(ball.Objective, Is.EqualTo(Math.Pow(residual.FrobeniusNorm(), 2)).Within(1e-4).Percent);
    }

    [Test]
    public void JointBasisPursuitRecoversWhatSeparateColumnsDoNot()
    {
        var random = new Random(5);
        Matrix<double> a = Cases.Gaussian(random, 24, 80);
        Matrix<double> u = Cases.Gaussian(random, 80, 6).MapIndexed((i, _, entry) => i % 8 == 0 ? entry : 0), y = a * u;
        RecoveryResult Solve(ChannelNorm q) =>
            JointSparsity.BasisPursuit(JointSparsity.EachChannel(a.Operator(), 6), y.ToRowMajorArray(), 6, q);
        (RecoveryResult joint, RecoveryResult separate) = (Solve(ChannelNorm.Euclidean), Solve(ChannelNorm.Sum));
        Assert.That(new[] { joint.Status, separate.Status }, Is.All.EqualTo(RecoveryStatus.Converged));
        Assert.That(joint.Solution, Is.EqualTo(u.ToRowMajorArray()).Within(1e-7));
        Assert.That(separate.Objective, Is.LessThan(0.999 * Vectors.L1Norm(u.ToRowMajorArray())).And.EqualTo(
            y.ToColumnArrays().Sum(column => SparseRecovery.BasisPursuit(a.Operator(), column).Objective)).Within(1e-6));
    }

    [Test]
    public void BasisPursuitFindsWhatASmallResidualHides(
        [Values(Kind.ScaledColumns, Kind.ScaledRows, Kind.Correlated)] Kind kind, [Values] ChannelNorm q)
    {
        // The matrix is tall, so there is only one solution.
        var random = new Random(7);
        Matrix<double> a = Cases.Of(kind, random, 14, 10), u = Cases.Gaussian(random, 10, 3);
        RecoveryResult result = JointSparsity.BasisPursuit(
            JointSparsity.EachChannel(a.Operator(), 3), (a * u).ToRowMajorArray(), 3, q, options: new() { MaxIterations = 5000 });
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(result.Solution, Is.EqualTo(u.ToRowMajorArray()).Within(1e-6));
    }

    [Test]
    public void RowsThatDependUpToTwelveDigitsAddNoConstraint()
    {
        var random = new Random(7);
        Matrix<double> a = Cases.Of(Kind.LowRank, random, 30, 40);
        Matrix<double> u = Cases.Gaussian(random, 40, 2).MapIndexed((i, _, entry) => i % 20 == 0 ? entry : 0);
        ILinearOperator rounded = JointSparsity.EachChannel(a.Map(entry => Math.Round(entry, 11)).Operator(), 2);
        RecoveryResult result = JointSparsity.BasisPursuit(rounded, (a * u).ToRowMajorArray(), 2, ChannelNorm.Euclidean);
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(result.Solution, Is.EqualTo(u.ToRowMajorArray()).Within(1e-7));
    }

    [Test]
    public void ATinyWeightStillConverges([Values] ChannelNorm q)
    {
        var random = new Random(5);
        Matrix<double> a = Cases.Gaussian(random, 30, 80);
        Matrix<double> u = Cases.Gaussian(random, 80, 2).MapIndexed((i, _, entry) => i % 20 == 0 ? entry : 0);
        RecoveryResult result = JointSparsity.Penalised(
            JointSparsity.EachChannel(a.Operator(), 2), (a * u).ToRowMajorArray(), new(2, 1e-6) { Norm = q });
        Assert.That((result.Status, result.Iterations < 5000), Is.EqualTo((RecoveryStatus.Converged, true)));
        Assert.That(result.Solution, Is.EqualTo(u.ToRowMajorArray()).Within(1e-6));
    }

    [TestCase(1e-200, 1e-200)]
    [TestCase(1e200, 1e200)]
    [TestCase(1, 1e-200)]
    [TestCase(1e200, 1)]
    public void TheBallNeedsNoScaling(double matrix, double data)
    {
        // With orthogonal columns the rows (3, 4) and (0, 1) shrink by the same length, here 2.
        ILinearOperator a = JointSparsity.EachChannel(LinearOperator.Dense(new[,] { { matrix, 0 }, { 0, matrix } }), 2);
        RecoveryResult ball = JointSparsity.Constrained(
            a, [3 * data, 4 * data, 0, data], 2, ChannelNorm.Euclidean, radius: 3 * data / matrix);
        Assert.That(ball.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(ball.Solution.Select(entry => entry / (data / matrix)), Is.EqualTo([1.8, 2.4, 0, 0]).Within(1e-7));
    }

    [Test]
    public void EdgeCasesEndWithTheRightStatus()
    {
        ILinearOperator a = JointSparsity.EachChannel(LinearOperator.Dense(new double[,] { { 1 }, { 1 } }), 2);
        const ChannelNorm Q = ChannelNorm.Euclidean;
        RecoveryResult clash = JointSparsity.BasisPursuit(a, [1, 2, 3, 4], 2, Q);
        Assert.That(clash.Status, Is.EqualTo(RecoveryStatus.Infeasible));
        Assert.That(clash.Solution, Is.EqualTo([2.0, 3]).Within(1e-7));
        Assert.That(JointSparsity.Constrained(a, [1, 2, 3, 4], 2, Q, 100).Solution, Is.EqualTo([2.0, 3]).Within(1e-7));
        RecoveryResult[] zeros =
        [
            JointSparsity.BasisPursuit(a, new double[4], 2, Q), JointSparsity.Penalised(a, new double[4], new(2, 1)),
            JointSparsity.Constrained(a, [1, 2, 3, 4], 2, Q, 0), JointSparsity.BasisPursuit(a, [1, 2, 3, 4], 2, Q, noise: 3),
        ];
        Assert.That(zeros.Select(result => (result.Status, result.Nonzeros)), Is.All.EqualTo((RecoveryStatus.Converged, 0)));
        Assert.That(JointSparsity.Penalised(a, [1, 2, 3, 4], new(2, 1), cancellation: new(canceled: true)).Status,
            Is.EqualTo(RecoveryStatus.Cancelled));
        foreach (JointPenalty bad in new JointPenalty[] { new(3, 1), new(0, 1), new(2, 0), new(2, 1) { Theta = 0 } })
            Assert.Throws<ProblemException>(() => JointSparsity.Penalised(a, [1, 2, 3, 4], bad));
    }

    private static double Exponent(ChannelNorm q) =>
        q switch { ChannelNorm.Sum => 1, ChannelNorm.Euclidean => 2, _ => double.PositiveInfinity };

    /// <summary>The singular values run from 0.3 to 0.98.</summary>
    private static (ILinearOperator A, double[] Y) Problem()
    {
        var random = new Random(2);
        double[] values = [.. Enumerable.Range(0, Channels * Indices).Select(j => 0.3 + 0.04 * j)];
        return (Cases.WithSpectrum(random, 25, values).Operator(), random.Gaussians(25));
    }

    private static (Landweber Landweber, JointTerms Terms, double[] Limit, double S) Model(ChannelNorm q)
    {
        (ILinearOperator a, double[] y) = Problem();
        var penalty = new JointPenalty(Channels, 1) { Norm = q, Theta = 2.0 * q.Kappa(Channels), Omega = 0.3 };
        double[] limit = [.. JointSparsity.Penalised(a, y, penalty).Solution];
        return (new Landweber(a, y, stepSize: 1), JointTerms.Of(penalty, a.Columns, new()), limit, 0.09);
    }
}
