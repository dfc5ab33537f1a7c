using Frames.Problems;
using static Frames.Tests.Problems.FormulaSampling;

namespace Frames.Tests.Problems;

public class ProblemFileTests
{
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\n";

    [Test]
    public void ReadsEveryKey()
    {
        var file = ProblemFile.Parse("""
            title = "Two rods"
            equation = "biharmonic"
            patches = [{ x = [0, 0.7] }, { x = [0.3, "length"] }]
            source = "force * x"
            exact = 3
            tolerance = 1e-3
            absolute_tolerance = 2
            probes = [[0], [1.5]]

            [define]
            force = "2 * length"
            length = 1.5

            [[point_load]]
            at = [0.5]
            value = 4

            [[point_load]]
            at = [1]
            value = "-length"
            """);

        Assert.That(file.Title, Is.EqualTo("Two rods"));
        Assert.That(file.Problem.Equation, Is.EqualTo(Equation.Biharmonic));
        Assert.That(file.Problem.Domain.Patches.Select(patch => patch[0]), Is.EqualTo(new Interval[] { (0, 0.7), (0.3, 1.5) }));
        Assert.That((file.Problem.Source!.At(2), file.Problem.Exact!.At(2)), Is.EqualTo((6.0, 3.0)));
        Assert.That(file.Options, Is.EqualTo(new SolverOptions { Tolerance = 1e-3, AbsoluteTolerance = 2 }));
        Assert.That(file.Probes.Select(probe => probe.Single()), Is.EqualTo(new[] { 0, 1.5 }));
        Assert.That(
            file.Problem.PointLoads.Select(load => (load.At.Single(), load.Value)),
            Is.EqualTo(new[] { (0.5, 4.0), (1.0, -1.5) }));
    }

    [Test]
    public void WhatIsLeftOutIsLeftToTheSolver()
    {
        var file = ProblemFile.Parse(Square);
        Assert.That(new object?[] { file.Title, file.Problem.Source, file.Problem.Exact }, Is.All.Null);
        Assert.That(file.Options, Is.EqualTo(new SolverOptions()));
    }

    [TestCase("boxes", 1)]
    [TestCase("patches", 2)]
    public void OnlyTouchingBoxesJoin(string key, int patches) =>
        Assert.That(
            ProblemFile.Parse($"{key} = [{{ x = [0, 1] }}, {{ x = [1, 2] }}]").Problem.Domain.Patches,
            Has.Count.EqualTo(patches));

    [TestCase("source = ", "2:10", "not valid TOML")]
    [TestCase("source = \"1", "2:12", "not valid TOML")]
    [TestCase("source = sin(x)", "2:10", "in quotes")]
    [TestCase("tolerance = 0,001", "2:14", "with a point")]
    [TestCase("tolerance = .001", "2:13", "as in 0.5")]
    [TestCase("tolerence = 1", "2:1", "did you mean 'tolerance'?")]
    [TestCase("colour = 1", "2:1", "the keys here are title, ")]
    [TestCase("source = 1\nsource = 2", "3:1", "given twice")]
    [TestCase("source = 1\nSource = 2", "3:1", "given twice")]
    [TestCase("source = true", "2:10", "must be a number or a formula in quotes, not true or false")]
    [TestCase("title = 1", "2:9", "must be text")]
    [TestCase("source = \"log10(x)\"", "2:11", "write log(a)/log(10)")]
    [TestCase("source = \"1 + sinn(x)\"", "2:15", "did you mean 'sin'?")]
    [TestCase("source = '1 + 2x'", "2:16", "write '*'")]
    [TestCase("source = \"\\t\\u0031 + q\"", "2:22", "unknown name 'q'")]
    [TestCase("source = \"\"\"\n1 + \\\n  x +\n  q\"\"\"", "5:3", "unknown name 'q'")]
    [TestCase("source = \"x + z\"", "2:15", "no z axis")]
    [TestCase("exact = \"r\"\n[define]\nr = \"hypot(x, z)\"", "4:15", "no z axis")]
    [TestCase("source = nan", "2:10", "not a finite number")]
    [TestCase("source = \"1/0\"", "2:10", "not a finite number")]
    [TestCase("source = \"sqrt(-1)\"", "2:10", "not a finite number")]
    [TestCase("tolerance = 0", "2:13", "greater than 0")]
    [TestCase("absolute_tolerance = -1e-3", "2:22", "greater than 0")]
    [TestCase("tolerance = \"x\"", "2:14", "fixed number")]
    [TestCase("patches = []", "2:1", "not both")]
    [TestCase("probes = [[0.5, 0.5], [1.5, 0]]", "2:23", "probe 2 at (1.5, 0) lies outside")]
    [TestCase("probes = [[0.5]]", "2:11", "needs 2 numbers")]
    [TestCase("probes = [[0,5, 0,5]]", "2:11", "with a point")]
    [TestCase("probes = [0.5, 0.5]", "2:11", "must be a list such as [x, y]")]
    [TestCase("[[point_load]]\nat = [2, 2]\nvalue = 1", "3:6", "outside")]
    [TestCase("[[point_load]]\nat = [1, 1]", "2:3", "has no 'value'")]
    [TestCase("[[point_load]]\nsource = 1", "3:1", "belongs at the top")]
    [TestCase("[define]\na = 1\nsource = \"a\"", "4:1", "belongs at the top")]
    [TestCase("[define]\nprobes = [[0, 0]]", "3:1", "belongs at the top")]
    [TestCase("[define]\ndiffusion = 2", "3:1", "belongs at the top")]
    [TestCase("[define]\na = \"b\"\nb = \"2*a\"", "4:8", "a → b → a")]
    [TestCase("[define]\nx = 1", "3:1", "built in")]
    [TestCase("equation = \"poison\"", "2:12", "did you mean 'poisson'?")]
    [TestCase("equation = \"navier-stoke\"", "2:12", "did you mean 'navier-stokes'")]
    [TestCase("convection = [1, 2, 3]", "2:14", "one entry for each axis")]
    [TestCase("[[boundary]]\ndirichlett = 1", "3:1", "did you mean 'dirichlet'")]
    public void FaultNamesPlaceAndCause(string lines, string place, string cause) =>
        Assert.That(Fault(() => ProblemFile.Parse(Square + lines)), Does.StartWith($"problem:{place}: ").And.Contain(cause));

    [TestCase("", "1:1", "domain is missing")]
    [TestCase("boxes = []", "1:9", "at least one box")]
    [TestCase("boxes = [{ x = [0, 1], y = [1, 1] }]", "1:28", "box 1: the side y = [1, 1] is empty")]
    [TestCase("patches = [{ x = [0, 1] }, { x = [1, 0] }]", "1:34", "patch 2: the side x = [1, 0] is inverted")]
    [TestCase("boxes = [{ x = [0, inf] }]", "1:20", "not a finite number")]
    [TestCase("boxes = [{ x = [0, 1], z = [0, 1] }]", "1:10", "has no 'y'")]
    [TestCase("boxes = [{ x = [0, 1] }, { x = [0, 1], y = [0, 1] }]", "1:26", "box 2 has 2 axes")]
    [TestCase("boxes = [[0, 1]]", "1:10", "must be a table")]
    public void BadDomainIsRefused(string text, string place, string cause) =>
        Assert.That(Fault(() => ProblemFile.Parse(text)), Does.StartWith($"problem:{place}: ").And.Contain(cause));

    [Test]
    public void PathThatIsNoFileIsRefused()
    {
        string directory = TestContext.CurrentContext.TestDirectory, missing = Path.Combine(directory, "missing.toml");
        Assert.That(Fault(() => ProblemFile.Load(missing)), Is.EqualTo($"{missing}: file not found"));
        Assert.That(Fault(() => ProblemFile.Load(directory)), Does.StartWith($"{directory}: this is a directory"));
    }
}
