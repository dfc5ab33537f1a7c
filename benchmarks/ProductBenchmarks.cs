using BenchmarkDotNet.Attributes;
using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>The stiffness product on one thread, with the kernels that a solve picks and with the scalar ones.</summary>
public class ProductBenchmarks
{
    private Section vectorised = null!, scalar = null!;
    private MeshForm form = null!, scalarForm = null!;
    private FrameVector x = null!, y = null!;

    [Params(Basis.BSplines, Basis.ShortSupport, Basis.Primbs)]
    public Basis Basis { get; set; }

    [Params(10_000, 100_000, 1_000_000)]
    public int N { get; set; }

    [GlobalSetup]
    public void Plan()
    {
        (SplineElements frame, x) = Workload.Graded(N, Basis);
        y = new FrameVector(x.Set);
        Mesh mesh = x.Set.CarryingMesh();
        var oneLane = TileKernels.Create(frame.Tiling.Dimension, lanes: 1);
        vectorised = new Section(frame.Tiling).Plan(x.Set, x.Set, mesh);
        scalar = new Section(frame.Tiling, oneLane).Plan(x.Set, x.Set, mesh);
        form = frame.Problem.Operator.On(mesh);
        scalarForm = form.With(oneLane);
        Console.WriteLine(
            $"// {x.Set.Count} coefficients on {vectorised.Mesh.Count} tiles; a solve uses {vectorised.Kernels.Lanes} lanes");
        Console.WriteLine($"// {2 * MultiplyAdds(x.Set, vectorised.Mesh) / x.Set.Count} operations a coefficient");
    }

    [Benchmark(Baseline = true)]
    public void Vectorised() => vectorised.Multiply(form, x, y);

    [Benchmark]
    public void Scalar() => scalar.Multiply(scalarForm, x, y);

    /// <summary>In the 8 × 8 products of a plane problem: each link down and up, and twice six for each split tile.</summary>
    private static long MultiplyAdds(IndexSet set, Mesh mesh)
    {
        var links = new LinkTable();
        set.Link(links, mesh);
        long rows = Enumerable.Range(0, set.Blocks.Length)
            .Sum(i => links[i].ToArray().Sum(link => link.X.Count + 3L * link.Y.Count));
        return 64 * (rows + 12 * 8 * (mesh.Count - mesh.Leaves.Count()));
    }
}
