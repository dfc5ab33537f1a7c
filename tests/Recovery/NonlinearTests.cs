using Frames.Experiments;
using Frames.Recovery;

namespace Frames.Tests.Recovery;

public class NonlinearTests
{
    private const double Alpha = 1e-3;

    private static readonly (ILinearOperator A, double[] Truth) Model = QuadraticModel.Draw(new Random(2));
    private static readonly double[] Ones = Vectors.Filled(100, 1);

    [Test]
    public void TheLimitIsStationary([Values(0, 0.01, 0.1, 0.8)] double sigma, [Values] bool inexact)
    {
        var k = new QuadraticModel(Model.A, sigma, inexact);
        double[] y = k.At(Model.Truth);
        RecoveryResult result = SparseRecovery.Nonlinear(k, y, Alpha);
        double[] u = [.. result.Solution];
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(result.Objective, Is.EqualTo(Discrepancy(u) + 2 * Alpha * Vectors.L1Norm(u)).Within(1e-12));
        Assert.That(u, Is.EqualTo(Model.Truth).Within(0.04));

        // Differences, so that the model's own derivative is not taken on trust.
        for (int j = 0; j < u.Length; j++)
        {
            double g = (Discrepancy(Moved(j, -1e-5)) - Discrepancy(Moved(j, 1e-5))) / 4e-5;
            Assert.That(Shrink.Soft(u[j] + g, Alpha), Is.EqualTo(u[j]).Within(1e-9));
        }

        double Discrepancy(double[] v) => Math.Pow(Vectors.Distance(k.At(v), y), 2);
        double[] Moved(int j, double by) => [.. u.Select((entry, i) => i == j ? entry + by : entry)];
    }

    [Test]
    public void WithoutTheNonlinearTermItIsDIsta()
    {
        double[] y = Model.A.Apply(Model.Truth);
        var thresholds = new Thresholds(Alpha, 0.4, 0.9);
        var linear = new Ista(new LinearProblem(Model.A, y), thresholds, stepSize: 1);
        var nonlinear = new NonlinearIsta(new QuadraticModel(Model.A, 0), y, Ones, Ones) { Lambda = 1 };
        for (int n = 0; n < 100; n++)
        {
            Assert.That(nonlinear.Step(thresholds.At(n)), Is.EqualTo(linear.Step()).Within(1e-14));
            Assert.That(Vectors.Distance(nonlinear.U, linear.U), Is.AtMost(1e-14));
        }
    }

    [Test]
    public void StepsDescendAndStayBounded([Values(0.1, 5)] double sigma, [Values(1e-6, 2)] double lambda)
    {
        var k = new QuadraticModel(Model.A, sigma);
        double[] y = k.At(Model.Truth);
        var thresholds = new Thresholds(Alpha, 0.4, 0.9);
        var iteration = new NonlinearIsta(k, y, Ones, Ones) { Lambda = lambda };
        for (int n = 0; n < 100; n++)
        {
            double before = iteration.Functional(thresholds.At(n)), length = iteration.Step(thresholds.At(n));
            Assert.That(
                iteration.Functional(thresholds.At(n + 1)), Is.AtMost(before - 1e-4 * iteration.Lambda * length * length));
            Assert.That(Vectors.Norm(iteration.U), Is.AtMost(Vectors.Dot(y, y) / (2 * Alpha)));
        }
    }

    [Test]
    public void TheErrorFallsAtTheProvedRate([Values(0, 0.01, 0.1)] double sigma, [Values] bool inexact)
    {
        // ‖I − K′ᵀK′‖ and the second derivative's term stay below γ₀ for these σ.
        const double Gamma0 = 0.6, Gamma = 0.7;
        double rate = inexact ? 0.8 : Gamma;
        var k = new QuadraticModel(Model.A, sigma, inexact);
        double[] y = k.At(Model.Truth), limit = [.. SparseRecovery.Nonlinear(k, y, Alpha).Solution];
        var iteration = new NonlinearIsta(k, y, Ones, Ones) { Lambda = 1 };
        double bound = Vectors.Norm(limit);
        for (int n = 0; n < 60; n++)
        {
            iteration.Step(Alpha + (Gamma - Gamma0) * bound / 10, (rate - Gamma) * rate * bound);
            Assert.That(Vectors.Distance(iteration.U, limit), Is.AtMost(bound *= rate));
        }

        Assert.That(Vectors.Nonzeros(iteration.U), Is.EqualTo(Vectors.Nonzeros(limit)));
    }

    [Test]
    public void ThePreconditionerCopesWithScaledColumns([Values(1e-30, 1, 1e30)] double unit)
    {
        ILinearOperator a = Model.A.Scaled(columnFactors: [.. Enumerable.Range(0, 100).Select(j => unit * Math.Pow(10, -j % 4))]);
        double[] y = a.Apply(Model.Truth);
        double alpha = 1e-4 * unit * unit;
        RecoveryResult result =
            SparseRecovery.Nonlinear(new QuadraticModel(a, 0), y, alpha, new() { Method = RecoveryMethod.Ista });
        Assert.That((result.Status, result.Iterations < 300), Is.EqualTo((RecoveryStatus.Converged, true)));
        Assert.That(result.Solution, Is.EqualTo(SparseRecovery.Penalised(a, y, alpha).Solution).Within(1e-7));
    }
}
