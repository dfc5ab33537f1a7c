using Frames.Experiments;
using Frames.Problems;

namespace Frames.Tests.Experiments;

public class ElementTests
{
    [Test]
    public void UniformRefinementListsEachPatchsWholeBasis()
    {
        Solution solution = Example.Membrane.Problem.Solve(
            new SolverOptions { Method = Method.Uniform, Basis = Basis.Primbs, Order = 2, MaxCoefficients = 2000 });
        FrameElement[] elements = [.. solution.Elements];

        // Level 3 has 8 × 16 cells on the first patch, so 7 × 15 hat functions, and a wavelet for each cell of an axis.
        Dictionary<(int, bool, bool), int> counts = elements
            .Where(element => element.Patch == 0)
            .CountBy(element => (element.Level, element.IsWavelet(0), element.IsWavelet(1)))
            .ToDictionary();
        Assert.That(counts, Is.EquivalentTo(new Dictionary<(int, bool, bool), int>
        {
            [(3, false, false)] = 7 * 15,
            [(3, true, false)] = 8 * 15,
            [(3, false, true)] = 7 * 16,
            [(3, true, true)] = 8 * 16,
        }));
        Assert.That(elements, Has.Length.EqualTo(solution.Coefficients));
        Assert.That(elements.Where(element => element.Patch == 0).Max(element => element.Support[0].Upper), Is.Zero);
        Assert.That(elements.Where(element => element.Patch == 1).Max(element => element.Support[1].Upper), Is.Zero);
    }

    [Test]
    public void SupportsAndCoefficientsRebuildTheSolution()
    {
        Solution solution = Example.Interval.Problem.Solve(
            new SolverOptions { Basis = Basis.BSplines, Order = 2, Tolerance = 1e-2 });

        // A hat of unit energy on an interval of length L has height √L/2.
        double Hat(Interval support, double x) =>
            Math.Max(0, Math.Min(x - support.Lower, support.Upper - x)) / Math.Sqrt(support.Length);
        foreach (double x in new[] { 0.1, 0.43, 0.5, 0.9 })
        {
            double sum = solution.Elements.Sum(element => element.Coefficient * Hat(element.Support[0], x));
            Assert.That(sum, Is.EqualTo(solution.ValueAt(x)).Within(1e-12));
        }
    }
}
