using BenchmarkDotNet.Attributes;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>What an outer step does besides products.</summary>
public class RoutineBenchmarks
{
    private FrameSystem system = null!;
    private FrameVector x = null!, r = null!;
    private Mesh mesh = null!;

    [Params(Basis.BSplines)]
    public Basis Basis { get; set; }

    [Params(10_000, 1_000_000)]
    public int N { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        (system, x) = Workload.Graded(N, Basis);
        (mesh, r) = (Mesh.Carrying(x.Set), new FrameVector(x.Set));
        Plan();
    }

    [Benchmark]
    public void Plan() => system.Section.Plan(x.Set, x.Set, mesh);

    [Benchmark]
    public long Coarse() => Binning.Coarsen(x, 0.1 * x.Norm).Set.Count;

    /// <summary>From the formula to the residual, with nothing remembered.</summary>
    [Benchmark]
    public double LoadAndResidual()
    {
        var density = new PiecewisePolynomial(
            Formula.Parse("sin(3*x)*exp(y)"), Cover.Partition(Workload.LShape.Patches), 1, "the source");
        return system.Section.Residual(new Load(system.Frame, density, []), x, r);
    }
}
