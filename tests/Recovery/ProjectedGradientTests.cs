using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Recovery;

public class ProjectedGradientTests
{
    [Test]
    public void StepsUnderConditionBKeepTheirGuarantees([Values] bool safeguarded, [Range(1, 3)] int seed)
    {
        const double Radius = 20, R = ProjectedGradient.Bound;
        var random = new Random(seed);
        Matrix<double> a = Cases.WithSpectrum(random, 50, [.. Enumerable.Range(1, 20).Select(k => 0.99 / k)]).Transpose();
        double[] y = random.Gaussians(20), limit = [.. SparseRecovery.Constrained(a.Operator(), y, Radius).Solution];
        var iteration = new ProjectedGradient(
            new LinearProblem(a.Operator(), y), Radius, safeguarded ? StepRule.Safeguarded : StepRule.Landweber, norm: 0.99);
        double longest = 0;
        for (int n = 0; n < 300; n++)
        {
            double[] before = [.. iteration.U];
            double squares = Math.Pow(iteration.Step(), 2), beta = iteration.Beta, discrepancy = a.Functional(y, 0, iteration.U);
            double gap = 2 * (Radius * Vectors.MaxNorm(iteration.Gradient) - Vectors.Dot(iteration.Gradient, iteration.U));
            longest = Math.Max(longest, beta);

            Assert.That(beta, Is.AtLeast(1));
            Assert.That(
                beta * Math.Pow(Vectors.Distance(a.Times(before), a.Times(iteration.U)), 2), Is.AtMost(R * squares + 1e-14));
            Assert.That(discrepancy, Is.AtMost(a.Functional(y, 0, before) - (1 - R) * squares / beta + 1e-12));
            Assert.That(Vectors.Distance(iteration.U, limit), Is.AtMost(Vectors.Distance(before, limit) + 1e-12));
            Assert.That(discrepancy - a.Functional(y, 0, limit), Is.InRange(-1e-12, gap + 1e-12));
        }

        Assert.That(longest, safeguarded ? Is.GreaterThan(10) : Is.EqualTo(1));
    }

    [Test]
    public void WithOrthonormalRowsSteepestDescentIsLandweber()
    {
        var random = new Random(1);
        Matrix<double> a = Cases.WithSpectrum(random, 50, Vectors.Filled(20, 0.99)).Transpose();
        var iteration =
            new ProjectedGradient(new LinearProblem(a.Operator(), random.Gaussians(20)), 3, StepRule.Steepest, norm: 0.99);
        for (int n = 0; n < 10; n++)
        {
            iteration.Step();
            Assert.That(iteration.Beta, Is.EqualTo(1 / ProjectedGradient.Bound).Within(1e-12));
        }
    }

    [Test]
    public void ALargeBallHoldsTheLeastSquaresSolution(
        [Values(RecoveryMethod.Auto, RecoveryMethod.ProjectedGradient)] RecoveryMethod method, [Values(100, 1e200)] double radius)
    {
        var random = new Random(1);
        Matrix<double> a = Cases.Gaussian(random, 30, 10);
        double[] y = random.Gaussians(30);
        RecoveryResult result = SparseRecovery.Constrained(a.Operator(), y, radius, new() { Method = method });
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(result.Solution, Is.EqualTo(a.QR().Solve(Cases.Vector(y)).ToArray()).Within(1e-9));
    }

    [Test]
    public void ATinyBallIsSpentOnTheBestColumn(
        [Values(RecoveryMethod.Auto, RecoveryMethod.ProjectedGradient)] RecoveryMethod method,
        [Values(0, 1e-30, 1e-9)] double radius)
    {
        ILinearOperator a = LinearOperator.Dense(new[,] { { 1, 0.3, 0 }, { 0.2, -3, 1 } });
        RecoveryResult result = SparseRecovery.Constrained(a, [1, 1], radius, new() { Method = method });
        Assert.That(result.Status, Is.EqualTo(RecoveryStatus.Converged));
        Assert.That(result.Solution, Is.EqualTo(new[] { 0, -radius, 0 }).Within(1e-6 * radius));
    }
}
