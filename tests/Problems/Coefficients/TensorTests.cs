using System.Globalization;
using System.Text.RegularExpressions;
using Frames.Adaptive;
using Frames.Problems;
using Frames.Tests.Cli;

namespace Frames.Tests.Problems;

/// <summary>Diffusion that is a matrix, against known solutions.</summary>
[Parallelizable(ParallelScope.All)]
public class TensorTests
{
    private const string Smooth = "exact = 'sin(2*x + 1) * exp(y)';";

    /// <summary>The eigenvalues 1 and 11, with the stiff direction (3, 1).</summary>
    private const string Rotated = "diffusion = [[10, 3], [3, 2]]";

    private const string Variable = "diffusion = [['2 + x^2', 'sin(x + y)'], ['sin(x + y)', '3 + y']]";

    /// <summary>In (p, q) = (x − y, y) this tensor is the identity, and the L-shape's corner has the angle 5π/4.</summary>
    private const string Corner = "exact = 'hypot(x - y, y)^0.8 * sin(0.8 * mod(atan2(y, x - y) - pi/2, 2*pi) - pi/5)';"
        + "source = 0;diffusion = [[2, 1], [1, 1]]";

    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\nsource = 1\n";

    [TestCase(Smooth + Rotated, 3, 1e-4, TestName = "Rate(rotated, 3)")]
    [TestCase(Smooth + Rotated, 4, 1e-6, TestName = "Rate(rotated, 4)")]
    [TestCase(Smooth + Variable, 3, 1e-4, TestName = "Rate(variable, 3)")]
    [TestCase(Smooth + Variable, 4, 1e-6, TestName = "Rate(variable, 4)")]
    [TestCase(Corner, 3, 2e-4, TestName = "Rate(corner, 3)")]
    [TestCase(Corner, 4, 1e-5, TestName = "Rate(corner, 4)")]
    public void Rate(string lines, int order, double tolerance)
    {
        Solution u = Converge(Text.On("L", lines), new() { Order = order, Tolerance = tolerance });
        int from = u.History.ToList().FindLastIndex(step => 10 * step.Coefficients <= u.Coefficients);
        Assert.That(from, Is.Not.Negative, "the fit must span a factor 10");
        double rate = Shapes.Rate(u.History.Skip(from).Select(step => (step.Coefficients, step.TrueError.Value)));
        Assert.That(rate, Is.GreaterThan(0.85 * (order - 1) / 2));
    }

    /// <summary>
    /// The data of u = x² + 3xy − y are written out, so a wrong sign cannot cancel against the same one in derived data.
    /// Its gradient is (2x + 3y, 3x − 1), and the flux a∇u is given on the right, the top and the bottom.
    /// </summary>
    [TestCase("[2, 5]", "-4", "4*x + 6*y", "15*x - 5")]
    [TestCase("[[2, 1], [1, 3]]", "-10", "7*x + 6*y - 1", "11*x + 3*y - 3")]
    [TestCase("[[2, -1], [-1, 3]]", "2", "x + 6*y + 1", "7*x - 3*y - 3")]
    [TestCase("[['2 + y', 'x'], ['x', 3]]", "-3 - 9*x - 2*y", "(2 + y)*(2*x + 3*y) + 3*x^2 - x", "2*x^2 + 3*x*y + 9*x - 3")]
    public void SourceAndFluxHaveTheirSigns(string tensor, string source, string alongX, string alongY)
    {
        Solution u = Text.On("square", $"diffusion = {tensor};source = '{source}';[[boundary]];dirichlet = '-y';"
            + $"[[boundary]];where = 'x == 1';neumann = '{alongX}';[[boundary]];where = 'y == 1';neumann = '{alongY}';"
            + $"[[boundary]];where = 'y == 0';robin = 2;neumann = '2*x^2 - ({alongY})'")
            .Solve(new() { AbsoluteTolerance = 1e-7 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        double[] values = [u.ValueAt(0.25, 0.6), u.ValueAt(1, 1), u.ValueAt(0.5, 0)];
        Assert.That(values, Is.EqualTo([-0.0875, 3, 0.25]).Within(1e-6));
    }

    [TestCase("[100, 1]")]
    [TestCase("[[50.5, 49.5], [49.5, 50.5]]")]
    public void ASolutionInTheFirstSpaceConverges(string tensor)
    {
        Solution u = Text.On("square", $"exact = 'x*(1 - x) * y*(1 - y)';diffusion = {tensor}")
            .Solve(new() { Order = 4, Tolerance = 1e-8, MaxCoefficients = 50_000 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThan(1e-8 * u.Norm));
    }

    [Test]
    public void ALayerAcrossTheWeakDirectionIsSeen([Values(1e-2, 1e-3)] double tolerance)
    {
        Solution u = Text.On("square", "exact = 'sin(pi*x) * (1 - exp(-100*y) - y)';diffusion = [1e4, 1]")
            .Solve(new() { Order = 3, Tolerance = tolerance, Threads = 1 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.TrueError, Is.LessThanOrEqualTo(u.ErrorEstimate).And.LessThanOrEqualTo(tolerance * u.Norm));
    }

    /// <summary>The slopes (1, 1) and (0.4, 1) both have the flux 3 across the line, so there is no source.</summary>
    [Test]
    public void TheFluxIsContinuousWhereTheTensorJumps()
    {
        Solution u = Text.On("square", "diffusion = [['if(x < 0.4, 2, 10)', 'c'], ['c', 3]];"
            + "[[boundary]];dirichlet = 'y + if(x < 0.4, x, 0.24 + 0.4*x)';[define];c = 'if(x < 0.4, 1, -1)'")
            .Solve(new() { AbsoluteTolerance = 1e-7, MaxCoefficients = 50_000 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(new[] { u.ValueAt(0.25, 0.6), u.ValueAt(0.7, 0.3) }, Is.EqualTo([0.85, 0.82]).Within(1e-6));
    }

    [Test]
    public void InThreeDimensions()
    {
        // The source is k·ak u, for the wave vector k = (1, 2, −3).
        const string Lines = "exact = 'sin(x + 2*y - 3*z)';source = '52 * sin(x + 2*y - 3*z)';"
            + "diffusion = [[4, 1, 0.5], [1, 2, -1], [0.5, -1, 3]]";
        Converge(Text.On("cube", Lines), new() { Order = 3, Tolerance = 1e-2 });
    }

    [Test]
    public void OnGridsThatDoNotMatch()
    {
        Problem problem = Text.On(Shapes.Patches([0, 0.71, 0, 1], [0.337, 1, 0, 1]), "diffusion = [[2, 1], [1, 3]];"
            + "source = 'pi^2 * (5 * sin(pi*x) * sin(pi*y) - 2 * cos(pi*x) * cos(pi*y))'");
        var options = new SolverOptions { Basis = Basis.Primbs, Order = 3, Tolerance = 3e-3, Threads = 1 };
        Assert.That(new Discretisation(problem, options).Tiled.Tiling.Matching, Is.False);

        // The solution is sin πx sin πy, and the squared error is what the energy lacks.
        Solution u = problem.Solve(options);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / Math.Sqrt(1.25 * Math.PI * Math.PI - u.Energy.Value), Is.InRange(1, 5));
    }

    /// <summary>The solution is zero here, so the true error is the norm of x + 2y: the mean of a₁₁ + 4a₁₂ + 4a₂₂.</summary>
    [TestCase("[2, 3]", 14)]
    [TestCase("[[2, 1], [1, 3]]", 18)]
    [TestCase("[[2, '-x*y'], ['-x*y', '3 + x']]", 15)]
    public void TheNormCountsEveryEntry(string tensor, double square) => Assert.That(
        Text.On("square", $"exact = 'x + 2*y';source = 0;diffusion = {tensor};[[boundary]];dirichlet = 0").Solve().TrueError,
        Is.EqualTo(Math.Sqrt(square)).Within(1e-5));

    [TestCase("[[2, 1], [0.5, 2]]", "not symmetric", 0.5, 0.5, 0.5)]
    [TestCase("[[1, 2], [2, 1]]", "eigenvalue is -1", 0.5, 0.5, 0.5)]
    [TestCase("[[1, 3], [3, 9]]", "eigenvalue is 0", 0.5, 0.5, 0.5)]
    [TestCase("[1, -2]", "is -2", 0.5, 0.5, 0.5)]
    [TestCase("[1, 0]", "is 0", 0.5, 0.5, 0.5)]
    [TestCase("[[1, 'spot'], ['spot', 1]]", "eigenvalue is -1", 0.7, 0.2, 1e-3)]
    [TestCase("[[3, 0], ['spot', 3]]", "not symmetric", 0.7, 0.2, 1e-3)]
    [TestCase("[1, '1 - spot']", "is -1", 0.7, 0.2, 1e-3)]
    [TestCase("[[1, 1], [1, '1 + (x - 0.3)^2 + (y - 0.4)^2']]", "eigenvalue", 0.3, 0.4, 1e-3)]
    public void TheCommandRefusesAndNamesAPoint(string tensor, string reason, double x, double y, double within)
    {
        var run = Invocation.Solve($"{Square}diffusion = {tensor}\n[define]\nspot = 'if(hypot(x - 0.7, y - 0.2) < 1e-3, 2, 0)'");
        Assert.That(run.Code, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain("symmetric and positive definite").And.Contain(reason));
        Match point = Regex.Match(run.Error, @"at \((\S+), (\S+)\)");
        Assert.That(point.Success, run.Error);
        Assert.That(
            point.Groups.Values.Skip(1).Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture)),
            Is.EqualTo([x, y]).Within(within));
    }

    [TestCase("diffusion = [1, 2, 3]", "'diffusion' needs one entry for each axis")]
    [TestCase("diffusion = []", "'diffusion' needs one entry for each axis")]
    [TestCase("diffusion = [[1, 0]]", "needs 2 rows")]
    [TestCase("diffusion = [[1, 0], [1]]", "row 2 of 'diffusion'")]
    [TestCase("diffusion = [[1, 0], 1]", "row 2 of 'diffusion'")]
    [TestCase("diffusion = [1, 2]\nequation = 'biharmonic'", "the plate takes no diffusion")]
    public void TheCommandRefusesATensorThatDoesNotFit(string lines, string reason)
    {
        var run = Invocation.Solve(Square + lines);
        Assert.That(run.Code, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain(reason));
    }

    [Test]
    public void TheLibraryRefusesATensorThatDoesNotFit()
    {
        static void Refuses(Func<object> action, string reason) =>
            Assert.That(action, Throws.TypeOf<ProblemException>().With.Message.Contains(reason));
        var problem = new Problem(Shapes.Named("square")) { Source = 1, DiffusionTensor = Tensor.Diagonal(1, 2) };
        Refuses(() => (problem with { Diffusion = 2 }).Solve(), "not both");
        Refuses(() => (problem with { Domain = Shapes.Named("cube") }).Solve(), "needs 3 rows");
        Refuses(() => (problem with { DiffusionTensor = Tensor.Diagonal(1, Formula.Parse("1 + z")) }).Solve(), "uses z");
        Refuses(() => Tensor.Diagonal(), "one to three rows");
        Refuses(() => Tensor.Diagonal(1, 2, 3, 4), "one to three rows");
        Refuses(() => Tensor.Diagonal(1, null), "row 2");
        Refuses(() => Tensor.FromRows([1, 0], [1]), "row 2");
        Refuses(() => Tensor.FromRows(null, [0, 1]), "row 1");
    }

    [Test]
    public void ATensorKeepsItsEntriesInTheirPlaces()
    {
        Field[][] rows = [[1, 2], [3, 4]];
        Tensor full = Tensor.FromRows(rows), diagonal = Tensor.Diagonal(5, 6, 7);
        rows[0][1] = 9;
        static IEnumerable<double> Values(Tensor a) =>
            from i in Enumerable.Range(0, a.Dimension) from j in Enumerable.Range(0, a.Dimension) select a[i, j].ValueAt([0]);
        Assert.That(Values(full), Is.EqualTo([1, 2, 3, 4]));
        Assert.That(Values(diagonal), Is.EqualTo([5, 0, 0, 0, 6, 0, 0, 0, 7]));
    }

    [Test]
    public void ATensorOfDelegatesSolves() => Converge(
        new Problem(Shapes.Named("square"))
        {
            DiffusionTensor = Tensor.FromRows([2, Field.From(x => x)], [Field.From(x => x), 3]),
            Source = Field.From((x, y) => (14 + 4 * x) * Math.Sin(x + 2 * y) - 2 * Math.Cos(x + 2 * y)),
            Exact = Formula.Parse("sin(x + 2*y)"),
        },
        new() { Order = 3, Tolerance = 1e-3 });

    private static Solution Converge(Problem problem, SolverOptions options)
    {
        Solution u = problem.Solve(options with { Threads = 1, MaxCoefficients = 300_000 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ErrorEstimate / u.TrueError, Is.InRange(1, 5));
        return u;
    }
}
