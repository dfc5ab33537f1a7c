using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Polynomials;

/// <summary>How the frame is chosen, and all that users can do with its solutions.</summary>
[Parallelizable(ParallelScope.All)]
public class InterfaceTests
{
    private const string Layered = "diffusion = 'if(y < -0.4, 10, 1)';";

    [TestCase("L", "source = 1", Basis.BSplines)]
    [TestCase("L", "source = 1;diffusion = '2 + x';reaction = 50", Basis.BSplines)]
    [TestCase("square", "diffusion = 'if(hypot(x, y) < 0.5, 10, 1)'", Basis.BSplines)]
    [TestCase("square", "diffusion = [[51, 49], [49, 51]]", Basis.BSplines)]
    [TestCase("strip", "equation = 'biharmonic'", Basis.BSplines)]
    [TestCase("cube", "source = 1", Basis.Polynomials)]
    [TestCase("strip", "source = 1", Basis.Polynomials)]
    [TestCase("L", Layered, Basis.Polynomials)]
    [TestCase("L", "source = 'if(x < -0.3, 1, 0)'", Basis.Polynomials)]
    [TestCase("square", "[[boundary]];where = 'y == 0 and x < 0.3';neumann = 1", Basis.Polynomials)]
    [TestCase("L", "reaction = 1e6", Basis.Polynomials)]
    [TestCase("square", "convection = [100, 0]", Basis.Polynomials)]
    [TestCase("square", "diffusion = [1e4, 1]", Basis.Polynomials)]
    [TestCase("square", "exact = 'x^0.6'", Basis.Polynomials)]
    public void AutoChooses(string shape, string lines, Basis basis) =>
        Assert.That(new Discretisation(Text.On(shape, lines), new()).Options.Basis, Is.EqualTo(basis));

    [Test]
    public void AGivenOrderStillMeansSplines()
    {
        SolverOptions options = new Discretisation(Text.On("cube", "source = 1"), new() { Order = 3 }).Options;
        Assert.That((options.Basis, options.Order), Is.EqualTo((Basis.BSplines, 3)));
    }

    [Test]
    public void EveryOrderConverges([Range(3, 8)] int order)
    {
        double tolerance = order < 4 ? 5e-2 : 1e-3;
        Solution u = new Problem(Shapes.LShape) { Source = 1 }
            .Solve(new() { Basis = Basis.Polynomials, Order = order, Tolerance = tolerance, MaxCoefficients = 100_000 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / Math.Sqrt(Shapes.LShapeEnergy - u.Energy.Value), Is.InRange(1, order < 5 ? 12 : 6));
    }

    [TestCase("equation = 'biharmonic'", Method.Auto, null, null, "plates and flows need splines")]
    [TestCase("", Method.Richardson, null, null, "schemes need splines")]
    [TestCase("", Method.Auto, 9, null, "from 3 to 8, not 9")]
    [TestCase("", Method.Auto, 2, null, "from 3 to 8, not 2")]
    [TestCase("", Method.Auto, null, 2, "no number of moments")]
    public void WhatPolynomialsCannotDoIsRefused(string lines, Method method, int? order, int? moments, string cause)
    {
        var options = new SolverOptions { Basis = Basis.Polynomials, Method = method, Order = order, Moments = moments };
        Problem problem = Text.On("square", lines);
        Assert.That(() => problem.Solve(options), Throws.TypeOf<ProblemException>().With.Message.Contains(cause));
    }

    [TestCase("L", Layered + "source = 1", 1e-6)]
    [TestCase("two bricks", "source = 'x';convection = [1, 2, 0];[[boundary]];dirichlet = 'sin(x + y*z)'", 2e-4)]
    public void ThreadsGiveEqualBits(string shape, string lines, double tolerance)
    {
        Solution one = Text.On(shape, lines).Solve(new() { Tolerance = tolerance, Threads = 1 });
        Solution three = Text.On(shape, lines).Solve(new() { Tolerance = tolerance, Threads = 3 });
        Assert.That(one.Function.Mesh.Leaves.Count(), Is.GreaterThan(160), "the other threads must have had work");
        Assert.That(three.History.Select(step => step.ErrorEstimate), Is.EqualTo(one.History.Select(step => step.ErrorEstimate)));
        Assert.That(three.Elements.Select(element => element.Coefficient).SequenceEqual(one.Elements.Select(e => e.Coefficient)));
    }

    [Test]
    public void AStartSavesSteps()
    {
        Solution first = Text.On("L", Layered + "source = 1").Solve();
        Problem next = Text.On("L", Layered + "source = '1 + x/10'");
        Solution cold = next.Solve(), warm = next.Solve(new() { Start = first });
        Assert.That(warm.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(warm.History, Has.Count.LessThan(cold.History.Count * 2 / 3));
        Assert.That(warm.Energy, Is.EqualTo(cold.Energy).Within(1e-8 * cold.Energy.Value));
    }

    [Test]
    public void AStartServesAnyOtherSolve()
    {
        Solution first = Text.On("L", Layered + "source = 1").Solve(new() { Tolerance = 1e-2 });
        var options = new SolverOptions { Start = first, Tolerance = 0.1 };
        Problem plain = Text.On("L", "source = 1");
        Assert.That(plain.Solve(options).Energy, Is.EqualTo(Shapes.LShapeEnergy).Within(1).Percent);
        Assert.That(plain.Solve(options with { Method = Method.SteepestDescent }).Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That((plain with { Equation = Equation.Biharmonic }).Solve(options).Status, Is.EqualTo(SolverStatus.Converged));
    }

    [Test]
    public void TheOptionsOfASolutionServeAnyOtherSolve()
    {
        Problem problem = Text.On("L", "source = 'if(x < -0.5, 1, 0)'");
        SolverOptions options = problem.Solve(new() { Tolerance = 0.1 }).Options;
        Basis Chosen(Problem other, SolverOptions changed) => new Discretisation(other, changed).Options.Basis;
        Assert.That(Chosen(problem, options with { Tolerance = 1e-3 }), Is.EqualTo(Basis.Polynomials));
        Assert.That(Chosen(problem, options with { Order = 2 }), Is.EqualTo(Basis.BSplines));
        Assert.That(Chosen(problem, options with { Basis = Basis.ShortSupport }), Is.EqualTo(Basis.ShortSupport));
        Assert.That(Chosen(problem, options with { Method = Method.SteepestDescent }), Is.EqualTo(Basis.BSplines));
        Assert.That(Chosen(problem with { Equation = Equation.Biharmonic }, options), Is.EqualTo(Basis.BSplines));
    }

    [Test]
    public void ASectionIsTheGalerkinSystem()
    {
        Problem problem = Text.On("L", Layered + "source = 1;[[boundary]];dirichlet = 'x*y'");
        Solution u = problem.Solve(new() { Tolerance = 2e-2 });
        FiniteSection section = problem.SectionOn(u);
        Matrix<double> matrix = Matrix<double>.Build.DenseOfMatrix(section.ToMatrix());
        Assert.That(matrix.Diagonal(), Is.All.EqualTo(1).Within(1e-9));
        Assert.That((matrix - matrix.Transpose()).InfinityNorm(), Is.LessThan(1e-10));

        Solution same = section.ToSolution([.. section.Elements.Select(element => element.Coefficient)]);
        Solution best = section.ToSolution([.. matrix.Cholesky().Solve(Vector<double>.Build.DenseOfEnumerable(section.Load))]);
        Assert.That(same.ValueAt(-0.3, 0.2), Is.EqualTo(u.ValueAt(-0.3, 0.2)).Within(1e-11));
        Assert.That(best.ValueAt(-0.3, 0.2), Is.EqualTo(u.ValueAt(-0.3, 0.2)).Within(u.ErrorEstimate / 10));
        Assert.That(best.Norm, Is.LessThanOrEqualTo(u.Norm + u.ErrorEstimate / 10));
    }

    [TestCase(null)]
    [TestCase(100)]
    public void TheElementsAreAsManyAsTheCoefficients(int? limit)
    {
        Problem problem = Text.On("two bricks", "source = 1");
        Solution u = problem.Solve(new() { Tolerance = 0.1, MaxCoefficients = limit });
        Assert.That(u.Status, Is.EqualTo(limit is null ? SolverStatus.Converged : SolverStatus.CoefficientLimit));
        Assert.That(u.Elements.Count(), Is.EqualTo(u.Coefficients).And.LessThanOrEqualTo(limit ?? int.MaxValue));

        // With f = 1, the energy of a Galerkin solution is its integral.
        Assert.That(u.Integral(), Is.EqualTo(u.Energy).Within(limit is null ? 0.1 : 30).Percent);
        Assert.That(u.Elements.Select(element => element.Patch), Is.All.InRange(0, problem.Domain.Patches.Count));
    }
}
