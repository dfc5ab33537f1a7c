using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class RegionTests
{
    private const string Square = "[[region]];name = 'plate';x = [0, 1];y = [0, 1];";

    /// <summary>The truth is the last region that holds a point.</summary>
    [Test]
    public void RandomRegionsPaintAsAPlainLoopDoes([Range(0, 29)] int seed)
    {
        var random = new Random(seed);
        int dimension = 1 + seed % 3;
        Interval Range() => random.Next(9) is int lower ? (0.1 * lower, 0.1 * lower + 0.1 * random.Next(1, 5)) : default;
        Region Shape(int number) => new(new Box([.. Enumerable.Range(0, dimension).Select(_ => Range())]))
        {
            Name = "one",
            Void = number % 4 == 2,
            Reaction = number % 4 == 2 ? null : Field.Constant(number + 1),
        };
        Region[] regions = [.. Enumerable.Range(0, 12).Select(Shape)];
        Problem problem = Problem.FromRegions(regions);
        var map = new RegionMap(problem.Domain, regions);
        Field painted = map.Paint(region => region.Reaction, 0);
        int inside = 0;
        IEnumerable<double[]> centres = Enumerable.Range(0, (int)Math.Pow(12, dimension))
            .Select(cell =>
                Enumerable.Range(0, dimension).Select(axis => 0.05 + 0.1 * (cell / (int)Math.Pow(12, axis) % 12)).ToArray());
        foreach (double[] point in centres)
        {
            Region top = regions.LastOrDefault(region =>
                point.Zip(region.Ranges).All(pair => pair.Second.Value.Surrounds(pair.First)));
            Assert.That(map.Body.Contains(point), Is.EqualTo(top is { Void: false }));
            if (top is not { Void: false })
                continue;
            inside++;
            Assert.That(painted.ValueAt(point), Is.EqualTo(top.Reaction.ValueAt(point)));
        }

        Assert.That(map.Named.Single().Boxes.Sum(box => box.Volume), Is.EqualTo(inside * Math.Pow(0.1, dimension)).Within(1e-12));
    }

    [TestCase("diffusion = 9", "diffusion = 'if(in, 9, 1)'")]
    [TestCase("diffusion = [9, 2]", "diffusion = ['if(in, 9, 1)', 'if(in, 2, 1)']")]
    [TestCase("reaction = '30*x';source = 'y'", "reaction = 'if(in, 30*x, 0)';source = 'if(in, y, 1)'")]
    [TestCase("convection = [0, 3]", "convection = [0, 'if(in, 3, 0)']")]
    [TestCase("power = 3", "source = 'if(in, 3/0.3, 1)'")]
    public void ARegionMeansWhatAnIfDoes(string inRegion, string withIf)
    {
        string source = withIf.Contains("source") ? "" : "source = 1;";
        var options = new SolverOptions { Tolerance = 1e-3 };
        Solution painted = Text.On("square", $"source = 1;[[region]];x = [0.2, 0.5];{inRegion}").Solve(options);
        Solution written = Text.On("square", $"{source}{withIf};[define];in = '0.2 < x < 0.5'").Solve(options);
        Assert.That(painted.Integral(), Is.EqualTo(written.Integral()).Within(1e-3).Percent);
    }

    [Test]
    public void PowerGoesToWhatRemainsOfAllOfItsName()
    {
        Solution solution =
            Text.Parse("region = [{ x = [0, 10] }, { name = 'a', x = [0, 3], power = 6 }, { x = [1, 2], source = 0 }, "
            + "{ name = 'a', x = [9, 10] }];[[boundary]];name = 'left';where = 'x == 0'").Solve();
        Assert.That(solution.Regions["a"].Volume, Is.EqualTo(3).Within(1e-14));
        Assert.That(solution.Boundaries["left"].Flow, Is.EqualTo(-2 * (0.95 + 0.75 + 0.05)).Within(1e-9));
    }

    [Test]
    public void ExactSolutionsWorkAcrossRegions()
    {
        Solution solution = Text.On("square",
            "exact = 'sin(y)*if(x < 0.5, x - 0.5, (x - 0.5)/8)';[[region]];x = [0.5, inf];diffusion = 8").Solve();
        Assert.That(solution.TrueError, Is.LessThan(1e-4 * solution.Norm));
    }

    [Test]
    public void OnTellsTheWallOfAVoidFromTheOuterOne()
    {
        Solution solution =
            Text.Parse("source = 1;" + Square + "[[region]];name = 'hole';x = ['0.1 + 0.2', 0.5];y = [0.5, 2];void = true;"
            + "[[boundary]];name = 'wall';on = 'hole';[[boundary]];name = 'outer';on = 'plate';"
            + "[[boundary]];name = 'floor';on = 'hole';where = 'y == 0.5';neumann = 1").Solve(new() { Tolerance = 0.1 });
        Assert.That(solution.Boundaries.Values.Select(boundary => boundary.Area),
            Is.EqualTo(new[] { 1, 3.8, 0.2 }).Within(1e-14));
    }

    [TestCase(Square + "[[boundary]];on = 'plat'",
        ":5:3: boundary condition 1 is on the unknown region 'plat'; did you mean 'plate'?")]
    [TestCase(Square + "[[region]];x = [2, 3];y = [0, 1];void = true", ":5:3: region 2 paints nothing: it lies outside")]
    [TestCase(Square + "[[region]];x = [0, 2];y = [0, 1]", ":1:3: region 1 ('plate') paints nothing: later regions cover it")]
    [TestCase(Square + "[[region]];x = [0.5, 0.5];y = [0, 1]", "region 2 paints nothing: x = [0.5, 0.5] is empty")]
    [TestCase(Square + "[[region]];x = [0, 0.5]", "region 2 is unbounded along y")]
    [TestCase(Square + "power = 1;source = 1", "both a source and a power")]
    [TestCase(Square + "diffusion = 0", "region 1 ('plate') has the diffusion 0")]
    [TestCase(Square + "void = true", "a region that is no void")]
    [TestCase(Square + "[[region]];x = [0, 0.5];void = true;diffusion = 2", "is a void, so it takes no material")]
    [TestCase("boxes = [{ x = [0, 1] }];[[region]];void = true", "the voids leave nothing")]
    [TestCase("boxes = [{ x = [0, 1] }];[[region]];y = [0, 1]", "along y, which this 1D domain lacks")]
    [TestCase("boxes = [{ x = [0, 1], diffusion = 2 }]", "use a [[region]] section")]
    [TestCase("probes = [[0.2, 0.5]];" + Square + "[[region]];x = [0, 0.5];void = true", "lies outside the domain")]
    public void AFaultNamesItsRegion(string lines, string message) =>
        Assert.That(() => Text.Parse(lines), Throws.TypeOf<ProblemException>().With.Message.Contains(message));
}
