using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

public class DecompositionTests
{
    [Test]
    public void ASweepGainsWhatIsGuaranteed([Values] bool parallel, [Values(2, 3, 7)] int blocks, [Values(1, 8)] int inner)
    {
        var random = new Random(blocks);
        Matrix<double> a = Cases.Gaussian(random, 10, 40);
        (a, double[] y) = (a * (0.9 / a.L2Norm()), random.Gaussians(10));
        var splitting = new Splitting { Subspaces = blocks, InnerSteps = inner, Parallel = parallel };
        SubspaceCorrection sweeps = new DecomposedIsta(new(a.Operator(), y), 0.05, new double[40], 1, splitting).Correction;
        for (int sweep = 0; sweep < 20; sweep++)
        {
            double before = a.Functional(y, 0.05, sweeps.U);
            sweeps.Sweep();
            Assert.That(before - a.Functional(y, 0.05, sweeps.U),
                Is.GreaterThan((1 - 0.81) * sweeps.SquaredSteps / (parallel ? blocks : 1)).And.Positive);
        }
    }

    [Test]
    public void EverySplittingFindsTheMinimum([Values] bool parallel, [Values(0, 4)] int rotated)
    {
        // Nearly parallel columns take any plain thresholded iteration too long for a test.
        foreach (Kind kind in rotated > 0 ? [Kind.Wide, Kind.Tall, Kind.Huge] : Enum.GetValues<Kind>().Except([Kind.Correlated]))
        {
            var random = new Random(1);
            Matrix<double> a = Cases.Of(kind, random, 8, 14);
            double[] y = random.Gaussians(a.RowCount);
            double alpha = 0.1 * a.LargestCorrelation(y), least = SparseRecovery.Penalised(a.Operator(), y, alpha).Objective;
            foreach ((ILinearOperator form, int blocks) in a.Forms().Zip([2, 20, 3]).Skip(parallel ? 2 : 0))
            {
                var splitting = new Splitting { Subspaces = blocks, Parallel = parallel };
                RecoveryResult result = DomainDecomposition.Penalised(form, y, alpha, splitting, rotatedSweeps: rotated);
                Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged), $"{kind}");
                Assert.That(new[] { result.Objective, a.Functional(y, alpha, result.Solution) },
                    Is.All.EqualTo(least).Within(1e-6).Percent, $"{kind}");
            }
        }
    }

    [Test]
    public void DampingIsAStackedIdentity([Values] bool parallel)
    {
        var random = new Random(1);
        (Matrix<double> a, double[] y) = (Cases.Of(Kind.Duplicates, random, 8, 15), random.Gaussians(8));
        RecoveryResult damped = DomainDecomposition.Penalised(a.Operator(), y, 0.3, new() { Parallel = parallel }, damping: 0.25);
        RecoveryResult stacked = SparseRecovery.Penalised(
            a.Stack(0.5 * CreateMatrix.DenseIdentity<double>(15)).Operator(), [.. y, .. new double[15]], 0.3);
        Assert.That(damped.Solution, Is.EqualTo(stacked.Solution).Within(1e-8));
        Assert.That(damped.Objective, Is.EqualTo(stacked.Objective).Within(1e-10));
    }

    [Test]
    public void RotatingByTheIdentityChangesNothing()
    {
        var random = new Random(1);
        var problem = new LinearProblem((Cases.Gaussian(random, 6, 12) / 7).Operator(), random.Gaussians(6));
        var splitting = new Splitting { Subspaces = 3 };
        var rotated = new RotatedSubspaces(
            problem.A, problem.Y, Vectors.Filled(12, 0.05), 1, splitting, DenseMatrix.Of(12, 12, (i, j) => i == j ? 1 : 0));
        var blocks = new DecomposedIsta(problem, 0.05, new double[12], 1, splitting);
        for (int sweep = 0; sweep < 5; sweep++)
        {
            rotated.Sweep();
            blocks.Step();
        }

        Assert.That(rotated.U, Is.EqualTo(blocks.U).Within(1e-13).And.Some.Not.Zero);
    }

    [Test]
    public void RotatedSweepsDescendToAPointThatNoSubspaceImproves()
    {
        var random = new Random(1);
        (Matrix<double> a, double[] y) = (Cases.Gaussian(random, 4, 8) / 6, random.Gaussians(4));
        DenseMatrix q = RotatedSubspaces.SingularVectors(a.Operator());
        var rotated = new RotatedSubspaces(a.Operator(), y, Vectors.Filled(8, 0.05), 1, new(), q, multiplierSteps: 300);
        double value = a.Functional(y, 0.05, rotated.U);
        for (int sweep = 0; sweep < 200; sweep++)
        {
            rotated.Sweep();
            (double before, value) = (value, a.Functional(y, 0.05, rotated.U));
            Assert.That(value, Is.LessThan(before + 1e-6));
        }

        IEnumerable<double> moved = Enumerable.Range(0, 16).Select(k =>
            a.Functional(y, 0.05, Cases.Vector(rotated.U) + 0.02 * (k % 2 - 0.5) * Cases.Vector(q.Column(k / 2))));
        Assert.That(moved, Is.All.GreaterThan(value - 1e-6));
    }

    [Test]
    public void ParallelBlocksRunAtTheSameTime()
    {
        using var both = new Barrier(2);
        int met = 0;
        var a = DenseMatrix.Of(1, SubspaceCorrection.WorthThreads, (_, _) => 1);
        var splitting = new Splitting { Parallel = true, InnerSteps = 1 };
        new SubspaceCorrection(a, [1], 0.001, splitting, splitting.Borders(a.Columns), (_, _) => (_, _, _, _) =>
            Interlocked.Add(ref met, both.SignalAndWait(TimeSpan.FromSeconds(60)) ? 1 : 0)).Sweep();
        Assert.That(met, Is.EqualTo(2));
    }
}
