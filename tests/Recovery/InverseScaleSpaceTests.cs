using Frames.Experiments;
using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

public class InverseScaleSpaceTests
{
    [Test]
    public void TheFactorisationFollowsItsColumns()
    {
        var random = new Random(1);
        double[] y = random.Gaussians(13);
        var qr = new UpdatedQr(y);
        List<double[]> columns = [];
        for (int change = 0; change < 300; change++)
        {
            if (columns.Count == 13 || (columns.Count > 1 && random.Next(5) < 2))
            {
                int position = random.Next(columns.Count);
                qr.RemoveAt(position);
                columns.RemoveAt(position);
            }
            else
            {
                columns.Add(random.Gaussians(13));
                Assert.That(qr.TryAppend([.. columns[^1]], out _));
            }

            var a = CreateMatrix.DenseOfColumnArrays(columns);
            Vector<double> fit = a.QR().Solve(Cases.Vector(y));
            Assert.That(qr.Solve(qr.Coordinates), Is.EqualTo(fit.ToArray()).Within(1e-9));
            Assert.That(qr.Remainder, Is.EqualTo((Cases.Vector(y) - a * fit).ToArray()).Within(1e-11));
            Assert.That(qr.TryAppend(a.Times(random.Gaussians(columns.Count)), out _), Is.False);
        }
    }

    [Test]
    public void TheFlowLowersTheResidualAndCarriesItsCertificate([Range(1, 4)] int seed)
    {
        var random = new Random(seed);
        ILinearOperator a = RecoveryModels.Uniform(random, 15, 40);
        double[] y = random.Gaussians(15);
        double least = SparseRecovery.BasisPursuit(a, y).Objective, residual = Vectors.Norm(y);
        InverseScaleSpace flow = Start(a, y, 0);
        Assert.That(flow.NextStep(), Is.EqualTo(1 / Vectors.MaxNorm(a.ApplyAdjoint(y))).Within(1e-14));
        while (residual > 1e-10)
        {
            flow.Advance(flow.NextStep());
            Assert.That(Vectors.Distance(a.Apply(flow.U), y), Is.LessThan(residual));
            residual = Vectors.Distance(a.Apply(flow.U), y);
            Assert.That(residual * residual * flow.Time, Is.AtMost(least));
            Assert.That(a.ApplyAdjoint(flow.Q), Is.EqualTo(flow.P).Within(1e-10));
            Assert.That(Vectors.MaxNorm(flow.P), Is.EqualTo(1));
            Assert.That(Vectors.Times(flow.P, flow.U), Is.EqualTo(flow.U.Select(Math.Abs)));
        }

        Assert.That(Vectors.Dot(flow.Q, y), Is.EqualTo(Vectors.L1Norm(flow.U)).Within(1e-9));
    }

    [Test]
    public void UnderTheExactRecoveryConditionNoFalseIndexEnters([Values(1, 2, 3)] int nonzeros, [Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        Matrix<double> plain = Cases.Gaussian(random, 100, 120).NormalizeColumns(2);
        Assert.That(plain.SubMatrix(0, 100, 0, nonzeros).Solve(plain).ColumnNorms(1).Skip(nonzeros), Is.All.LessThan(1));
        double[] truth = [.. random.Gaussians(nonzeros), .. new double[120 - nonzeros]];

        InverseScaleSpace flow = Start(plain.Operator(), plain.Times(truth), 0);
        int events = 0;
        for (; Vectors.Norm(flow.Residual) > 1e-12; events++)
        {
            flow.Advance(flow.NextStep());
            Assert.That(Vectors.MaxNorm(flow.P.AsSpan(nonzeros)), Is.LessThan(1));
        }

        Assert.That(flow.U, Is.EqualTo(truth).Within(1e-12));
        Assert.That(events, Is.AtMost(nonzeros < 3 ? nonzeros : 10));
    }

    [Test]
    public void TheRegularisedFlowDescendsAndClosesTheBregmanDistance([Values(0.5, 0.05, 1e-3)] double alpha)
    {
        var random = new Random(1);
        Matrix<double> a = Cases.Gaussian(random, 15, 40).NormalizeColumns(2);
        double[] y = random.Gaussians(15), limit = [.. SparseRecovery.Penalised(a.Operator(), y, alpha).Solution];
        InverseScaleSpace flow = Start(a.Operator(), y, alpha);
        for (int n = 0; flow.NextStep() is < double.PositiveInfinity and double step; n++)
        {
            double before = a.Functional(y, alpha, flow.U);
            flow.Advance(step);
            if (n == 0)
                Assert.That(flow.Time, Is.EqualTo(-Math.Log(1 - alpha / a.LargestCorrelation(y)) / alpha).Within(1e-11));
            Assert.That(a.Functional(y, alpha, flow.U), Is.AtMost(before));
            Assert.That(1 - Vectors.Dot(flow.P, limit) / Vectors.L1Norm(limit), Is.AtMost(Math.Exp(-alpha * flow.Time)));
        }

        Assert.That(flow.U, Is.EqualTo(limit).Within(1e-8));
    }

    [Test]
    public void ItEscapesTheTrapOfMatchingPursuit()
    {
        (DenseMatrix a, double[] y) = RecoveryModels.PursuitTrap();
        RecoveryResult flow = SparseRecovery.BasisPursuit(a, y, options: new() { Method = RecoveryMethod.Aiss });
        RecoveryResult greedy = SparseRecovery.BasisPursuit(a, y, options: new() { Method = RecoveryMethod.Omp });
        Assert.That((flow.Status, flow.Iterations, flow.Nonzeros), Is.EqualTo((RecoveryStatus.Converged, 4, 2)));
        Assert.That(flow.Solution.Skip(50), Is.All.EqualTo(0.5).Within(1e-14));
        Assert.That((greedy.Status, greedy.Iterations, greedy.Nonzeros), Is.EqualTo((RecoveryStatus.Converged, 50, 50)));
        Assert.That(a.Apply([.. greedy.Solution]), Is.EqualTo(y).Within(1e-13));
    }

    [Test]
    public void ItTellsTheNearlyParallelColumnsOfPetApart()
    {
        (DenseMatrix a, double[] truth) = RecoveryModels.Pet();
        RecoveryResult result = SparseRecovery.BasisPursuit(a, a.Apply(truth));
        Assert.That((result.Status, result.Nonzeros), Is.EqualTo((RecoveryStatus.Converged, 2)));
        Assert.That(result.Solution, Is.EqualTo(truth).Within(1e-9));
    }

    [Test]
    public void NoiseStopsItAtTheTrueSupport([Values(RecoveryMethod.Aiss, RecoveryMethod.Omp)] RecoveryMethod method)
    {
        var random = new Random(1);
        ILinearOperator a = RecoveryModels.Uniform(random, 80, 200);
        double[] truth = Cases.Sparse(random, 200, 4), y = a.Apply(truth);
        Vectors.AddScaled(y, 0.01, random.Gaussians(80));
        RecoveryResult result = SparseRecovery.BasisPursuit(a, y, noise: 0.012, new() { Method = method });
        Assert.That((result.Status, result.Nonzeros), Is.EqualTo((RecoveryStatus.Converged, 4)));
        Assert.That(result.Solution, Is.EqualTo(truth).Within(0.04));
    }

    private static InverseScaleSpace Start(ILinearOperator a, double[] y, double alpha) =>
        new(new LinearProblem(a, y), alpha, new Budget(new(), 0, default));
}
