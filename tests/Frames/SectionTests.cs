using static Frames.Tests.Core.RandomTrees;

namespace Frames.Tests.Core;

[Parallelizable(ParallelScope.All)]
public class SectionTests
{
    private static readonly object[] Cases =
    [
        new object[] { "two intervals", "primbs", 2, 1, false },
        new object[] { "two intervals", "dahmen-schneider", 3, 2, false },
        new object[] { "two intervals", "short-support", 6, 1, true },
        new object[] { "L", "primbs", 3, 1, true },
        new object[] { "L", "dahmen-schneider", 4, 1, true },
        new object[] { "L", "short-support", 2, 1, true },
        new object[] { "L", "short-support", 5, 2, true },
        new object[] { "uneven L", "primbs", 3, 1, false },
        new object[] { "uneven L", "primbs", 4, 2, false },
        new object[] { "uneven L", "short-support", 4, 1, false },
        new object[] { "uneven L", "short-support", 4, 1, true },
        new object[] { "uneven L", "b-splines", 3, 2, true },
        new object[] { "step", "b-splines", 2, 1, true },
        new object[] { "notch", "b-splines", 5, 1, true },
        new object[] { "neck", "b-splines", 6, 2, true },
        new object[] { "slit", "b-splines", 4, 1, true },
        new object[] { "two bricks", "b-splines", 4, 2, true },
        new object[] { "two bricks", "short-support", 3, 1, false },
    ];

    [TestCaseSource(nameof(Cases))]
    public void ProductEqualsPlainAssembly(string shape, string basis, int order, int energyOrder, bool match)
    {
        SplineElements frame = MakeFrame(shape, basis, order, energyOrder, match);
        var random = new Random(order);
        IndexSet tree = Tree(frame, random);
        FrameVector x = Vector(Sample(tree, 150, random), () => random.NextDouble() - 0.5);
        IndexSet rows = Sample(tree, 150, random).Union(Sample(x.Set, 20, random));
        var columns = PlainElement.Of(frame, x).ToList();
        double[] expected = [.. PlainElement.Of(frame, new FrameVector(rows))
            .Select(row => columns.Sum(column => column.Value * row.Element.Energy(column.Element)))];

        Assert.That(frame.Tiling.Forest.HasOverlaps, Is.EqualTo(!match));
        Assert.That(expected.Count(value => Math.Abs(value) > 1e-6), Is.GreaterThan(30));
        foreach (int lanes in new[] { 1, 2, 4, 8 })
        {
            FrameVector y = Multiply(frame, x, rows, lanes: lanes);
            Assert.That(
                PlainElement.Entries(rows).Select(at => y[at.Block][at.Entry]),
                Is.EqualTo(expected).Within(1e-9), $"{lanes} lanes");
            Assert.That(
                y.Norm, Is.EqualTo(Math.Sqrt(expected.Sum(value => value * value))).Within(1e-8), "entries outside the rows");
        }
    }

    [TestCaseSource(nameof(Cases))]
    public void LoadsAndValuesEqualPlainQuadrature(string shape, string basis, int order, int energyOrder, bool match)
    {
        static double Factor(int axis, double x) => axis > 0 ? 1 + x * x : x < 0.25 ? Math.Cos(x) : -2;
        double[] point = [.. Enumerable.Repeat(0.35, Shapes.Named(shape).Dimension)];
        var density = new PiecewisePolynomial(
            Field.From((x, y, z) => Factor(0, x) * Factor(1, y) * Factor(2, z)),
            Cover.Partition(Shapes.Named(shape).Patches), 1, "f");
        density.Refine(1e-9, 2000);
        PointLoad[] points = shape is "L" or "slit" ? [] : [new PointLoad(point, 3)];
        SplineElements frame = MakeFrame(shape, basis, order, energyOrder, match, source: density, points: points);
        var random = new Random(order);
        FrameVector u = Vector(Sample(Tree(frame, random), 200, random), random.NextDouble);
        var f = new FrameVector(u.Set);
        Section section = new Section(frame.Tiling).Plan(u.Set, u.Set, u.Set.CarryingMesh());
        frame.Problem.On(section.Mesh).Residual(section, new FrameVector(u.Set), f);

        var loads = PlainElement.Of(frame, f).ToList();
        Assert.That(
            loads.Select(load => load.Value),
            Is.EqualTo(loads.Select(load =>
                load.Element.Load(Factor, 0.25) + (shape is "L" or "slit" ? 0 : 3 * load.Element.ValueAt(point)))).Within(1e-8));

        Expansion function = u.Expand();
        var terms = PlainElement.Of(frame, u).ToList();
        foreach (Box patch in frame.Tiling.Patches.Select(patch => patch.Box))
        {
            for (int i = 0; i < 10; i++)
            {
                double[] at =
                    [.. patch.Sides.ToArray().Select(side => side.Lower + side.Length * (i == 0 ? 0.5 : random.NextDouble()))];
                double expected = terms.Sum(term => term.Value * term.Element.ValueAt(at));
                Assert.That(function.ValueAt(at), Is.EqualTo(expected).Within(1e-11));
            }
        }
    }

    [TestCaseSource(nameof(Cases))]
    public void CoarseSolverInvertsTheProduct(string shape, string basis, int order, int energyOrder, bool match)
    {
        SplineElements frame = MakeFrame(shape, basis, order, energyOrder, match);
        FrameVector load = Multiply(frame, Vector(frame.Coarsest, new Random(1).NextDouble), frame.Coarsest);
        FrameVector x = load.On(load.Set);
        new CoarseSolver(frame).Solve(x.Values);
        FrameVector residual = Multiply(frame, x, frame.Coarsest);
        residual.Add(-1, load);
        Assert.That(residual.Norm, Is.LessThan(1e-4 * load.Norm));
    }

    [TestCase(true)]
    [TestCase(false)]
    public void FortyFiveLevelsDownTheMatrixIsStillSymmetricWithUnitDiagonal(bool match)
    {
        SplineElements frame = MakeFrame("uneven L", "short-support", 3, match: match);
        var random = new Random(2);
        IndexSet tree = Around(frame, [0.3, 0.6], 45, random);
        FrameVector x = Vector(tree, () => random.NextDouble() - 0.5), y = Vector(tree, () => random.NextDouble() - 0.5);
        Assert.That(tree.FinestLevel, Is.EqualTo(45));
        Assert.That(Multiply(frame, x, tree).Dot(y), Is.EqualTo(Multiply(frame, y, tree).Dot(x)).Within(1e-12 * x.Norm * y.Norm));

        int deepest = Array.FindLastIndex(tree.Blocks, block => block.Level == 45);
        IndexSet oneBlock = IndexSet.Of(frame.Tiling, [tree.Blocks[deepest]], [tree.Masks[deepest]]);
        FrameVector one = Vector(Sample(oneBlock, 64, random), () => 0);
        one.Values[PlainElement.Entries(one.Set)[0].Entry] = 1;
        Assert.That(Multiply(frame, one, one.Set).Dot(one), Is.EqualTo(1).Within(1e-12));
    }

    [Test]
    public void ThreadsDoNotChangeABit([Values] bool match)
    {
        double[] Product(int threads)
        {
            SplineElements frame = MakeFrame("uneven L", "b-splines", 4, match: match, threads: threads);
            Mesh mesh = frame.Coarsest.CarryingMesh();
            while (mesh.Count < 12000)
                mesh = mesh.Refined();
            FrameVector x = Vector(frame.CarriedBy(mesh), new Random(3).NextDouble);
            return Multiply(frame, x, x.Set).Values.ToArray();
        }

        Assert.That(Product(threads: 3).AsSpan().SequenceEqual(Product(threads: 1)));
    }

    [Test]
    public void TheWidestVectorsAreUsed() => Assert.That(
        new Section(MakeFrame("L", "b-splines", 4).Tiling).Kernels.Lanes,
        Is.GreaterThanOrEqualTo(System.Numerics.Vector<double>.Count));

    private static IndexSet Tree(SplineElements frame, Random random)
    {
        Interval[] first = frame.Tiling.Patches[0].Box.Sides.ToArray(), last = frame.Tiling.Patches[^1].Box.Sides.ToArray();
        double[] corner = [.. first.Zip(last, (a, b) => Math.Min(a.Upper, b.Upper))];
        return Around(frame, corner, level: frame.Tiling.Dimension switch { 1 => 12, 2 => 7, _ => 2 }, random);
    }
}
