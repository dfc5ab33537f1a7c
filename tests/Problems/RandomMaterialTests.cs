using Frames.Adaptive;
using Frames.Problems;
using static System.FormattableString;

namespace Frames.Tests.Problems;

/// <summary>Seeded regions, films and contrasts, against truth that owes nothing to the solver.</summary>
[Parallelizable(ParallelScope.All)]
public class RandomMaterialTests
{
    /// <summary>Resistances in series add up, also those of the two surfaces.</summary>
    [Test]
    public void ALaminateHasTheSumOfItsResistances([Range(0, 17)] int seed)
    {
        var random = new Random(seed);
        int dimension = 1 + seed % 3, axis = random.Next(dimension);
        List<Region> layers = [];
        double top = 0, resistance = 1 / 8.0 + 1 / 25.0;
        for (int count = random.Next(2, 7); count > 0; count--)
        {
            double bottom = top, diffusion = Spread(random, 1e-4, 1e4);
            top += Spread(random, 1e-6, 1);
            resistance += (top - bottom) / diffusion;
            Interval[] sides = [.. Enumerable.Range(0, dimension).Select(i => i == axis ? new Interval(bottom, top) : (0, 1))];
            layers.Add(new Region(new Box(sides)) { Diffusion = diffusion });
        }

        Formula At(double place) => Formula.Parse(Invariant($"{"xyz"[axis]} == {place:R}"));
        Problem problem = Problem.FromRegions(layers) with
        {
            Boundary =
            [
                new() { Neumann = 0 },
                new() { Name = "warm", Where = At(0), Robin = 8, Ambient = 294.15 },
                new() { Where = At(top), Robin = 25, Ambient = 293.15 },
            ],
        };
        Assert.That(Solve(problem, 1e-4).Boundaries["warm"].Flow, Is.EqualTo(1 / resistance).Within(1e-5).Percent);
    }

    /// <summary>
    /// Keller's theorem: the conductance of a plane layout, times that of its reciprocal in the other direction, is 1.
    /// In 3D the layout is drawn out along z.
    /// </summary>
    [Test]
    public void ALayoutAndItsReciprocalAreConjugate([Range(0, 13)] int seed)
    {
        var random = new Random(seed);
        int count = seed < 12 ? 3 : 1;
        (Interval X, Interval Y, double Diffusion)[] blocks = [..
            from i in Enumerable.Range(0, count)
            let thinnest = i == count - 1 ? 1e-5 : 0.1
            select (Range(random, 0.1, 0.8), Range(random, thinnest, 0.5), Spread(random, 1e-3, 1e3))];
        BoundaryResult Conductance(char axis, int power) => Solve(
            Text.On(seed < 12 ? "square" : "cube", "[[boundary]];neumann = 0;"
                + $"[[boundary]];where = '{axis} == 0';[[boundary]];name = 'in';where = '{axis} == 1';dirichlet = 1") with
            {
                Regions = [.. blocks.Select(block =>
                    new Region { Name = "blocks", X = block.X, Y = block.Y, Diffusion = Math.Pow(block.Diffusion, power) })],
            },
            tolerance: 2e-2).Boundaries["in"];
        (BoundaryResult one, BoundaryResult other) = (Conductance('x', 1), Conductance('y', -1));
        double allowed = (one.FlowError / one.Flow + other.FlowError / other.Flow).Value;
        Assert.That(one.Flow * other.Flow, Is.EqualTo(1).Within(allowed));
        Assert.That(allowed, Is.LessThan(2e-3));
    }

    /// <summary>u = w/a has a continuous flux if w vanishes on the inclusion's sides.</summary>
    [Test]
    public void TheEstimateIsSharpAroundAnInclusion([Range(0, 11)] int seed)
    {
        var random = new Random(seed);
        string axes = seed < 10 ? "xy" : "xyz";
        Interval[] sides = [.. axes.Select(_ => Range(random, 1e-3, 0.4))];
        double contrast = Spread(random, 1e-5, 1e5);
        string zeros = string.Join('*',
            sides.Select((side, i) => Invariant($"({axes[i]} - {side.Lower:R})*({axes[i]} - {side.Upper:R})")));
        string inside = string.Join(" and ",
            sides.Select((side, i) => Invariant($"{side.Lower:R} < {axes[i]} < {side.Upper:R}")));
        string wave = string.Join(" + ", axes.Select(axis => Invariant($"{2 + 4 * random.NextDouble():R}*{axis}")));
        string exact = Invariant($"exact = '{zeros}*sin({wave})/if({inside}, {contrast:R}, 1)'");
        Problem problem = Text.On(seed < 10 ? "square" : "cube", exact);
        Solution u = Solve(problem with { Regions = [new Region(new Box(sides)) { Diffusion = contrast }] }, 1e-3);
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 4));
    }

    [Test]
    public void TheEstimateOfSmoothProblemsIsWithinTwiceTheError([Range(0, 11)] int seed)
    {
        var random = new Random(seed);
        string exact = Invariant($"exact = 'sin({Spread(random, 3, 20):R}*x + {Spread(random, 3, 20):R}*y + 1)';");
        string[] variants = ["", "[[boundary]];robin = 3", "diffusion = 'exp(sin(3*x + y))'", "reaction = 40"];
        Solution u = Solve(Text.On(seed < 6 ? "square" : "L", exact + variants[seed % 4]), Spread(random, 1e-6, 1e-3));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 2));
    }

    private static double Spread(Random random, double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    /// <summary>An interval within [0, 1].</summary>
    private static Interval Range(Random random, double narrowest, double widest)
    {
        double width = Spread(random, narrowest, widest), lower = random.NextDouble() * (1 - width);
        return (lower, lower + width);
    }

    private static Solution Solve(Problem problem, double tolerance)
    {
        Solution u = problem.Solve(new() { Tolerance = tolerance, Threads = 1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        return u;
    }
}
