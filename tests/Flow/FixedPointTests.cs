using CsCheck;
using Frames.Adaptive;
using Frames.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Flow;

/// <summary>The fixed-point scheme's invariants, on equations whose solutions are known.</summary>
public class FixedPointTests
{
    [Test]
    public void ScalarEquationKeepsTheInvariants() =>
        Gen.Select(Gen.Double[0.01, 0.9], Gen.Double[0.01, 100], Gen.Bool, Gen.Int[0, 1000]).Sample((q, b, isNegative, seed) =>
        {
            double l = (isNegative ? -q : q) / (4 * b), u = (Math.Sqrt(1 + 4 * b * l) - 1) / (2 * b);
            var scalar = new Scalar(b, l, new Random(seed));
            Certificate proof = AssertInvariants(scalar, scalar, 1e-8 * Math.Abs(u), Math.Abs, v => Math.Abs(v - u));
            Assert.That(proof.Smallness, Is.InRange(q - 1e-12, Math.Max(0.1, 1.12 * q)));
            Assert.That(proof.Contraction,
                Is.EqualTo(1 - Math.Sqrt(1 - Math.Min(2 * proof.Smallness, (1 + proof.Smallness) / 2))).Within(1e-12));
        }, seed: "0N0XIzNsQ0O2", iter: 100, threads: 1);

    /// <summary>The iteration v ← l − v² contracts near the root up to l = 3/4, and below l = −1/4 there is no root.</summary>
    [TestCase(0.4, SolverStatus.Converged)]
    [TestCase(0.6, SolverStatus.Converged)]
    [TestCase(1.2, SolverStatus.Diverged)]
    [TestCase(-0.3, SolverStatus.Diverged)]
    [TestCase(1e30, SolverStatus.Diverged)]
    public void LargeDataAreNotCertified(double l, SolverStatus expected)
    {
        var scalar = new Scalar(1, l, noise: null);
        FixedPointResult<double> result = new FixedPoint().Solve(scalar, scalar, 1e-6);
        Assert.That((result.Status, result.Certificate), Is.EqualTo((expected, (Certificate)null)));
        if (expected == SolverStatus.Converged)
            Assert.That(result.Solution, Is.EqualTo((Math.Sqrt(1 + 4 * l) - 1) / 2).Within(1e-6));
    }

    [TestCase(0, 1)]
    [TestCase(1, 0)]
    public void LinearAndEmptyEquationsAreSolved(double b, double l)
    {
        var scalar = new Scalar(b, l, noise: null);
        FixedPointResult<double> result = new FixedPoint().Solve(scalar, scalar, 1e-9);
        Assert.That((result.Status, result.Solution), Is.EqualTo((SolverStatus.Converged, l)).Within(1e-9));
    }

    [Test]
    public void NonsymmetricEquationKeepsTheInvariants()
    {
        var ring = new Ring();
        AssertInvariants(ring, ring, 1e-6, v => Ring.Range(v).L2Norm(), v => Ring.Range(v - ring.Exact).L2Norm());
        Assert.That(() => new FixedPoint { Inner = new Richardson() }.Solve(ring, ring, 1e-3), Throws.TypeOf<ProblemException>());
    }

    [Test]
    public void NormalEquationsKeepTheirBound()
    {
        var ring = new Ring();
        Vector<double> u = ring.G.PseudoInverse() * ring.F;
        SchemeResult<Vector<double>> result = new NormalRichardson().Solve(
            ring, 1e-8, (w, bound) => Assert.That(Ring.Range(w - u).L2Norm(), Is.LessThanOrEqualTo(bound)));
        Assert.That((result.Status, result.ErrorBound <= 1e-8), Is.EqualTo((SolverStatus.Converged, true)));
    }

    [TestCase("interval", 4, 1e-6)]
    [TestCase("thirds", 3, 1e-4)]
    public void BurgersKeepsTheInvariants(string shape, int order, double tolerance)
    {
        (FrameOperator linear, FrameQuadratic convection) = Burgers(shape, order, 0.25);
        Certificate proof =
            AssertInvariants(linear, convection, tolerance, w => Distance(linear, w, 0), w => Distance(linear, w, 0.25));
        Assert.That(proof.Smallness, Is.InRange(0.3536, 0.3536 * 1.12));
    }

    [Test]
    public void BurgersWithLargeDataRunsOnTheResidual()
    {
        (FrameOperator linear, FrameQuadratic convection) = Burgers("interval", 3, 2);
        FixedPointResult<FrameCoefficients> result = new FixedPoint().Solve(linear, convection, 1e-2);
        Assert.That((result.Status, result.Certificate), Is.EqualTo((SolverStatus.Converged, (Certificate)null)));
        Assert.That(Distance(linear, result.Solution, 2), Is.LessThan(result.Error));
    }

    [Test]
    public void FlowWithSmallDataIsCertified()
    {
        Problem flow = FlowTests.Known("square", 2000, FlowTests.Vortex), stokes = flow with
        {
            Equation = Equation.Stokes,
            Exact = null,
            Force = LoadData.ForceOf(flow),
        };
        FrameOperator linear = stokes.Discretise(new SolverOptions { Order = 4 });
        FixedPointResult<FrameCoefficients> result = new FixedPoint().Solve(linear, FrameQuadratic.Convection(linear), 100);
        Assert.That((result.Status, result.Certificate is null), Is.EqualTo((SolverStatus.Converged, false)));
        Assert.That(result.Solution.VelocityAt(0.3, 0.6), Is.EqualTo(flow.Solve().VelocityAt(0.3, 0.6)).Within(0.1));
    }

    [Test]
    public void MethodSolvesFlowToTheTolerance()
    {
        Problem problem = FlowTests.Known("square", 0.1, FlowTests.Vortex);
        Solution flow = problem.Solve(
            new SolverOptions { Method = Method.FixedPoint, Basis = Basis.BSplines, Order = 5, Tolerance = 3e-2 });
        Assert.That(flow.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(flow.TrueError, Is.LessThan(3e-2 * FlowTests.NormOf(problem)));
    }

    /// <summary>Against the exact product on a mesh several levels finer.</summary>
    [TestCase("thirds", Basis.Primbs, 2, 8)]
    [TestCase("two intervals", Basis.BSplines, 4, 8)]
    [TestCase("L", Basis.Primbs, 3, 3)]
    public void QuadraticTermMeetsItsTolerance(string shape, Basis basis, int order, int deeper)
    {
        var problem = new Problem(Shapes.Named(shape)) { Equation = shape == "L" ? Equation.Stokes : Equation.Poisson };
        FrameOperator linear = problem.Discretise(new SolverOptions { Basis = basis, Order = order });
        ProductTerm[] terms = shape == "L" ? TrilinearForm.Convection.Terms : [new ProductTerm(1, [0], [1], [0])];
        var random = new Random(1);
        FrameCoefficients w = linear.Elements().Take(shape == "L" ? 300 : 40)
            .Aggregate(linear.Zero, (sum, unit) => linear.Add(sum, random.NextDouble() - 0.3, unit));

        SplineElements frame = linear.Splines;
        Mesh mesh = Enumerable.Range(0, deeper).Aggregate(w.Vector.Set.CarryingMesh(), (coarse, _) => coarse.Refined());
        var form = new NonlinearForm(mesh, linear: null, new TileProducts(frame.Tiling, new TrilinearForm(terms)));
        var exact = new FrameVector(frame.CarriedBy(mesh));
        new Section(frame.Tiling).Plan(exact.Set, w.Vector.Set, mesh).Multiply(form, w.Vector, exact);
        foreach (double tolerance in new[] { 0.3 * exact.Norm, 0.03 * exact.Norm })
        {
            FrameCoefficients result = new FrameQuadratic(linear, terms).Apply(w, tolerance);
            Assert.That(linear.Add(result, -1, new FrameCoefficients(exact)).Norm, Is.InRange(tolerance / 20, tolerance));
        }
    }

    [Test]
    public void ProductsThatDoNotSuitTheEquationAreRefused()
    {
        FrameOperator linear = new Problem(Shapes.Named("interval")).Discretise();
        foreach (int[] orders in (int[][])[[2], [-1], [0, 0], []])
            Assert.That(() =>
                new FrameQuadratic(linear, [new ProductTerm(1, [0], orders, [0])]), Throws.TypeOf<ProblemException>());
        Assert.That(() => FrameQuadratic.Convection(linear), Throws.TypeOf<ProblemException>());
    }

    /// <summary>‖vᵢ‖ ≤ r and ‖vᵢ − u‖ ≤ Bᵢ ≤ r ((1 + L)/2)ⁱ.</summary>
    private static Certificate AssertInvariants<T>(
        IAdaptiveOperator<T> equation, IQuadraticTerm<T> term, double tolerance, Func<T, double> norm, Func<T, double> error)
    {
        List<(T V, double Bound)> iterates = [];
        FixedPointResult<T> result = new FixedPoint().Solve(equation, term, tolerance, (v, bound) => iterates.Add((v, bound)));
        Assert.That((result.Status, result.Certificate is null), Is.EqualTo((SolverStatus.Converged, false)));
        (double r, double l) = (result.Certificate.Radius, result.Certificate.Contraction);
        foreach ((int i, (T v, double bound)) in iterates.Index())
        {
            Assert.That(norm(v), Is.LessThanOrEqualTo(r));
            Assert.That(bound, Is.InRange(error(v), (1 + 1e-12) * r * Math.Pow((1 + l) / 2, i)));
        }

        Assert.That(error(result.Solution), Is.LessThanOrEqualTo(tolerance));
        return result.Certificate;
    }

    private static (FrameOperator, FrameQuadratic) Burgers(string shape, int order, double m)
    {
        Field source =
            Field.From(x => m * Math.PI * Math.PI * Math.Sin(Math.PI * x) + m * m * Math.PI / 2 * Math.Sin(2 * Math.PI * x));
        FrameOperator linear =
            new Problem(Shapes.Named(shape)) { Source = source }.Discretise(new SolverOptions { Order = order });
        return (linear, new FrameQuadratic(linear, [new ProductTerm(1, [0], [1], [0])], 0.5 / Math.PI));
    }

    /// <summary>‖(w − m sin πx)′‖.</summary>
    private static double Distance(FrameOperator linear, FrameCoefficients w, double m) => Math.Sqrt(Integrals.Of(
        w.Vector.Expand(), (x, _, slope) => Math.Pow(slope[0] - m * Math.PI * Math.Cos(Math.PI * x[0]), 2), null));

    /// <summary>u + bu² = l. With noise, every routine is wrong by its whole tolerance.</summary>
    private sealed class Scalar(double b, double l, Random noise) : IAdaptiveOperator<double>, IQuadraticTerm<double>
    {
        public SpectralBounds Spectrum => new(1, 1);

        public double Zero => 0;

        public double? Bound => b;

        public double Apply(double w, double tolerance) => Spoil(w, tolerance);

        public double Rhs(double tolerance) => Spoil(l, Math.Min(tolerance, Math.Abs(l)));

        public double Coarse(double w, double tolerance) => Spoil(w, tolerance);

        public double Add(double x, double factor, double y) => x + factor * y;

        public double Dot(double x, double y) => x * y;

        double IQuadraticTerm<double>.Apply(double w, double tolerance) => Spoil(b * w * w, tolerance);

        private double Spoil(double value, double tolerance) =>
            noise is null ? value : value + (2 * noise.Next(2) - 1) * tolerance;
    }

    /// <summary>Transport and decay on a ring, less the mean, so that G is singular. N squares the entries.</summary>
    private sealed class Ring : INonsymmetricOperator<Vector<double>>, IQuadraticTerm<Vector<double>>
    {
        private const int Size = 12;

        private readonly Random noise = new(1);

        public Ring()
        {
            G = Matrix<double>.Build.Dense(Size, Size, (i, j) =>
                ((j - i + Size) % Size) switch { 0 => 1, 1 => 0.9, Size - 1 => -0.9, _ => 0 } - 1.0 / Size);
            Exact = Range(Vector<double>.Build.Dense(Size, i => 0.08 * Math.Sin(i * i)));
            F = G * Exact + Range(Exact.PointwisePower(2));
        }

        public Matrix<double> G { get; }

        public Vector<double> Exact { get; }

        public Vector<double> F { get; }

        public SpectralBounds Spectrum => new(1, Math.Sqrt(1 + 1.8 * 1.8));

        public Vector<double> Zero => Vector<double>.Build.Dense(Size);

        public double? Bound => 1;

        public static Vector<double> Range(Vector<double> v) => v - v.Average();

        public Vector<double> Apply(Vector<double> w, double tolerance) => Spoil(G * w, tolerance);

        public Vector<double> ApplyTranspose(Vector<double> w, double tolerance) =>
            Spoil(G.TransposeThisAndMultiply(w), tolerance);

        public Vector<double> Rhs(double tolerance) => Spoil(F, Math.Min(tolerance, 1));

        public Vector<double> Coarse(Vector<double> w, double tolerance) => Spoil(w, tolerance);

        public Vector<double> Add(Vector<double> x, double factor, Vector<double> y) => x + factor * y;

        public double Dot(Vector<double> x, Vector<double> y) => x * y;

        Vector<double> IQuadraticTerm<Vector<double>>.Apply(Vector<double> w, double tolerance) =>
            Spoil(Range(Range(w).PointwisePower(2)), tolerance);

        private Vector<double> Spoil(Vector<double> v, double tolerance) =>
            v + tolerance * Vector<double>.Build.Dense(Size, _ => noise.NextDouble() - 0.5).Normalize(2);
    }
}
