using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Problems;

namespace Frames.Tests.Polynomials;

/// <summary>The elements and their preconditioner, on meshes that are cut at random.</summary>
[Parallelizable(ParallelScope.All)]
public class FrameTests
{
    private static readonly TestCaseData[] Meshes = [..
        from dimension in Enumerable.Range(1, 3)
        from seed in Enumerable.Range(1, 6)
        select new TestCaseData(dimension, seed)];

    [TestCaseSource(nameof(Meshes))]
    public void ThePreconditionerIsSymmetricAndGivesContinuousFunctions(int dimension, int seed)
    {
        Problem problem = RandomBoxes.Problem(seed, dimension);
        (TiledProblem tiled, ISpace space) = CutAtRandom(problem, seed);
        TileVector r = Noise(tiled, space, 1), s = Noise(tiled, space, 2), pr = new(tiled.Tiling), ps = new(tiled.Tiling);
        double square = space.Precondition(r, pr);
        space.Precondition(s, ps);
        Assert.That(square, Is.EqualTo(r.Dot(pr)).Within(1e-7).Percent);
        Assert.That(r.Dot(ps), Is.EqualTo(s.Dot(pr)).Within(1e-9 * square));

        Expansion z = tiled.Expand(new Iterate(space, pr));
        double size = space.Mesh.Leaves.Max(leaf => Math.Abs(z.Modes(space.Mesh.PositionOf(leaf.Id))[0]));
        foreach (Tile leaf in space.Mesh.Leaves)
        {
            foreach (Side side in Side.All(dimension))
            {
                double[] inside = [.. Enumerable.Range(0, dimension).Select(axis => leaf.ToGlobal(axis, 0.37))];
                double[] beyond = [.. inside];
                double x = leaf.ToGlobal(side.Axis, side.Upper ? 1 : 0);
                Interval near = new Interval(x, x).Widened;
                (inside[side.Axis], beyond[side.Axis]) = side.Upper ? (near.Lower, near.Upper) : (near.Upper, near.Lower);
                bool isFixed = problem.Boundary.Count == 0 && leaf.Root.EndsAt(side) && leaf.Touches(new Face(side, 1));
                Assert.That(z.ValueAt(inside), Is.EqualTo(isFixed ? 0 : z.ValueAt(beyond)).Within(1e-8 * size));
            }
        }
    }

    [TestCaseSource(nameof(Meshes))]
    public void IterationsDoNotGrowWithContrastOrThinness(int dimension, int seed)
    {
        (TiledProblem tiled, ISpace space) = CutAtRandom(RandomBoxes.Problem(seed, dimension), seed);
        Assert.That(Solve(tiled, space, reduction: 1e-6).Iterations, Is.InRange(1, 50));
    }

    /// <summary>Splitting every leaf along every axis gains most of the squared error, and no more than all of it.</summary>
    [TestCaseSource(nameof(Meshes))]
    public void TheIndicatorsAgreeWithTheGainOnASplitMesh(int dimension, int seed)
    {
        Problem problem = RandomBoxes.Problem(seed, dimension) with { Source = Formula.Parse("exp(3*x) * cos(9*x)") };
        (TiledProblem tiled, ISpace space) = CutAtRandom(problem, seed, rounds: dimension == 2 ? 3 : 0);
        (TileVector u, double energy, _) = Solve(tiled, space, reduction: 1e-11);
        IEnrichment enrichment = space.Enrich();
        MeshProblem bound = tiled.On(space.Mesh);
        var residual = new TileVector(tiled.Tiling);
        bound.Residual(enrichment.Section, u, residual);
        double indicators = Math.Sqrt(enrichment.Complete(bound.Operator, bound.Load, u, residual).Value);

        ISpace split = space.Refine(enrichment.Mark(residual, share: 1));
        var embedded = new TileVector(tiled.Tiling);
        split.Embed(new Iterate(space, u), embedded);
        Assert.That(tiled.On(split.Mesh).Residual(split.Section, embedded, residual), Is.EqualTo(energy).Within(1e-9).Percent);
        double gain = Iterate(tiled, split, embedded, residual, reduction: 0.01).Gain;
        Assert.That(indicators / Math.Sqrt(gain), Is.InRange(0.7, 4));
    }

    [Test]
    public void LinesStayNearTheirBoxes()
    {
        // A grid through all lines would have 201² cells.
        var random = new Random(1);
        double[][] squares = [..
            from i in Enumerable.Range(0, 100)
            let x = i % 10 + 0.1 + 0.3 * random.NextDouble()
            let y = i / 10 + 0.1 + 0.3 * random.NextDouble()
            select new[] { x, x + 0.5, y, y + 0.5 }];
        string any = string.Join(" or ", squares.Select(s =>
            FormattableString.Invariant($"({s[0]} < x < {s[1]} and {s[2]} < y < {s[3]})")));
        var discrete = new Discretisation(Text.On(Shapes.Boxes([0, 10, 0, 10]), $"diffusion = 'if({any}, 10, 1)'"), new());
        Assert.That(discrete.Tiled.Form.Coefficients[0].JumpPlanes, Has.Length.EqualTo(400));
        Assert.That(discrete.Tiled.Tiling.Forest.RootCount, Is.LessThan(201 * 201 / 5));
    }

    private static (TiledProblem, ISpace) CutAtRandom(Problem problem, int seed, int rounds = 3)
    {
        var discrete = new Discretisation(problem, new() { Basis = Basis.Polynomials, Threads = 1 });
        ISpace space = discrete.MakeFrame().FirstSpace();
        var random = new Random(seed);
        for (int round = 0; round < rounds; round++)
        {
            Tile[] leaves = random.GetItems(space.Mesh.Leaves.ToArray(), 4);
            space = space.Refine([.. leaves.Select(leaf => new Split(leaf, 1 << random.Next(problem.Domain.Dimension)))]);
        }

        return (discrete.Tiled, space);
    }

    private static TileVector Noise(TiledProblem tiled, ISpace space, int seed)
    {
        var noise = new TileVector(tiled.Tiling);
        noise.Resize(space.Tiles);
        new RandomSigns(0, seed).Fill(noise.Values, 1);
        return noise;
    }

    private static (TileVector U, double Energy, int Iterations) Solve(TiledProblem tiled, ISpace space, double reduction)
    {
        TileVector u = new(tiled.Tiling), r = new(tiled.Tiling);
        u.SetZero(space.Tiles);
        tiled.On(space.Mesh).Residual(space.Section, u, r);
        int iterations = Iterate(tiled, space, u, r, reduction).Iterations;
        return (u, tiled.On(space.Mesh).Residual(space.Section, u, r), iterations);
    }

    private static Progress Iterate(TiledProblem tiled, ISpace space, TileVector u, TileVector r, double reduction) =>
        new ConjugateGradients(tiled.Tiling, new Adaptive.LeafFrame(tiled.Tiling))
            .Solve(space, tiled.On(space.Mesh), u, r, new Goal(reduction));
}
