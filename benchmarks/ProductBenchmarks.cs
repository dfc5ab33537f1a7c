using BenchmarkDotNet.Attributes;
using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>The stiffness product on one thread, with the kernels that a solve picks and with the scalar ones.</summary>
public class ProductBenchmarks
{
    private Section vectorised = null!, scalar = null!;
    private FrameVector x = null!, y = null!;

    [Params(Basis.BSplines, Basis.ShortSupport, Basis.Primbs)]
    public Basis Basis { get; set; }

    [Params(10_000, 100_000, 1_000_000)]
    public int N { get; set; }

    [GlobalSetup]
    public void Plan()
    {
        (FrameSystem system, x) = Workload.Graded(N, Basis);
        (vectorised, scalar, y) = (system.Section, new Section(system.Frame, lanes: 1), new FrameVector(x.Set));
        vectorised.Plan(x.Set, x.Set, Mesh.Carrying(x.Set));
        scalar.Plan(x.Set, x.Set, vectorised.Mesh);
        Console.WriteLine(
            $"// {x.Set.Count} coefficients on {vectorised.Mesh.Count} tiles; a solve uses {vectorised.Kernels.Lanes} lanes");
    }

    [Benchmark(Baseline = true)]
    public void Vectorised() => vectorised.Multiply(x, y);

    [Benchmark]
    public void Scalar() => scalar.Multiply(x, y);
}
