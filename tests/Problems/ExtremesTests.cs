using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The least and greatest values of expansions, against dense samples and known peaks.</summary>
public class ExtremesTests
{
    [TestCase("two intervals", Basis.Primbs, 3)]
    [TestCase("L", Basis.Polynomials, null)]
    [TestCase("L", Basis.Primbs, 2)]
    [TestCase("uneven L", Basis.Primbs, 3)]
    [TestCase("slit", Basis.BSplines, 4)]
    [TestCase("cube", Basis.Polynomials, null)]
    [TestCase("two bricks", Basis.BSplines, 3)]
    public void NoSampleIsMoreExtreme(string shape, Basis basis, int? order)
    {
        Domain domain = Shapes.Named(shape);
        Expansion u = new Problem(domain) { Source = Field.From((x, y, z) => Math.Sin(7 * x + 3 * y + z)) }
            .Solve(new() { Basis = basis, Order = order, Tolerance = 3e-2, MaxCoefficients = 1500 }).Function;
        Interval[][] whole = [.. domain.Patches.Select(patch => patch.Sides.ToArray())];
        Check(u, Extremes.Of(u), whole);

        Interval Part(Interval side) => (side.Lower + 0.13 * side.Length, side.Lower + 0.61 * side.Length);
        Interval[][] parts = [.. whole.Select(box => Array.ConvertAll(box, Part))];
        Check(u, Extremes.Of(u, parts), parts);

        Interval[][] faces = [.. parts.Select(box => (Interval[])[(box[0].Upper, box[0].Upper), .. box[1..]])];
        Check(u, Extremes.On(u, new Side(0, Upper: true), [.. parts.Select(box => new Box(box))]), faces);
        Check(u, Extremes.Of(u, faces), faces);
    }

    [TestCase("interval")]
    [TestCase("square")]
    [TestCase("cube")]
    public void RandomPolynomialsHideNoPeak(string shape)
    {
        Expansion grid = Interpolant(shape, "x");
        Interval[][] whole = [Shapes.Named(shape).Patches[0].Sides.ToArray()];
        var random = new Random(1);
        for (int trial = 0; trial < 8; trial++)
        {
            double[] modes = [.. Enumerable.Range(0, grid.Tiling.TileSize).Select(_ => random.NextDouble() - 0.5)];
            var u = new Expansion(grid.Tiling, grid.Mesh, modes);
            Interval[][] inner = [[.. whole[0].Select(_ => new Interval(0.07, 0.95))]];
            Check(u, Extremes.Of(u), whole);
            Check(u, Extremes.Of(u, inner), inner);
        }
    }

    [TestCase("square", "1 - (x - 0.31)^2 - (x + y - 0.9)^2", new[] { 0.31, 0.59 })]
    [TestCase("square", "1 - ((x - 0.5)^2 - 0.09)^2 - (y - 0.4)^2", new[] { 0.2, 0.4 })]
    [TestCase("square", "1 - (y - 0.37)^2", new[] { 0, 0.37 })]
    [TestCase("square", "1", new[] { 0.0, 0 })]
    [TestCase("cube", "z - (x - 0.3)^2 - (y - 0.7)^2", new[] { 0.3, 0.7, 1 })]
    [TestCase("cube", "1 - (x + y - z)^2", new[] { 0.0, 0, 0 })]
    public void PeaksAreExactAndTiesGoToTheFirstPlace(string shape, string formula, double[] place)
    {
        Expansion u = Interpolant(shape, formula);
        foreach (double offset in new[] { 0, 273.15 })
        {
            Extremum greatest = Extremes.Of(Shifted(u, offset)).Greatest;
            Assert.That(greatest.Value, Is.EqualTo(1 + offset).Within(1e-12));
            Assert.That(greatest.At, Is.EqualTo(place).Within(1e-9));
        }
    }

    [Test]
    public void EachBankOfASlitHasItsOwnTrace()
    {
        var problem = new Problem(Shapes.Named("slit"))
        {
            Boundary = [new() { Neumann = 0 }, new() { Where = Formula.Parse("abs(y) == 1"), Dirichlet = Formula.Parse("y") }],
        };
        Expansion u = problem.Solve(new() { Tolerance = 1e-2 }).Function;
        (Extremum least, Extremum greatest) = Extremes.On(u, new Side(1, Upper: false), [new Box((0, 1), (0, 1))]);
        Extremum below = Extremes.On(u, new Side(1, Upper: true), [new Box((0, 1), (-1, 0))]).Least;
        Assert.That(least.At, Is.EqualTo(new[] { 0.0, 0 }));
        Assert.That(greatest.Value, Is.EqualTo(u.ValueAt([1, 1e-14])).Within(1e-4).And.GreaterThan(0.5));
        Assert.That(below.Value, Is.EqualTo(-greatest.Value).Within(1e-3));
    }

    /// <summary>The projection of a formula on the one polynomial tile of a square or the like.</summary>
    private static Expansion Interpolant(string shape, string text)
    {
        Tiling tiling = new CutGrid(Shapes.Named(shape), [], threads: 1).Tiling;
        var formula = Formula.Parse(text);
        (double X, double Weight)[] rule = [.. tiling.Reference.Quadrature];
        var modes = new double[tiling.TileSize];
        for (int point = 0; point < Math.Pow(rule.Length, tiling.Dimension); point++)
        {
            (double X, double Weight)[] nodes = [.. Enumerable.Range(0, tiling.Dimension)
                .Select(axis => rule[point / (int)Math.Pow(rule.Length, axis) % rule.Length])];
            double[] terms = [formula.ValueAt([.. nodes.Select(node => node.X)])];
            foreach ((double x, double weight) in nodes)
            {
                var values = new double[8];
                tiling.Reference.Evaluate(x, 0, values);
                terms = [.. values.SelectMany(value => terms.Select(term => weight * value * term))];
            }

            for (int mode = 0; mode < modes.Length; mode++)
                modes[mode] += terms[mode];
        }

        return new Expansion(tiling, new Mesh(tiling.Forest, []), modes);
    }

    private static Expansion Shifted(Expansion u, double offset) =>
        new(u.Tiling, u.Mesh, [u.Modes(0)[0] + offset, .. u.Modes(0)[1..]]);

    /// <summary>The extremes are values, and neither samples all over the boxes nor ones close to them do better.</summary>
    private static void Check(Expansion u, (Extremum Least, Extremum Greatest) found, Interval[][] boxes)
    {
        var random = new Random(2);
        double size = Math.Max(Math.Abs(found.Least.Value), Math.Abs(found.Greatest.Value));
        List<double> values = [];
        foreach (Interval[] box in boxes)
        {
            double Sample(Func<int, double> x) =>
                u.ValueAt([.. box.Select((side, i) => Math.Clamp(x(i), side.Lower, side.Upper))]);
            for (int n = 0; n < 3000; n++)
            {
                Extremum near = n % 2 == 0 ? found.Least : found.Greatest;
                values.Add(Sample(axis => box[axis].Lower + (1.1 * random.NextDouble() - 0.05) * box[axis].Length));
                values.Add(Sample(axis => near.At[axis] + Math.Pow(0.1, n % 7) * (random.NextDouble() - 0.5)));
            }
        }

        Assert.That(values.Min(), Is.GreaterThanOrEqualTo(found.Least.Value - 1e-12 * size));
        Assert.That(values.Max(), Is.LessThanOrEqualTo(found.Greatest.Value + 1e-12 * size));
        foreach (Extremum extremum in new[] { found.Least, found.Greatest })
        {
            Assert.That(u.ValueAt([.. extremum.At]), Is.EqualTo(extremum.Value).Within(1e-9 * size));
            Assert.That(boxes.Any(box => box.Zip(extremum.At).All(pair => Cover.Reaches(pair.First, pair.Second))));
        }
    }
}
