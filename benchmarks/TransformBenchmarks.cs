using BenchmarkDotNet.Attributes;
using Frames.Wavelets;

namespace Frames.Benchmarks;

/// <summary>The fast wavelet transforms on the interval, for Primbs (3, 3).</summary>
public class TransformBenchmarks
{
    private readonly BiorthogonalBasis basis = IntervalBasis.Primbs(3, 3, 1, 1);
    private double[] values = [];

    [Params(1 << 13, 1 << 20)]
    public int N { get; set; }

    private int Levels => int.Log2(N / 8);

    [GlobalSetup]
    public void Prepare() => values = [.. Enumerable.Range(0, basis.GeneratorCount(N)).Select(i => Math.Sin(i))];

    [Benchmark]
    public double[] Decompose() => basis.Decompose(values, 8, Levels);

    [Benchmark]
    public double[] Reconstruct() => basis.Reconstruct(values, 8, Levels);
}
