using Frames.Adaptive;
using Frames.Problems;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Frames.Tests.Problems;

/// <summary>Solutions as starts and as data, and finite sections.</summary>
[Parallelizable(ParallelScope.All)]
public class EmbeddingTests
{
    private static readonly Problem Membrane = new(Shapes.LShape) { Source = 1 };

    [TestCase(Basis.Auto, 1e-5)]
    [TestCase(Basis.Primbs, 2e-3)]
    public void AStartSavesStepsAndKeepsThePromise(Basis basis, double tolerance)
    {
        var options = new SolverOptions { AbsoluteTolerance = tolerance, Basis = basis };
        Solution cold = (Membrane with { Source = Formula.Parse("1 + x/10") }).Solve(options);
        Solution warm = Membrane.Solve(options with { Start = cold });
        Assert.That(warm.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(warm.History, Has.Count.LessThanOrEqualTo(cold.History.Count * 2 / 3));
        Assert.That(warm.ErrorEstimate / Math.Sqrt(Shapes.LShapeEnergy - warm.Energy.Value), Is.InRange(1, 4));
        Assert.That(warm.Options.Start, Is.Null);
    }

    [TestCase("L", "exact = 'exp(x) * y';diffusion = '2 + x'")]
    [TestCase("L", "exact = '1e-6 * exp(-200*(x + 0.5)^2 - 200*y^2)';[[boundary]];robin = 1")]
    [TestCase("T", "exact = 'sin(x*y)'")]
    public void AnUnfitStartDoesNoHarm(string shape, string lines)
    {
        Solution start = Text.On("L", "exact = 'atan(20*(x + y))'").Solve(new() { Tolerance = 1e-2 });
        Solution u = Text.On(shape, lines).Solve(new() { Tolerance = 1e-2, Start = start });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));
    }

    /// <summary>For −Δw = u and −Δu = 1, ∫w = ∫u² by Green's formula.</summary>
    [Test]
    public void ASolutionIsASource()
    {
        Solution u = Membrane.Solve();
        Solution w = (Membrane with { Source = u }).Solve();
        Assert.That(w.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(w.Integral(), Is.EqualTo(u.Integrate((_, value, _) => value * value)).Within(1e-4).Percent);
    }

    [Test]
    public void ASolutionIsBoundaryData()
    {
        Solution outer = Text.On("L", "exact = 'exp(x) * sin(y)'").Solve(new() { Tolerance = 1e-6 });
        Solution inner = new Problem(Shapes.Boxes([-0.9, -0.2, -0.3, 0.5])) { Boundary = [new() { Dirichlet = outer }] }.Solve();
        Assert.That(inner.ValueAt(-0.5, 0.2), Is.EqualTo(Math.Exp(-0.5) * Math.Sin(0.2)).Within(1e-5));
    }

    [Test]
    public void ConcurrentSolvesFromOneStartAgree()
    {
        Solution start = Membrane.Solve(new() { Tolerance = 1e-2 });
        Problem next = Membrane with { Reaction = 3 };
        double?[] energies =
            [.. ParallelEnumerable.Range(0, 4).Select(_ => next.Solve(new() { Tolerance = 1e-3, Start = start }).Energy)];
        Assert.That(energies, Is.All.EqualTo(energies[0]));
    }

    [TestCase("source = 1")]
    [TestCase("exact = 'exp(x*y)';convection = [1, 2];diffusion = '2 + x'")]
    public void ADirectSolveOfTheSectionGivesTheSolution(string lines)
    {
        Problem problem = Text.On("square", lines);
        Solution u = problem.Solve(new() { Order = 3, MaxCoefficients = 700 });
        FiniteSection section = problem.SectionOn(u);
        Matrix<double> g = DenseMatrix.OfMatrix(section.ToMatrix());
        Vector<double> x = (g + 1e-11 * DenseMatrix.CreateIdentity(section.Size)).Solve(DenseVector.OfEnumerable(section.Load));

        var product = new double[section.Size];
        section.Apply(x.ToArray(), product);
        Assert.That(product, Is.EqualTo(section.Load).Within(1e-8));
        Assert.That(section.Elements, Has.Count.EqualTo(section.Size));
        Solution own = section.ToSolution(x.ToArray());
        Assert.That(own.ValueAt(0.3, 0.6), Is.EqualTo(problem.Exact?.ValueAt([0.3, 0.6]) ?? u.ValueAt(0.3, 0.6)).Within(2e-5));
        Assert.That(own.ErrorEstimate / (own.TrueError ?? Math.Sqrt(0.0351442537 - own.Energy.Value)), Is.InRange(1, 15));
    }

    [Test]
    public void TheSectionsCoefficientsHaveTheSolutionsEnergy()
    {
        Solution u = Membrane.Solve(new() { Tolerance = 1e-3 });
        FiniteSection section = Membrane.SectionOn(u);
        (double[] x, double[] product) = ([.. section.Elements.Select(element => element.Coefficient)], new double[section.Size]);
        section.Apply(x, product);
        Assert.That(x.Select((value, i) => value * (2 * section.Load[i] - product[i])).Sum(), Is.EqualTo(u.Energy).Within(1e-13));
        Assert.That(() => new Problem(Shapes.Named("T")).SectionOn(u), Throws.TypeOf<ProblemException>());
    }
}
