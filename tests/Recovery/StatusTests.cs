using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

/// <summary>Degenerate problems, limits and bad input.</summary>
public class StatusTests
{
    private static readonly ILinearOperator Small = LinearOperator.Dense(new[,] { { 1, 0.5, 2 }, { 0, 1, -1 } });

    [Test]
    public void ZeroDataGiveZero() => Assert.That(
        Everything(Small, [0, 0]).Select(result => (result.Status, result.Nonzeros, result.Objective)),
        Is.All.EqualTo((RecoveryStatus.Converged, 0, 0.0)));

    [Test]
    public void TheZeroMatrixGivesZero()
    {
        RecoveryResult[] results = [.. Everything(LinearOperator.Dense(new double[2, 3]), [1, 2])];
        Assert.That(results.Select(result => result.Nonzeros), Is.All.Zero);
        Assert.That(results[..^3].Select(result => result.Status), Is.All.EqualTo(RecoveryStatus.Converged));
        Assert.That(results[^3..].Select(result => result.Status), Is.All.EqualTo(RecoveryStatus.Infeasible));
    }

    [Test]
    public void ZeroIsOptimalExactlyFromTheLargestCorrelationOn()
    {
        foreach (RecoveryMethod method in new Goal(Alpha: 1).Methods)
        {
            int Nonzeros(double alpha) => SparseRecovery.Penalised(Small, [1, -1], alpha, new() { Method = method }).Nonzeros;
            Assert.That((Nonzeros(2.999), Nonzeros(3), Nonzeros(1e300)), Is.EqualTo((1, 0, 0)), $"{method}");
        }
    }

    [Test]
    public void UnitsDoNotMatter([Values(1e-200, 1e-9, 1e180)] double unit)
    {
        ILinearOperator a = Small.Scaled(Vectors.Filled(2, unit));
        foreach ((RecoveryResult scaled, RecoveryResult plain) in
            Everything(a, [3, 1], 0.1 * unit, 1 / unit).Zip(Everything(Small, [3, 1])))
        {
            Assert.That(scaled.Status, Is.EqualTo(RecoveryStatus.Converged));
            Assert.That(scaled.Solution.Select(entry => entry * unit), Is.EqualTo(plain.Solution).Within(1e-8));
        }
    }

    [Test]
    public void InconsistentDataAreInfeasible(
        [Values(Kind.Tall, Kind.LowRank, Kind.ZeroColumns)] Kind kind,
        [Values(RecoveryMethod.Aiss, RecoveryMethod.Omp)] RecoveryMethod method)
    {
        var random = new Random(1);
        Matrix<double> a = Cases.Of(kind, random, 12, 30);
        double[] y = random.Gaussians(a.RowCount);
        RecoveryResult result = SparseRecovery.BasisPursuit(a.Operator(), y, options: new() { Method = method });
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Infeasible));
        Assert.That(a.Times(result.Solution), Is.EqualTo((a * a.PseudoInverse()).Times(y)).Within(1e-9));
    }

    [Test]
    public void AShortRowStillConstrains()
    {
        ILinearOperator a = LinearOperator.Dense(new[,] { { 1e9, 2e9 }, { 1e-9, 0 }, { 2e-9, 0 } });
        Assert.That(SparseRecovery.BasisPursuit(a, [3e9, 1e-9, 2e-9]).Solution, Is.All.EqualTo(1).Within(1e-12));
        Assert.That(SparseRecovery.BasisPursuit(a, [3e9, 1e-9, 5e-9]).Status, Is.EqualTo(RecoveryStatus.Infeasible));
    }

    [Test]
    public void AShortColumnIsStillUsed()
    {
        ILinearOperator a = LinearOperator.Dense(new[,] { { 1e6, 1e-6 }, { 1e6, -1e-6 } });
        Assert.That(SparseRecovery.BasisPursuit(a, a.Apply([1, 1])).Solution, Is.All.EqualTo(1).Within(1e-3));
    }

    [Test]
    public void ANumericallySingularBlurIsFittedAndMostlyCertified()
    {
        var a = DenseMatrix.Of(30, 100, (i, j) => Math.Exp(-Math.Pow((i / 29.0 - j / 99.0) / 0.2, 2)));
        int certified = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            double[] y = a.Apply(Cases.Sparse(new Random(seed), 100, 20));
            RecoveryResult result = SparseRecovery.BasisPursuit(a, y);
            certified += result.Status == RecoveryStatus.Converged ? 1 : 0;
            Assert.That(result.Status, Is.AnyOf(RecoveryStatus.Converged, RecoveryStatus.RoundOff));
            Assert.That(result.Objective, Is.AtMost(20 + 1e-5));
            Assert.That(Vectors.Distance(a.Apply([.. result.Solution]), y), Is.AtMost(2e-10 * Vectors.Norm(y)));
        }

        Assert.That(certified, Is.AtLeast(8));
    }

    [Test]
    public void WeightsActAsThresholdsOfTheirOwn()
    {
        ILinearOperator identity = LinearOperator.Sparse(2, 2, [(0, 0, 1), (1, 1, 1)]);
        RecoveryResult result = SparseRecovery.Penalised(identity, [3, -3], 0.5, new() { Weights = [1, 4] });
        Assert.That(result.Solution, Is.EqualTo(new[] { 2.5, -1 }).Within(1e-12));
        Assert.That(result.Objective, Is.EqualTo(0.25 + 4 + 2.5 + 4).Within(1e-12));
    }

    [Test]
    public void LimitsAreReported()
    {
        var random = new Random(1);
        ILinearOperator a = Cases.Gaussian(random, 30, 60).Operator();
        double[] y = random.Gaussians(30);
        (RecoveryOptions, bool, RecoveryStatus)[] cases =
        [
            (new() { MaxIterations = 1 }, false, RecoveryStatus.IterationLimit),
            (new() { MaxSeconds = 1e-9 }, false, RecoveryStatus.TimeLimit),
            (new(), true, RecoveryStatus.Cancelled),
        ];
        foreach ((RecoveryOptions options, bool cancelled, RecoveryStatus status) in cases)
        {
            RecoveryResult[] results =
                [.. Everything(a, y, 0.001, 3, options, new CancellationToken(cancelled)).Skip(cancelled ? 0 : 1)];
            Assert.That(results.Select(result => result.Status), Is.All.EqualTo(status));
            Assert.That(results.Select(result => result.Optimality), Is.All.GreaterThan(1e-3));
        }
    }

    [Test]
    public void AnImpossibleToleranceEndsAtRoundOff()
    {
        var random = new Random(1);
        ILinearOperator a = Cases.Gaussian(random, 8, 12).Operator();
        RecoveryResult[] results = [.. Everything(a, random.Gaussians(8), 0.5, 1, new() { Tolerance = 1e-25 })];
        Assert.That(results.Where(result => result.Optimality > 0).Select(result => result.Status),
            Is.Not.Empty.And.All.EqualTo(RecoveryStatus.RoundOff));
        Assert.That(results.Select(result => result.Optimality), Is.All.LessThan(1e-12));
    }

    [Test]
    public void BadInputNamesItsCause()
    {
        static void Fails(string cause, Action solve) =>
            Assert.That(Assert.Throws<ProblemException>(solve).Message, Does.Contain(cause));
        Fails("2 rows", () => SparseRecovery.Penalised(Small, [1, 2, 3], 1));
        Fails("[1]", () => SparseRecovery.BasisPursuit(Small, [1, double.NaN]));
        Fails("alpha", () => SparseRecovery.Penalised(Small, [1, 2], 0));
        Fails("radius", () => SparseRecovery.Constrained(Small, [1, 2], -1));
        Fails("Omp", () => SparseRecovery.Penalised(Small, [1, 2], 1, new() { Method = RecoveryMethod.Omp }));
        Fails("weight [2]", () => SparseRecovery.Penalised(Small, [1, 2], 1, new() { Weights = [1, 1, 0] }));
        Fails("tolerance", () => SparseRecovery.Penalised(Small, [1, 2], 1, new() { Tolerance = 0 }));
        Fails("block sizes", () => SparseRecovery.Penalised(
            Small, [1, 2], 1, new() { Method = RecoveryMethod.Ista, Preconditioner = Preconditioner.Block, Blocks = [2] }));
        Fails("adjoint", () => SparseRecovery.Penalised(
            LinearOperator.MatrixFree(2, 3, Small.Apply, Small.Scaled([1, 2]).ApplyAdjoint), [1, 2], 1));
        Fails("range", () => SparseRecovery.BasisPursuit(Small.Scaled([1e-200, 1e-200]), [1e200, 1e200]));
    }

    /// <summary>Every method on each problem that it solves; the three for basis pursuit come last.</summary>
    private static IEnumerable<RecoveryResult> Everything(
        ILinearOperator a, double[] y, double alpha = 0.1, double radius = 1, RecoveryOptions options = null,
        CancellationToken cancellation = default)
    {
        IEnumerable<RecoveryOptions> Each(Goal goal) =>
            goal.Methods.Select(method => (options ?? new()) with { Method = method });
        return Each(new Goal(alpha)).Select(each => SparseRecovery.Penalised(a, y, alpha, each, cancellation))
            .Concat(Each(new Goal(Radius: radius)).Select(each => SparseRecovery.Constrained(a, y, radius, each, cancellation)))
            .Concat(Each(default).Select(each => SparseRecovery.BasisPursuit(a, y, 0, each, cancellation)));
    }
}
