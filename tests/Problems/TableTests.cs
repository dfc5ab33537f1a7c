using System.Text;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Tables of values: in formulas, in the solver, and in files.</summary>
public class TableTests
{
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\n";
    private const string Table = "\n[[table]]\nname = \"k\"\nfile = \"k.csv\"\n";
    private const string Ranges = "x = [0, 1]\ny = [0, 1]\n";

    [Test]
    public void TheFirstIndexRunsAlongTheLastAxis()
    {
        double[,] values = { { 1, 2, 3 }, { 4, 5, 6 } };
        var table = new GridField(values, x: (0, 3), y: (0, 2));
        Assert.That(table.ValueAt([2.5, 0.5]), Is.EqualTo(3));
        Assert.That(table.ValueAt([0.5, 1.5, 99]), Is.EqualTo(4));
        Assert.That(table.ValueAt([3 + 1e-15, -1e-16]), Is.EqualTo(3));
        Assert.That(table.ValueAt([3 + 1e-9, 0]), Is.NaN);
        Assert.That(new GridField(values, x: (0, 3), z: (0, 2)).ValueAt([1.5, 99, 1.5]), Is.EqualTo(5));
    }

    [Test]
    public void ALinearTableIsExactForTrilinearFunctionsAndTheirDerivatives()
    {
        var expected = Formula.Parse("(1 + 2*x - y*z + 3*x*y*z)^2");
        var values = new double[3, 4, 5];
        for (int at = 0; at < values.Length; at++)
        {
            (int k, int j, int i) = (at / 20, at / 5 % 4, at % 5);
            (double x, double y, double z) = (i / 4.0, j - 1, k / 2.0);
            values[k, j, i] = 1 + 2 * x - y * z + 3 * x * y * z;
        }

        Formula actual = With("k^2", new GridField(values, (0, 1), (-1, 2), (0, 1), linear: true));
        var random = new Random(1);
        foreach (int axis in new[] { 0, 1, 2, 1 })
        {
            double[] point = [random.NextDouble(), 3 * random.NextDouble() - 1, random.NextDouble()];
            Assert.That(actual.ValueAt(point), Is.EqualTo(expected.ValueAt(point)).Within(1e-11));
            (actual, expected) = (actual.Derivative(axis), expected.Derivative(axis));
        }
    }

    [Test]
    public void BoundsAreTight([Values] bool linear)
    {
        var random = new Random(1);
        var values = new double[4, 7];
        for (int at = 0; at < values.Length; at++)
            values[at / 7, at % 7] = random.NextDouble();
        Formula formula = With("10^k", new GridField(values, (0, 1), (0, 1), linear: linear));
        for (int trial = 0; trial < 10; trial++)
        {
            // On a lattice of 1/84, the samples meet every node and every cell.
            int[] x = [random.Next(42), random.Next(42, 85)], y = [random.Next(42), random.Next(42, 85)];
            double[] samples = [.. from i in Enumerable.Range(x[0], x[1] - x[0] + 1)
                                   from j in Enumerable.Range(y[0], y[1] - y[0] + 1)
                                   select formula.ValueAt([i / 84.0, j / 84.0])];
            Interval bounds = formula.Enclose([(x[0] / 84.0, x[1] / 84.0), (y[0] / 84.0, y[1] / 84.0)])!.Value;
            Assert.That(new[] { bounds.Lower, bounds.Upper }, Is.EqualTo(new[] { samples.Min(), samples.Max() }).Within(1e-13));
        }
    }

    [Test]
    public void LinesAreShortDecimals()
    {
        List<AxisPlane> planes = [];
        With("1e-15*k", new GridField(new double[] { 1, 2, 3, 4 }, x: (-0.1, 0.3))).AddSwitches([(-0.1, 0.1 + 0.2)], planes);
        Assert.That(planes.Select(plane => plane.Position), Is.EqualTo(new[] { 0, 0.1, 0.2 }));
    }

    [Test]
    public void LayersInSeriesAddTheirResistances([Values] bool linear)
    {
        var random = new Random(1);
        double[] powers = [.. Enumerable.Range(0, 30).Select(_ => 6 * random.NextDouble() - 3)];
        double resistance = linear
            ? powers.Zip(powers[1..], (a, b) => (Math.Pow(10, -a) - Math.Pow(10, -b)) / ((b - a) * Math.Log(10))).Average()
            : powers.Average(power => Math.Pow(10, -power));
        Solution u = new Problem(Shapes.Named("square"))
        {
            Diffusion = With("10^k", new GridField(powers, y: (0, 1), linear: linear)),
            Boundary = [new() { Neumann = 0 }, new() { Where = Formula.Parse("y*y == y"), Dirichlet = Formula.Parse("y") }],
        }.Solve(new() { Tolerance = 1e-2 });
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.Options.Basis, Is.EqualTo(Basis.Polynomials));
        Assert.That(u.Norm * u.Norm * resistance, Is.EqualTo(1).Within(1e-4));
    }

    [Test]
    public void DataFollowFromAnExactSolution()
    {
        ProblemFile file = Load($"{Square}diffusion = \"k\"\nexact = \"sin(x + 2*y)\"{Table}{Ranges}interpolate = \"linear\"",
            "1,5,2\n3,1,9\n2,4,1\n7,2,3");
        Solution u = file.Problem.Solve(new() { Tolerance = 1e-5 });
        Assert.That(u.TrueError, Is.LessThan(1e-5 * u.Norm));
    }

    [TestCase("1,2.5,3\n4,5,6\n")]
    [TestCase("Permeability\r\n\r\n1;2,5;3\r\n4;5;6\r\n")]
    [TestCase(",0,1,2\n0,1,2.5,3\n1,4,5,6")]
    [TestCase("a\tb\tc\n1\t2.5\t3\n4\t5\t6")]
    public void SpreadsheetsReadAlike(string csv) => Assert.That(Cells(csv), Is.EqualTo(new[] { 1, 2.5, 3, 4, 5, 6 }));

    [TestCase("0,1,2\n3,4,5", new[] { 0.0, 1, 2, 3, 4, 5 })]
    [TestCase("0.0,1,2\n3.5,4.5,5.5", new[] { 0, 1, 2, 3.5, 4.5, 5.5 })]
    [TestCase("title\n0,7,7\n1,7,7", new[] { 0.0, 7, 7, 1, 7, 7 })]
    public void CountingValuesAreKept(string csv, double[] expected) => Assert.That(Cells(csv), Is.EqualTo(expected));

    [Test]
    public void NumPyArraysHaveThreeAxes([Values] bool fortran)
    {
        string header = $"{{'descr': '|u1', 'fortran_order': {fortran}, 'shape': (2, 3, 4), }}\n";
        IEnumerable<int> data = Enumerable.Range(0, 24)
            .Select(at => fortran ? 100 * (at % 2) + 10 * (at / 2 % 3) + at / 6 : 100 * (at / 12) + 10 * (at / 4 % 3) + at % 4);
        using var folder = new TemporaryFolder();
        byte[] start = [.. NumPyFormat.Magic, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)];
        File.WriteAllBytes(folder["k.npy"], [.. start, .. data.Select(n => (byte)n)]);
        var table = GridField.Load(folder["k.npy"], (0, 4), (0, 3), (0, 2));
        Assert.That(table.ValueAt([3.5, 1.5, 0.5]), Is.EqualTo(13));
        Assert.That(table.ValueAt([0.5, 2.5, 1.5]), Is.EqualTo(120));
    }

    [TestCase(Ranges, null, "p.toml:5:8: table 'k': ", "k.csv: file not found")]
    [TestCase(Ranges, "1,2,3\n4,5\n7,8,9", "p.toml:5:8: table 'k': ", "line 2, column 3: the cell is empty")]
    [TestCase(Ranges, "1,2,3\n4,five,6", "table 'k'", "line 2, column 2: 'five' is not a number")]
    [TestCase(Ranges, "1,l,o\n4,5,6\n7,8,9", "table 'k'", "line 1, column 2: 'l' is not a number")]
    [TestCase(Ranges, "0,1,2\n1.5,2.5,3.5", "table 'k'", "could be data or a header")]
    [TestCase("x = [0, 1]", "1\n\n2\n3", "table 'k'", "line 2, column 1: the cell is empty")]
    [TestCase("x = [0, 1]", "about 1.5\n2\n3", "table 'k'", "line 1, column 1: 'about 1.5' is not a number")]
    [TestCase("x = [0, 1]", "1,2,3\n4,5,6", "table 'k'", "shape (2, 3)")]
    [TestCase(Ranges + "z = [0, 1]", "1,2\n3,4", "table 'k'", "three axes need a .npy file")]
    [TestCase(Ranges + "interpolate = \"linear\"", "1,2,3", "table 'k'", "has one value")]
    [TestCase(Ranges + "interpolate = \"cubic\"", "1,2,3", "p.toml:8:15", "constant or linear")]
    [TestCase("", "1", "p.toml:3:", "table 'k' has no range")]
    [TestCase("x = [1, 0]", "1", "p.toml:6:5", "must rise")]
    [TestCase("z = [0, 1]", "1", "p.toml:2:14", "table 'k' has a range of z, but the domain has no z axis")]
    [TestCase("x = [0, \"k\"]", "1", "p.toml:6:10", "table 'k' cannot be used where a fixed number is needed")]
    [TestCase(Ranges + "[define]\nk = 1", "1", "p.toml:4:8", "taken by a definition")]
    [TestCase(Ranges + Table + Ranges, "1", "p.toml:10:8", "taken by a table")]
    [TestCase(Ranges + "[[table]]\nname = \"sin\"", "1", "p.toml:9:8", "built in")]
    [TestCase("x = [0, 0.5]", "1,2,3", "p.toml:4:8: table 'k'", "cover the point (0.75, 0.5), where the diffusion needs it")]
    [TestCase("x = [0, 0.999999]", "2", "p.toml:4:8: table 'k'", "does not cover")]
    public void FaultsNameTheirPlace(string rest, string? csv, string place, string cause) => Assert.That(
        () => Load($"{Square}diffusion = \"k\"{Table}{rest}", csv).Problem.Solve(),
        Throws.TypeOf<ProblemException>().With.Message.Contains(place).And.Message.Contains(cause));

    [TestCase("source = \"if(x < half, a, 1)\"", true)]
    [TestCase("source = \"if(x < 0.6, a, 1)\"", false)]
    [TestCase("boundary = [{ where = \"x < half\", neumann = \"a\" }]", true)]
    [TestCase("boundary = [{ where = \"y == 0\", neumann = \"a\" }]", false)]
    public void ATableNeedsToCoverOnlyItsUse(string use, bool isCovered)
    {
        ProblemFile file = Load($"{Square}{use}{Table}x = [0, \"half\"]\n[define]\nhalf = 0.5\na = \"2*k\"", "1,2,3");
        SolverStatus Solve() => file.Problem.Solve(new() { Tolerance = 0.1 }).Status;
        if (isCovered)
            Assert.That(Solve(), Is.EqualTo(SolverStatus.Converged));
        else
            Assert.That(Solve, Throws.TypeOf<ProblemException>().With.Message.Contains("table 'k', on x = [0, 0.5], does not"));
    }

    private static Formula With(string text, GridField table) =>
        Formula.Parse(text, new Dictionary<string, string>(), new Dictionary<string, GridField> { ["k"] = table });

    private static ProblemFile Load(string toml, string? csv)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["p.toml"], toml);
        if (csv is not null)
            File.WriteAllText(folder["k.csv"], csv);
        return ProblemFile.Load(folder["p.toml"]);
    }

    /// <summary>The values of two rows of three cells.</summary>
    private static double[] Cells(string csv)
    {
        Field table = Load($"{Square}source = \"k\"{Table}{Ranges}", csv).Problem.Source!;
        return [.. Enumerable.Range(0, 6).Select(at => table.ValueAt([0.05 + 0.45 * (at % 3), 0.05 + 0.9 * (at / 3)]))];
    }
}
