using Frames.Adaptive;
using Frames.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Flow;

/// <summary>Canonical dual elements against the reconstruction formula, and against a dense frame.</summary>
public class DualFrameTests
{
    /// <summary>u = Σ a(u, fₙ) f̃ₙ, one dual element at a time. The a(u, fₙ) are the right-hand side of −u″ = f.</summary>
    [Test]
    public void DualElementsReconstructAFunction()
    {
        const double Tolerance = 0.2;
        var problem = new Problem(Shapes.Named("thirds")) { Exact = Formula.Parse("x * (1 - x) * exp(x)") };
        FrameOperator gram = problem.Discretise(new SolverOptions { Order = 3 });

        // The dual frame's upper bound is 1/Lower, which turns the weights left out into an error.
        FrameCoefficients weights = gram.Rhs(Tolerance / 2 * Math.Sqrt(gram.Spectrum.Lower)), sum = gram.Zero;
        double total = weights.Entries().Sum(entry => Math.Abs(entry.Coefficient));
        foreach (FrameCoefficients unit in gram.Elements().Where(unit => gram.Dot(unit, weights) != 0).Take((int)weights.Count))
        {
            SchemeResult<FrameCoefficients> dual = CanonicalDual.Of(gram, unit, Tolerance / 2 / total);
            Assert.That(dual.Status, Is.EqualTo(SolverStatus.Converged));
            sum = gram.Add(sum, gram.Dot(unit, weights), dual.Solution);
        }

        Assert.That(Distance(gram, sum), Is.LessThan(Tolerance));
    }

    [TestCase("two intervals", 0.1)]
    [TestCase("thirds", 1e-3)]
    public void WeightsReconstructAFunctionInOneSolve(string shape, double tolerance)
    {
        var problem = new Problem(Shapes.Named(shape)) { Exact = Formula.Parse("x * (1 - x) * exp(x)") };
        FrameOperator gram = problem.Discretise(new SolverOptions { Order = 3 });
        FrameCoefficients weights = gram.Rhs(tolerance / 2 * Math.Sqrt(gram.Spectrum.Lower));
        Assert.That(Distance(gram, CanonicalDual.Of(gram, weights, tolerance / 2).Solution), Is.LessThan(tolerance));
    }

    [TestCase("interval", 1e-3)]
    [TestCase("square", 0.5)]
    public void DualOfABasisIsBiorthogonal(string shape, double tolerance)
    {
        FrameOperator gram = new Problem(Shapes.Named(shape)).Discretise(new SolverOptions { Order = 3 });
        FrameCoefficients unit = gram.Elements().ElementAt(20);
        FrameCoefficients products = gram.Apply(CanonicalDual.Of(gram, unit, tolerance).Solution, tolerance / 10);
        Assert.That(gram.Add(products, -1, unit).Norm, Is.LessThan(tolerance * Math.Sqrt(gram.Spectrum.Upper)));
    }

    /// <summary>Seven vectors in the plane: f̃ₙ = S⁻¹fₙ, which for the tight frame of equal angles is fₙ / 3.5.</summary>
    [Test]
    public void DualsOfPlaneVectorsAreTheKnownOnes([Values(0, 0.1)] double skew, [Values] bool byRichardson)
    {
        Matrix<double> f =
            Matrix<double>.Build.Dense(2, 7, (i, n) => Math.Cos(2 * Math.PI * n / 7 + skew * n * n - i * Math.PI / 2));
        var gram = new Dense(f.Transpose() * f);
        Vector<double> unit = Vector<double>.Build.Dense(7, n => n == 3 ? 1 : 0);
        Vector<double> expected = skew == 0 ? f.Column(3) / 3.5 : (f * f.Transpose()).Solve(f.Column(3));
        SchemeResult<Vector<double>> dual = CanonicalDual.Of(gram, unit, 1e-6, byRichardson ? new Richardson() : null);
        Assert.That((f * dual.Solution - expected).L2Norm(), Is.LessThanOrEqualTo(Math.Min(1e-6, dual.ErrorBound)));
    }

    private static double Distance(FrameOperator gram, FrameCoefficients w) => Math.Sqrt(Integrals.Of(
        w.Vector.Expand(), (x, _, slope) => Math.Pow(slope[0] - (1 - x[0] - x[0] * x[0]) * Math.Exp(x[0]), 2), null));

    private sealed class Dense(Matrix<double> g) : IAdaptiveOperator<Vector<double>>
    {
        public SpectralBounds Spectrum { get; } = new(g.Svd().S[1], g.Svd().S[0]);

        public Vector<double> Zero => Vector<double>.Build.Dense(g.RowCount);

        public Vector<double> Apply(Vector<double> w, double tolerance) => g * w;

        public Vector<double> Rhs(double tolerance) => throw new NotSupportedException();

        public Vector<double> Coarse(Vector<double> w, double tolerance) => w;

        public Vector<double> Add(Vector<double> x, double factor, Vector<double> y) => x + factor * y;

        public double Dot(Vector<double> x, Vector<double> y) => x * y;
    }
}
