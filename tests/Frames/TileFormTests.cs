using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Problems;
using static Frames.Tests.Core.RandomTrees;

namespace Frames.Tests.Core;

/// <summary>The weak form on the leaves: its fast path, its cheaper version, and the scaling that follows from it.</summary>
[Parallelizable(ParallelScope.All)]
public class TileFormTests
{
    private const string Smooth = "diffusion = '1 + x^2 + sin(3*y)/2';reaction = '20 * (1 + x*y)'";
    private const string NearlySingular = "diffusion = [['2 + x/3', '1.8 + y/9'], ['1.8 + y/9', '2 + y/3']]";

    /// <summary>Each is constant where x is below 1/2, and varies in the last column of tiles.</summary>
    [TestCase("'1 + max(0, x - 0.5)^2 * (1 + y)'")]
    [TestCase("'if(x < 0.6, 3, 1 + x*y)'")]
    [TestCase("'if(hypot(x - 1, y - 0.5) < 0.3, 10, 1)'")]
    [TestCase("['if(x < 0.5, 2, 3 + y)', 5]")]
    [TestCase("[['if(x < 0.5, 2, 3 + y)', 'if(x < 0.5, 0, x)'], ['if(x < 0.5, 0, x)', 5]]")]
    public void ALeafWithConstantDiffusionIsDiagonal(string diffusion)
    {
        Discretisation discrete = Discretise($"source = 1;diffusion = {diffusion}");
        discrete.Solve(new SolveControl(), new Checkpoint());
        MeshForm form = discrete.Tiled.Operator.On(Uniform(discrete.Tiled.Tiling, tiles: 300));
        ILookup<bool, bool> isDiagonal =
            Leaves(form.Mesh).ToLookup(at => form.Mesh[at].Side(0).Upper <= 0.5, at => form.On(at).IsDiagonal);
        Assert.That(isDiagonal[true], Is.Not.Empty.And.All.True);
        Assert.That(isDiagonal[false], Has.Some.False);
    }

    [Test]
    public unsafe void TheCheaperFormIsWithinItsShare(
        [Values(Smooth, "diffusion = 'exp(3*x*y)'", NearlySingular)] string lines, [Values(0.02, 0.1)] double share)
    {
        TiledProblem problem = Discretise(lines).Tiled;
        MeshForm exact = problem.Operator.On(Uniform(problem.Tiling, tiles: 1000)), cheap = exact.Within(share);
        var random = new Random(1);
        double* u = stackalloc double[64], moments = stackalloc double[64];
        double worst = 0;
        foreach (int position in Leaves(exact.Mesh))
        {
            // The errors of many modes would average out, so most functions have only the lowest few.
            int modes = random.Next(2, problem.Tiling.Reference.Modes + 1);
            for (int entry = 0; entry < 64; entry++)
                u[entry] = entry % 8 < modes && entry / 8 < modes ? random.NextDouble() - 0.5 : 0;
            exact.Apply(position, u, moments);
            double energy = exact.Kernels.Dot(u, moments);
            cheap.Apply(position, u, moments);
            worst = Math.Max(worst, Math.Abs(exact.Kernels.Dot(u, moments) / energy - 1));
        }

        Assert.That(worst, Is.LessThanOrEqualTo(share));
        Assert.That(worst, Is.GreaterThan(1e-9), "some term must have been dropped");
    }

    [Test]
    public void ElementsHaveNearlyUnitEnergyUnderSmoothCoefficients([Values(2, 4)] int order)
    {
        SplineElements frame = Discretise(Smooth, order).Elements;
        IEnumerable<double> energies = SingleElements(frame, count: 150).Select(element => Integrals.Of(
            element.Expand(),
            (at, u, slope) => (1 + at[0] * at[0] + Math.Sin(3 * at[1]) / 2) * (slope[0] * slope[0] + slope[1] * slope[1])
                + 20 * (1 + at[0] * at[1]) * u * u,
            null));
        Assert.That(energies.ToList(), Has.Count.GreaterThan(100).And.All.EqualTo(1).Within(0.025));
    }

    [Test]
    public void ElementsHaveUnitEnergyUnderConstantsWithRobinSides([Values("3", "[[2, 1], [1, 3]]")] string diffusion)
    {
        SplineElements frame = Discretise(
            $"diffusion = {diffusion};reaction = 5;[[boundary]];robin = 7;[[boundary]];where = 'y == 0';robin = 300").Elements;
        IEnumerable<double> energies = SingleElements(frame, count: 300).Select(one => Multiply(frame, one, one.Set).Dot(one));
        Assert.That(energies.ToList(), Has.Count.GreaterThan(200).And.All.EqualTo(1).Within(1e-10));
    }

    private static Discretisation Discretise(string lines, int order = 4) =>
        new(Text.On("square", lines), new() { Order = order, Tolerance = 0.05, Threads = 1 });

    private static Mesh Uniform(Tiling tiling, int tiles)
    {
        var mesh = new Mesh(tiling.Forest, []);
        while (mesh.Count < tiles)
            mesh = mesh.Refined();
        return mesh;
    }

    private static IEnumerable<int> Leaves(Mesh mesh) => Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf);

    /// <summary>About so many elements of all levels near a corner, each as a vector of its own.</summary>
    private static IEnumerable<FrameVector> SingleElements(SplineElements frame, int count)
    {
        var random = new Random(1);
        IndexSet set = Sample(Around(frame, [1, 0], level: 5, random), count, random);
        foreach ((int block, int entry) in PlainElement.Entries(set))
        {
            var masks = new Mask[1];
            masks[0].Add(entry);
            yield return Vector(IndexSet.Of(frame.Tiling, [set.Blocks[block]], masks), () => 1);
        }
    }
}
