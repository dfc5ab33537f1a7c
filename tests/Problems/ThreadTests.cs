using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Rough data are refined during a solve, which is where a second thread could see them change.</summary>
public class ThreadTests
{
    private const string Disc = "if(hypot(x-0.4,y-0.45)<0.3, 1, 0)", Wave = "if(y < 0.5 + 0.2*sin(5*x), 1, 0)";
    private const string Source = $"source = '{Disc}';", Force = $"viscosity = 1;force = ['{Disc}', '0'];";

    /// <summary>Two threads share a loop over this many tiles, and run two jobs side by side from a quarter of it.</summary>
    private const int SharedTiles = 160;

    [TestCase(Source, 3e-4, TestName = "EqualBits(plain)")]
    [TestCase(Source + $"diffusion = '1 + {Wave}'", 3e-2, TestName = "EqualBits(diffusion)")]
    [TestCase(Source + $"diffusion = [[2, '{Wave}/2'], ['{Wave}/2', 1]]", 5e-2, TestName = "EqualBits(tensor)")]
    [TestCase(Source + $"convection = ['3 * {Wave}', 1]", 5e-3, TestName = "EqualBits(convection)")]
    [TestCase(Source + $"reaction = '-30 * {Wave}'", 5e-4, TestName = "EqualBits(negative reaction)")]
    [TestCase(Source + "[[boundary]];dirichlet = 'abs(x + y - 0.7)^0.8'", 1e-3, TestName = "EqualBits(Dirichlet)")]
    [TestCase(Source + $"[[boundary]];where = 'x > 0';neumann = '{Wave}'", 2e-4, TestName = "EqualBits(Neumann)")]
    [TestCase(Source + $"[[boundary]];robin = '1 + 9 * {Wave}';neumann = 'x'", 2e-4, TestName = "EqualBits(Robin)")]
    [TestCase(Source + "equation = 'biharmonic'", 1e-2, TestName = "EqualBits(plate)")]
    [TestCase(Force + "equation = 'stokes'", 1.5e-2, TestName = "EqualBits(Stokes)")]
    [TestCase(Force + "equation = 'navier-stokes'", 1.5e-2, 5, TestName = "EqualBits(Navier-Stokes)")]
    public void EqualBits(string lines, double tolerance, int runs = 1)
    {
        Solution Solve(int threads) => Text.On("square", lines)
            .Solve(new() { Order = 3, Tolerance = tolerance, Threads = threads, MaxCoefficients = 150_000 });
        Solution one = Solve(threads: 1);
        Assert.That(one.Function.Mesh.Count, Is.GreaterThan(SharedTiles), "the second thread must have had work");

        // A race shows only in some runs.
        for (int run = 0; run < runs; run++)
        {
            Solution two = Solve(threads: 2);
            Assert.That(two.Status, Is.EqualTo(one.Status));
            Assert.That(History(two), Is.EqualTo(History(one)));
            Assert.That(Coefficients(two).SequenceEqual(Coefficients(one)));
        }
    }

    private static IEnumerable<long> History(Solution u) => u.History
        .SelectMany(step => new[] { step.Coefficients, step.Iterations, step.Energy ?? 0, step.Norm, step.ErrorEstimate })
        .Select(BitConverter.DoubleToInt64Bits);

    private static IEnumerable<long> Coefficients(Solution u) =>
        u.Elements.Select(element => BitConverter.DoubleToInt64Bits(element.Coefficient));
}
