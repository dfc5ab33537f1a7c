using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The example files of the NIST collection and of the Fichera corner, at tolerances that are quick.</summary>
[Parallelizable(ParallelScope.All)]
public class BenchmarkProblemTests
{
    [TestCase("nist/01-polynomial", 1e-4)]
    [TestCase("nist/02-corner", 1e-3)]
    [TestCase("nist/02-slit", 1e-2)]
    [TestCase("nist/04-peak", 1e-3)]
    [TestCase("nist/06-boundary-layer", 1e-4)]
    [TestCase("nist/07-edge", 5e-2)]
    [TestCase("nist/08-oscillatory", 1e-2)]
    [TestCase("nist/09-mild-front", 1e-4)]
    [TestCase("nist/10-line", 1e-4)]
    [TestCase("nist/11-kellogg", 0.4)]
    [TestCase("nist/12-multiple", 3e-2)]
    [TestCase("fichera", 5e-2)]
    public void TheEstimateHolds(string name, double tolerance)
    {
        Solution u = Load(name).Solve(new() { Tolerance = tolerance, Threads = 1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 8));
    }

    [Test]
    public void SplinesStopShortOnTheSingularEdge()
    {
        Solution u = Load("nist/07-edge").Solve(new() { Basis = Basis.BSplines, MaxCoefficients = 3000 });
        Assert.That(u.Status, Is.Not.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 12));
    }

    /// <summary>Away from its layers u is 1/c, and each unit of boundary takes c^−3/2 from the energy.</summary>
    /// <summary>
    /// Far from the layer splines are all but exact, and one large polynomial is only as good as the tolerance.
    /// </summary>
    [TestCase(Basis.BSplines, 1e-9)]
    [TestCase(Basis.Polynomials, 1e-8)]
    public void StrongReaction(Basis basis, double inside)
    {
        Solution u = new Problem(Shapes.LShape) { Source = 1, Reaction = 1e4 }.Solve(new() { Basis = basis });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ValueAt(-0.5, -0.5), Is.EqualTo(1e-4).Within(inside));
        Assert.That(u.Energy, Is.EqualTo(3e-4 - 8e-6).Within(1e-7));
    }

    private static Problem Load(string name) =>
        new Frames.Experiments.Example(name, title: name).Problem;
}
