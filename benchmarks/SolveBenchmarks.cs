using BenchmarkDotNet.Attributes;
using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>Whole solves on the L-shape in a warm process, on one thread.</summary>
[MemoryDiagnoser]
public class SolveBenchmarks
{
    [Params(1e-4, 1e-6)]
    public double Tolerance { get; set; }

    [Benchmark(Baseline = true)]
    public Solution BSplines() => Solve(Basis.BSplines);

    [Benchmark]
    public Solution ShortSupport() => Solve(Basis.ShortSupport);

    private Solution Solve(Basis basis) =>
        new Problem(Workload.LShape) { Source = 1 }
            .Solve(new SolverOptions { AbsoluteTolerance = Tolerance, Basis = basis, Threads = 1 });
}
