using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

/// <summary>The solvers against each other, and against exhaustive search.</summary>
public class AgreementTests
{
    private static readonly RecoveryMethod[] Penalised = new Goal(Alpha: 1).Methods, Constrained = new Goal(Radius: 1).Methods;

    [Test]
    public void AllSolversAgree([Range(1, 2)] int seed, [Values(Kind.Wide, Kind.Tall)] Kind kind)
    {
        var random = new Random(seed);
        Matrix<double> plain = Cases.Of(kind, random, 24, 40);
        double[] y = plain.Times(Cases.Sparse(random, plain.ColumnCount, 5));
        Vectors.AddScaled(y, 0.1, random.Gaussians(y.Length));
        double alpha = 0.05 * plain.LargestCorrelation(y);
        IReadOnlyList<double> u = SparseRecovery.Penalised(plain.Operator(), y, alpha).Solution;

        Vector<double> g = (Cases.Vector(y) - plain * Cases.Vector(u)) * plain;
        Assert.That(u.Select((entry, j) => Shrink.Soft(entry + g[j], alpha)), Is.EqualTo(u).Within(1e-8));
        var blocks = new RecoveryOptions
        {
            Method = RecoveryMethod.DIsta,
            Preconditioner = Preconditioner.Block,
            Blocks = [4, 6, plain.ColumnCount - 20, 10],
        };
        foreach (ILinearOperator a in plain.Forms())
        {
            foreach (RecoveryOptions options in Variants(Penalised).Append(blocks))
                Check(SparseRecovery.Penalised(a, y, alpha, options), options);
            foreach (RecoveryOptions options in Variants(Constrained))
                Check(SparseRecovery.Constrained(a, y, u.Sum(Math.Abs), options), options);
        }

        void Check(RecoveryResult result, RecoveryOptions options)
        {
            Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged), $"{options}");
            Assert.That(result.Solution, Is.EqualTo(u).Within(1e-7), $"{options}");
        }
    }

    [Test]
    public void ConvergedMeansTheLeastFunctional([Values] Kind kind, [Values(0.3, 1e-3, 1e-8)] double share)
    {
        var random = new Random((int)kind);
        Matrix<double> plain = Cases.Of(kind, random, 4, 6);
        double[] y = plain.Times(random.Gaussians(plain.ColumnCount));
        Vectors.AddScaled(y, 0.1 * Vectors.Norm(y), random.Gaussians(y.Length));
        double alpha = share * plain.LargestCorrelation(y), least = plain.LeastFunctional(y, alpha);
        double radius = SparseRecovery.Penalised(plain.Operator(), y, alpha).Solution.Sum(Math.Abs);

        foreach (ILinearOperator a in plain.Forms())
        {
            foreach (RecoveryMethod method in Penalised)
                Check(method, SparseRecovery.Penalised(a, y, alpha, new() { Method = method, MaxIterations = 3000 }));
            foreach (RecoveryMethod method in Constrained)
                Check(method, SparseRecovery.Constrained(a, y, radius, new() { Method = method, MaxIterations = 3000 }));
        }

        void Check(RecoveryMethod method, RecoveryResult result)
        {
            if (method is RecoveryMethod.Auto or RecoveryMethod.Aiss)
                Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged), $"{method}");
            if (result.Status == RecoveryStatus.Converged)
                Assert.That(plain.Functional(y, alpha, result.Solution) / least, Is.EqualTo(1).Within(1e-7), $"{method}");
        }
    }

    [Test]
    public void BasisPursuitFindsTheBestVertex([Values] Kind kind, [Values(1, 2, 4)] int nonzeros)
    {
        var random = new Random(10 * (int)kind + nonzeros);
        Matrix<double> plain = Cases.Of(kind, random, 4, 8);
        double[] y = plain.Times(Cases.Sparse(random, plain.ColumnCount, nonzeros));
        double least = Vectors.Norm(y) == 0 ? 0 : plain.LeastNorm(y);
        foreach (ILinearOperator a in plain.Forms())
        {
            RecoveryResult result = SparseRecovery.BasisPursuit(a, y);
            Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
            Assert.That(result.Objective, Is.EqualTo(least).Within(1e-6 * least));
            Assert.That(Vectors.Distance(plain.Times(result.Solution), y), Is.AtMost(1e-10 * Vectors.Norm(y)));
        }
    }

    [Test]
    public void TheExactMethodsAgreeOnLargerHardCases([Values] Kind kind, [Values(1e-2, 1e-6)] double share)
    {
        var random = new Random((int)kind);
        Matrix<double> plain = Cases.Of(kind, random, 40, 90);
        ILinearOperator a = plain.Operator();
        double[] y = plain.Times(Cases.Sparse(random, a.Columns, 25));
        double alpha = share * plain.LargestCorrelation(y);

        RecoveryResult auto = SparseRecovery.Penalised(a, y, alpha), pursuit = SparseRecovery.BasisPursuit(a, y);
        RecoveryResult[] others =
        [
            SparseRecovery.Penalised(a, y, alpha, new() { Method = RecoveryMethod.Aiss }),
            SparseRecovery.Constrained(a, y, auto.Solution.Sum(Math.Abs)),
        ];
        Assert.That(
            others.Append(auto).Append(pursuit).Select(result => result.Status), Is.All.EqualTo(RecoveryStatus.Converged));
        Assert.That(others.Select(result => plain.Functional(y, alpha, result.Solution) / auto.Objective),
            Is.All.EqualTo(1).Within(1e-9));
        Assert.That(pursuit.Objective, Is.InRange(auto.Objective / (2 * alpha) * (1 - 1e-9), 25 + 1e-6));
    }

    [Test]
    public void LargeBasisPursuitAgreesWithTheFlow(
        [Values(Kind.Wide, Kind.Duplicates, Kind.Correlated, Kind.ScaledColumns)] Kind kind, [Values(20, 110)] int nonzeros)
    {
        var random = new Random(1);
        ILinearOperator a = Cases.Of(kind, random, 200, 400).Operator();
        double[] y = a.Apply([.. Cases.Sparse(random, 400, nonzeros).Select((sign, j) => sign * Math.Pow(10, -j % 4))]);
        RecoveryResult auto = SparseRecovery.BasisPursuit(a, y);
        RecoveryResult flow = SparseRecovery.BasisPursuit(a, y, options: new() { Method = RecoveryMethod.Aiss });
        Assert.That(new[] { auto.Status, flow.Status }, Is.All.EqualTo(RecoveryStatus.Converged));
        Assert.That(auto.Objective / flow.Objective, Is.EqualTo(1).Within(1e-7));
        if (kind == Kind.Wide && nonzeros == 20)
            Assert.That((auto.Nonzeros, auto.Iterations == flow.Iterations), Is.EqualTo((20, false)));
    }

    private static IEnumerable<RecoveryOptions> Variants(RecoveryMethod[] methods) =>
        from method in methods
        from preconditioner in new[] { Preconditioner.Diagonal, Preconditioner.None }
        select new RecoveryOptions { Method = method, Preconditioner = preconditioner };
}
