using Frames.Problems;
using Frames.Tests.Problems;

namespace Frames.Tests.Core;

/// <summary>One solve with the factors removes a random residual, as the frame's own product and dual norm measure it.</summary>
[Parallelizable(ParallelScope.All)]
public class MultifrontalTests
{
    private const string Equation = "source = 1;reaction = -300;", Drift = Equation + "convection = [6, '-5*x'];";
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }];";
    private const string L = "boxes = [{ x = [-1, 0], y = [-1, 1] }, { x = [-1, 1], y = [-1, 0] }];";

    private static readonly string[] Problems =
    [
        "boxes = [{ x = [0, 1] }];" + Equation + "convection = [6]",
        L + Drift,
        L + Drift + "[[boundary]];robin = 2",
        L + Drift + "[[boundary]];dirichlet = 'x + y';[[boundary]];where = 'x == 0 and y > 0.3';neumann = 1",
        Square + Drift + "periodic = ['y']",
        Square + Drift + "diffusion = 'if(x < 0.3 and y < 0.6, 1000, 1)'",
        "boxes = [{ x = [0, 1], y = [0, 0.7] }, { x = [0.3, 1.002], y = [0.4, 1] }];" + Drift,
    ];

    [Test]
    public void InvertsTheFormAndItsAdjoint(
        [ValueSource(nameof(Problems))] string lines, [Values(Basis.BSplines, Basis.Polynomials)] Basis basis) =>
        AssertInverts(lines, new SolverOptions { Basis = basis }, refinements: 5);

    [TestCase(Basis.BSplines, 2)]
    [TestCase(Basis.BSplines, 3)]
    [TestCase(Basis.ShortSupport, 4)]
    [TestCase(Basis.Primbs, 3)]
    [TestCase(Basis.Polynomials, 4)]
    public void InvertsInOtherFamilies(Basis basis, int order) =>
        AssertInverts(L + Drift, new SolverOptions { Basis = basis, Order = order }, refinements: 2);

    [Test]
    public void InvertsIn3D([Values(Basis.BSplines, Basis.Polynomials)] Basis basis) => AssertInverts(
        "boxes = [{ x = [0, 1], y = [0, 1], z = [0, 1] }];" + Equation + "convection = [5, 3, 1]",
        new SolverOptions { Basis = basis, Order = 4 },
        refinements: basis == Basis.Polynomials ? 4 : 1);

    [Test]
    public void InvertsOnTheSpanOfAnEnrichment()
    {
        (TiledProblem problem, ISpace space) = Refined(Problems[3], new SolverOptions { Basis = Basis.BSplines }, 2);
        AssertInverts(problem, space.Enrich().Span()!);
    }

    /// <summary>A coarser space's factors serve a finer one through these two maps.</summary>
    [Test]
    public void RestrictionIsTheTransposeOfEmbedding([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        (TiledProblem problem, ISpace coarse) = Refined(Problems[3], new SolverOptions { Basis = basis }, 1);
        TileVector r = new(problem.Tiling), u = new(problem.Tiling), part = new(problem.Tiling), embedded = new(problem.Tiling);
        WhiteNoise.In(coarse, problem.Tiling, r);
        coarse.Precondition(r, u);
        ISpace fine = coarse.Refine([.. coarse.Mesh.Leaves.Take(5).Select(tile => new Split(tile, Axes: 1))]);
        WhiteNoise.In(fine, problem.Tiling, r);
        fine.Embed(new Iterate(coarse, u), embedded);
        Assert.That(fine.TryRestrict(r, coarse, part));
        Assert.That(part.Dot(u), Is.EqualTo(r.Dot(embedded)).Within(1e-8).Percent);
    }

    [Test]
    public void GivesTheSameBitsOnAnyThreads([Values(Basis.BSplines, Basis.Polynomials)] Basis basis)
    {
        double[] Solve(int threads)
        {
            (TiledProblem problem, ISpace space) = Refined(L + Drift, new SolverOptions { Basis = basis, Threads = threads }, 5);
            TileVector r = new(problem.Tiling), z = new(problem.Tiling);
            WhiteNoise.In(space, problem.Tiling, r);
            Factorised(problem, space).Solve(r, z, isAdjoint: false);
            return z.Values.ToArray();
        }

        Assert.That(Solve(threads: 3).AsSpan().SequenceEqual(Solve(threads: 1)));
    }

    [Test]
    public void StopsWhenAsked([Range(0, 60, 15)] int patience)
    {
        (TiledProblem problem, ISpace space) = Refined(L + Drift, new SolverOptions { Threads = 1 }, 3);
        MeshForm form = problem.On(space.Mesh).Operator;
        using Deadline.Scope scope = Deadline.Enter(new Deadline(patience + 1, new CountingClock(readingsPerSecond: 1)));
        Assert.Throws<DeadlineException>(() => new MultifrontalLU(problem.Tiling, space.Mesh, space.Basis()!).Factorise(form));
    }

    private static void AssertInverts(string lines, SolverOptions options, int refinements)
    {
        (TiledProblem problem, ISpace space) = Refined(lines, options, refinements);
        AssertInverts(problem, space);
    }

    private static void AssertInverts(TiledProblem problem, ISpace space)
    {
        MultifrontalLU lu = Factorised(problem, space);
        MeshProblem bound = problem.On(space.Mesh);
        TileVector r = new(problem.Tiling), z = new(problem.Tiling), left = new(problem.Tiling);
        WhiteNoise.In(space, problem.Tiling, r);
        foreach (MeshForm form in new[] { bound.Operator, bound.Adjoint! })
        {
            lu.Solve(r, z, isAdjoint: form != bound.Operator);
            space.Section.Multiply(form, z, left);
            left.Add(-1, r);
            Assert.That(Math.Sqrt(space.SquaredDualNorm(left) / space.SquaredDualNorm(r)), Is.LessThan(1e-4));
        }
    }

    private static MultifrontalLU Factorised(TiledProblem problem, ISpace space)
    {
        var lu = new MultifrontalLU(problem.Tiling, space.Mesh, space.Basis()!);
        lu.Factorise(problem.On(space.Mesh).Operator);
        return lu;
    }

    /// <summary>Splits a few leaves at random in each round, one of them among the smallest.</summary>
    private static (TiledProblem, ISpace) Refined(string lines, SolverOptions options, int rounds)
    {
        var discrete = new Discretisation(Text.Parse(lines), options);
        ISpace space = discrete.MakeFrame().FirstSpace();
        var random = new Random(1);
        for (int round = 0; round < rounds; round++)
        {
            Tile[] leaves = [.. space.Mesh.Leaves];
            Tile[] marked = [leaves.MinBy(leaf => leaf.Volume)!, .. random.GetItems(leaves, 4)];
            space = space.Refine([.. marked.Select(tile => new Split(tile, 1 << random.Next(space.Mesh.Forest.Dimension)))]);
        }

        return (discrete.Tiled, space);
    }
}
