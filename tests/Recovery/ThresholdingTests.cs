using Frames.Adaptive;
using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;
using OwnOperator;
using Entries = System.Collections.Generic.Dictionary<int, double>;

namespace Frames.Tests.Recovery;

/// <summary>The guarantees of ISTA, D-ISTA and A-ISTA.</summary>
public class ThresholdingTests
{
    private const int N = 30;
    private const double Gamma0 = 0.5, Gamma = 0.7, Alpha = 0.05;

    [Test]
    public void TheErrorFallsAtTheProvedRate([Range(1, 3)] int seed)
    {
        (LinearProblem problem, double[] limit, _) = NearIsometry(seed);
        double size = Vectors.Norm(limit);
        var ista = new Ista(problem, new Thresholds(Alpha, (Gamma - Gamma0) * size / Math.Sqrt(N), Gamma), stepSize: 1);
        for (int n = 1; n <= 60; n++)
        {
            ista.Step();
            Assert.That(Vectors.Distance(ista.U, limit), Is.AtMost(Math.Pow(Gamma, n) * size));
        }
    }

    [Test]
    public void ErrorsOfThePermittedSizeKeepTheRate([Range(1, 3)] int seed)
    {
        const double Slower = 0.8, Rho = 1 / (1 - Gamma / Slower);
        (LinearProblem problem, double[] limit, _) = NearIsometry(seed);
        var ista =
            new AdaptiveIsta(new Perturbed(new NormalEquation(problem.A, problem.Y), new Random(seed)), _ => 1, stepSize: 1);
        double bound = Vectors.Norm(limit);
        for (int n = 1; n <= 80; n++)
        {
            ista.Step(Alpha + (Gamma - Gamma0) * bound / Math.Sqrt(N), Slower * bound / Rho);
            Assert.That(Vectors.Distance(Dense(ista.U), limit), Is.AtMost(bound *= Slower));
        }
    }

    [Test]
    public void EachStepLowersTheFunctionalAtItsThreshold([Values(0, 2)] double excess, [Values(0.9, 1.4)] double norm)
    {
        var random = new Random(1);
        Matrix<double> a = Cases.Gaussian(random, 15, 40);
        a *= norm / a.L2Norm();
        double[] y = random.Gaussians(15);
        var ista = new Ista(new LinearProblem(a.Operator(), y), new Thresholds(Alpha, excess, 0.9), stepSize: 1);
        for (int n = 0; n < 200; n++)
        {
            double before = a.Functional(y, ista.Alpha, ista.U), length = ista.Step();
            Assert.That(a.Functional(y, ista.Alpha, ista.U), Is.AtMost(before - (2 - norm * norm) * length * length + 1e-13));
        }
    }

    [Test]
    public void TheDualityGapBoundsTheExcess()
    {
        (LinearProblem problem, double[] limit, Matrix<double> a) = NearIsometry(1);
        var ista = new Ista(problem, new Thresholds(Alpha));
        double least = a.Functional(problem.Y, Alpha, limit), dual = 0;
        for (int n = 0; n < 100; n++, ista.Step())
        {
            double[] theta = Vectors.Times(ista.Residual, Math.Min(1, Alpha / Vectors.MaxNorm(ista.Gradient)));
            dual = 2 * Vectors.Dot(theta, problem.Y) - Vectors.Dot(theta, theta);
            Assert.That(dual, Is.AtMost(least + 1e-13));
        }

        Assert.That(dual, Is.EqualTo(least).Within(1e-10));
    }

    [Test]
    public void ASmallPenaltyStaysNearASparseTruth([Values(1e-2, 1e-4)] double alpha)
    {
        var random = new Random(1);
        Matrix<double> a = Cases.Gaussian(random, 120, 200).NormalizeColumns(2);
        Vector<double> truth = Cases.Vector(Cases.Sparse(random, 200, 4));
        RecoveryResult result =
            SparseRecovery.Penalised(a.Operator(), a.Times(truth), alpha, new() { Method = RecoveryMethod.DIsta });

        Vector<double> e = Cases.Vector(result.Solution) - truth;
        double theta = (e - a * e * a).MapIndexed((j, entry) => e[j] == 0 ? 0 : entry).L2Norm() / e.L2Norm();
        Assert.That(theta, Is.LessThan(1));
        Assert.That(e.L2Norm(), Is.AtMost(alpha * 2 / (1 - theta)));
        Assert.That(result.Nonzeros, Is.AtMost(4 * (1 + 4 / Math.Pow(1 - theta, 2))));
    }

    [Test]
    public void DecreasingThresholdsKeepTheIteratesSparse()
    {
        var random = new Random(2);
        ILinearOperator a = Cases.Gaussian(random, 100, 300).Operator();
        double[] y = a.Apply(Cases.Sparse(random, 300, 5));
        int Largest(RecoveryMethod method) => new[] { 1, 10, 100, 400 }
            .Max(steps => SparseRecovery.Penalised(a, y, 0.01, new() { Method = method, MaxIterations = steps }).Nonzeros);
        Assert.That(Largest(RecoveryMethod.Ista), Is.GreaterThan(250));
        Assert.That(Largest(RecoveryMethod.DIsta), Is.AtMost(15));
    }

    [Test]
    public void InexactProductsMeetTheirToleranceAndSaveWork([Values(1e-1, 1e-4, 1e-8)] double tolerance)
    {
        var a = Matrix<double>.Build.Dense(N, N, (i, j) => Math.Pow(0.2, Math.Abs(i - j)));
        double[] y = a.Column(3).ToArray(), w = [.. Enumerable.Range(0, N).Select(j => Math.Pow(-0.7, j))];
        var equation = new NormalEquation(a.Operator(), y);
        Entries entries = w.Index().ToDictionary();

        Assert.That(Vectors.Distance(Dense(equation.Apply(entries, tolerance)), (a * a).Times(w)),
            Is.InRange(1e-3 * tolerance, tolerance));
        Assert.That(equation.Work.Used, Is.LessThan(0.8 * equation.Work.Exact));
        Assert.That(Vectors.Distance(Dense(equation.Rhs(tolerance)), a.Times(y)), Is.InRange(1e-3 * tolerance, tolerance));
        Assert.That(Vectors.Distance(Dense(equation.Coarse(entries, tolerance)), w), Is.AtMost(tolerance));
        Entries difference = equation.Add(equation.Rhs(0), -1, equation.Apply(entries, 0));
        Assert.That(Vectors.Distance(Dense(equation.Residual(entries, tolerance)), Dense(difference)), Is.AtMost(tolerance));
    }

    [Test]
    public void AnInfiniteSystemHasTheMinimiserOfItsLargeSections([Values(0, 0.5)] double growth)
    {
        const int Section = 80;
        Matrix<double> root =
            Matrix<double>.Build.Dense(Section, Section, (i, j) => Math.Pow(0.5, Math.Abs(i - j))).Cholesky().Factor;
        double[] y = [.. root.Solve(CreateVector.Dense(Section, i => Math.Pow(i + 1, -2)))];
        var options = new RecoveryOptions { Weights = [.. Enumerable.Range(0, Section).Select(i => 1 + growth * i)] };
        RecoveryResult section = SparseRecovery.Penalised(root.Transpose().Operator(), y, 0.003, options);

        RecoveryResult result =
            SparseRecovery.Adaptive(new WienerHopf(0.5), 0.003, i => 1 + growth * i, new() { Tolerance = 1e-3 });
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(result.Nonzeros, Is.EqualTo(section.Nonzeros).And.GreaterThan(2));
        Assert.That(result.Solution, Is.EqualTo(section.Solution.Take(result.Solution.Count)).Within(2e-5));
        Assert.That(result.Objective, Is.EqualTo(section.Objective - Vectors.Dot(y, y)).Within(1e-5));
    }

    [Test]
    public void BlocksBecomeOrthonormalButMoveTheLimit()
    {
        (LinearProblem problem, double[] limit, _) = NearIsometry(1);
        var blocks = new BlockPreconditioner(problem.A, [10, 20]);
        LinearProblem transformed = blocks.Transform(problem);
        double[] gram = transformed.A.ApplyAdjoint(transformed.A.Column(12));
        Assert.That(gram[10..], Is.EqualTo(Enumerable.Range(10, 20).Select(j => j == 12 ? 1.0 : 0)).Within(1e-12));

        Attempt attempt = new Ista(transformed, new Thresholds(Alpha)).Run(new Budget(new(), 1000, default));
        Assert.That(attempt.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(Vectors.Distance(blocks.Apply(attempt.U), limit), Is.InRange(1e-3, 0.5));
    }

    private static double[] Dense(Entries entries) => [.. Enumerable.Range(0, N).Select(j => entries.GetValueOrDefault(j))];

    /// <summary>AᵀA has its spectrum in [1 − γ₀, 1 + γ₀].</summary>
    private static (LinearProblem Problem, double[] Minimiser, Matrix<double> A) NearIsometry(int seed)
    {
        var random = new Random(seed);
        Matrix<double> a = Cases.WithSpectrum(
            random, N, [.. Enumerable.Range(0, N).Select(k => Math.Sqrt(1 - Gamma0 + 2 * Gamma0 * k / (N - 1)))]);
        double[] y = Vectors.Times(random.Gaussians(N), 0.2);
        RecoveryResult exact = SparseRecovery.Penalised(a.Operator(), y, Alpha, new() { Method = RecoveryMethod.Aiss });
        return (new LinearProblem(a.Operator(), y), [.. exact.Solution], a);
    }

    /// <summary>Errs by exactly the tolerance.</summary>
    private sealed class Perturbed(NormalEquation exact, Random random) : IAdaptiveOperator<Entries>
    {
        public SpectralBounds Spectrum => exact.Spectrum;

        public Entries Zero => [];

        public Entries Apply(Entries w, double tolerance) => Add(exact.Apply(w, 0), tolerance, Direction());

        public Entries Rhs(double tolerance) => Add(exact.Rhs(0), tolerance, Direction());

        public Entries Coarse(Entries w, double tolerance) => exact.Coarse(w, tolerance);

        public Entries Add(Entries x, double factor, Entries y) => exact.Add(x, factor, y);

        public double Dot(Entries x, Entries y) => exact.Dot(x, y);

        private Entries Direction() => Cases.Vector(random.Gaussians(N)).Normalize(2).Index().ToDictionary();
    }
}
