using System.Numerics;
using BenchmarkDotNet.Attributes;

namespace Frames.Benchmarks;

/// <summary>The time of one vector multiply-add when nothing else is in the way, to set the product's rate against.</summary>
public class PeakBenchmarks
{
    private const int Rounds = 10_000, Chains = 10;

    private readonly Vector<double> half = new(0.5);

    /// <summary>Enough independent chains to keep two units of latency 4 or 5 busy.</summary>
    [Benchmark(OperationsPerInvoke = Rounds * Chains)]
    public Vector<double> MultiplyAdd()
    {
        Vector<double> h = half, a = h, b = 2 * h, c = 3 * h, d = 4 * h, e = 5 * h;
        Vector<double> f = 6 * h, g = 7 * h, i = 8 * h, j = 9 * h, k = 10 * h;
        for (int round = 0; round < Rounds; round++)
        {
            (a, b) = (Vector.FusedMultiplyAdd(h, h, a), Vector.FusedMultiplyAdd(h, h, b));
            (c, d) = (Vector.FusedMultiplyAdd(h, h, c), Vector.FusedMultiplyAdd(h, h, d));
            (e, f) = (Vector.FusedMultiplyAdd(h, h, e), Vector.FusedMultiplyAdd(h, h, f));
            (g, i) = (Vector.FusedMultiplyAdd(h, h, g), Vector.FusedMultiplyAdd(h, h, i));
            (j, k) = (Vector.FusedMultiplyAdd(h, h, j), Vector.FusedMultiplyAdd(h, h, k));
        }

        return a + b + c + d + e + f + g + i + j + k;
    }
}
