using BenchmarkDotNet.Attributes;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>What an outer step does besides products.</summary>
public class RoutineBenchmarks
{
    private SplineElements frame = null!;
    private Section section = null!;
    private FrameVector x = null!, r = null!;
    private Mesh[] meshes = [];

    [Params(Basis.BSplines)]
    public Basis Basis { get; set; }

    [Params(10_000, 1_000_000)]
    public int N { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        (frame, x) = Workload.Graded(N, Basis);
        meshes = [x.Set.CarryingMesh(), x.Set.CarryingMesh()];
        section = new Section(frame.Tiling);
        r = new FrameVector(x.Set);
        Plan();
    }

    /// <summary>Two equal meshes take turns, since a section keeps its plan for the same one.</summary>
    [Benchmark]
    public void Plan() => section.Plan(x.Set, x.Set, meshes[section.Mesh == meshes[0] ? 1 : 0]);

    [Benchmark]
    public long Coarse() => Binning.Coarsen(x, 0.1 * x.Norm).Set.Count;

    /// <summary>From the formula to the residual, with nothing remembered.</summary>
    [Benchmark]
    public double LoadAndResidual()
    {
        var source = new PiecewisePolynomial(
            Formula.Parse("sin(3*x)*exp(y)"), Cover.Partition(Workload.LShape.Patches), 1, "the source");
        TiledProblem plain = frame.Problem;
        var volume = new VolumeLoad(new LoadTerm(source));
        var load = new Load(frame.Tiling, plain.Form, plain.Coefficients, plain.Boundary, volume, []);
        MeshForm form = plain.Operator.On(section.Mesh);
        return new MeshProblem(form, form, load.On(section.Mesh), Quadratic: null).Residual(section, x, r);
    }
}
