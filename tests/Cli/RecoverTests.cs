using System.Text;
using System.Text.Json;
using Frames.Cli.Recover;
using Frames.Problems;
using Frames.Recovery;

namespace Frames.Tests.Cli;

/// <summary>The command, and the files that it reads.</summary>
public class RecoverTests
{
    private const string Matrix = "1.5,-2,0\n0.25,1200,3\n", Data = "1.5\n-2.25\n", Market = "%%MatrixMarket matrix ";

    private static readonly double[] ByColumns = [1.5, 0.25, -2, 1200, 0, 3];

    private string folder;

    [SetUp]
    public void MakeFolder() => folder = Directory.CreateTempSubdirectory().FullName;

    [TearDown]
    public void RemoveFolder() => Directory.Delete(folder, recursive: true);

    [TestCase("1.5,-2,0\r\n0.25,1200,3")]
    [TestCase("1.5,-2,0\r0.25,1200,3\r")]
    [TestCase("\uFEFFMy matrix, 2024\n\na,b,c\n1.5,-2,0\n,,\n0.25,1200,3\n\n")]
    [TestCase("Year,2024,\nx 1,x 2,x 3\n1.5,-2,0\n0.25,1200,3\n")]
    [TestCase("A 5\" disk\n1.5,-2,0\n0.25,1200,3\n")]
    [TestCase("\"first\nline\",\"b, c\",d\n\"1.5\",\"-2\",\"0\"\n0.25,\"1,200\",3\n")]
    [TestCase("Titel;;\n1,5;-2;0\n0,25;1.200;3\n")]
    [TestCase("sep=;\n1,5;−2;0\n0,25;1\u00A0200,0;3;\n")]
    [TestCase("\"1,5\",-2,0\n\"0,25\",1200,3\n")]
    [TestCase("1,5\t-2\t0\n0,25\t1200\t3\n")]
    [TestCase("# saved by a script\n  1.5e+00 -2.0D0\t0\n .25   1.2E3 +3 \n")]
    [TestCase("1,5 -2 0\n0,25 1200 3\n")]
    [TestCase("1.5, -2, 0,\n0.25, 1200, 3,\n")]
    [TestCase(",1.5,-2,0\n,0.25,1200,3\n")]
    [TestCase(",0,1,2\n0,1.5,-2,0\n1,0.25,1200,3\n")]
    [TestCase("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,0\n\"2\",0.25,1200,3\n")]
    [TestCase("ID,a,b,c\n1,1.5,-2,0\n2,0.25,1200,3\n")]
    [TestCase("#,a,b,c\n1,1.5,-2,0\n2,0.25,1200,3\n")]
    [TestCase("Unnamed: 0,a,b,c\n0,1.5,-2,0\n1,0.25,1200,3\n")]
    [TestCase(",a,b,c\n7,1.5,-2,0\n4,0.25,1200,3\n")]
    [TestCase(",0,1,2\n7,1.5,-2,0\n4,0.25,1200,3\n")]
    [TestCase(",2021,2022,2023\nnorth,1.5,-2,0\nsouth,0.25,1200,3\n")]
    [TestCase("01.02.2024,1.5,-2,0\n02.02.2024,0.25,1200,3\n")]
    [TestCase("0,1,2\n1.5,-2.0,0.0\n0.25,1200.0,3.0\n")]
    [TestCase("name,a,b,c\nfirst,1.5,-2,0\nsecond,0.25,1200,3\n")]
    [TestCase("a,b,c,remark\n1.5,-2,0,good\n0.25,1200,3,checked\n")]
    [TestCase(Market + "array real general\n% note\n2 3\n1.5\n0.25\n-2\n1200\n0\n3\n")]
    [TestCase(Market + "Coordinate Real General\r\n\r\n2 3 6\r\n2 3 3\r\n1 1 1\r\n1 1 .5\r\n2 1 0.25\r\n1 2 -2\r\n2 2 1200\r\n")]
    public void AMatrixReadsTheSameInEveryDialect(string text) =>
        Assert.That(Entries(Read(text, Data).Matrix), Is.EqualTo(ByColumns));

    [TestCase("1.5,-2.25")]
    [TestCase("y\n1.5\n\n-2.25\n")]
    [TestCase("y,1.5,-2.25\n")]
    [TestCase("1,5;-2,25\n")]
    [TestCase("Messwert\n1,50000000\n-2,25\n")]
    [TestCase("sep=;\n1,5\n-2,25\n")]
    [TestCase("0\n1.5\n-2.25\n")]
    [TestCase(",0\n0,1.5\n1,-2.25\n")]
    public void DataComeAsARowOrAColumn(string text) => Assert.That(Read(Matrix, text).Data[0], Is.EqualTo(new[] { 1.5, -2.25 }));

    [Test]
    public void TheOtherFileSettlesWhatOneLeavesOpen()
    {
        Assert.That(Read("1;0\n0;1\n", "1,5\n-2,25\n").Data[0], Is.EqualTo(new[] { 1.5, -2.25 }));
        Assert.That(Read("0,1\n1.5,2.5\n", "1,5").Matrix.Rows, Is.EqualTo(2));
        Assert.That(Read("0,1\n1.5,2.5\n", "0\n4.0\n").Data[0], Is.EqualTo(new[] { 4.0 }));
    }

    [TestCase("\"V1\" \"V2\"\n\"1\" 4 5\n\"2\" 6 7\n\"3\" 8 9\n", "x\n1 3\n2 2\n3 1\n", new[] { 4, 6, 8, 5, 7, 9 })]
    [TestCase("t,a\n1,5\n2,7\n3,9\n", "id,y\n1,3\n2,2\n3,1\n", new[] { 1, 2, 3, 5, 7, 9 })]
    [TestCase("Title\n1,5\n2,7\n3,9\n", "3\n2\n1\n", new[] { 1, 2, 3, 5, 7, 9 })]
    public void OnlyTheHeaderMakesAnIndexOfACountingColumn(string matrix, string data, int[] expected)
    {
        RecoverInput input = Read(matrix, data);
        Assert.That(Entries(input.Matrix), Is.EqualTo(expected));
        Assert.That(input.Data[0], Is.EqualTo(new[] { 3, 2, 1 }));
    }

    [TestCase("0,1,2,3,4\n1,0,0,1,1\n", "0\n3\n", 1)]
    [TestCase("0,1,2,3,4\n1,0,0,1,1\n", "3\n", 1)]
    [TestCase("0,1,2\n1,0,0\n", "0\n3.5\n", 1)]
    [TestCase("0,1,2,3,4\n5,6,7,8,9\n", "0\n3\n", 2)]
    public void PandasHeaderIsFoundAboveIntegers(string matrix, string data, int rows) =>
        Assert.That(Read(matrix, data).Matrix.Rows, Is.EqualTo(rows));

    [Test]
    public void APointThatCouldGroupThousandsIsNamed() =>
        Assert.That(Read("1,5;0\n0;1\n", "1.200\n3\n").Notes, Has.One.Contains("the point in '1.200'"));

    [TestCase("array integer symmetric\n2 2\n1\n2\n3\n", new[] { 1, 2, 2, 3 })]
    [TestCase("array real skew-symmetric\n2 2\n5\n", new[] { 0, 5, -5, 0 })]
    [TestCase("coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", new[] { 0, 1, 1, 1 })]
    [TestCase("coordinate real general\n2 2 0\n", new[] { 0, 0, 0, 0 })]
    public void MatrixMarketFillsInWhatItLeavesOut(string text, int[] expected) =>
        Assert.That(Entries(Read(Market + text, Data).Matrix), Is.EqualTo(expected));

    [TestCase("1,,3\n4,5,6\n", Data, "", "a.csv: line 1, column 2: the cell is empty")]
    [TestCase("a,b,c\n1,2,3\n\n4,5,\n", Data, "", "line 4, column 3: the cell is empty")]
    [TestCase("a,b,c\r1,2,3\r4,5,x\r", Data, "", "line 3, column 3: 'x' is not a number")]
    [TestCase("a,b,c\n1,2,\n4,5,\n", Data, "", "line 2, column 3: the cell is empty")]
    [TestCase("1\n2\n3\n", "1\n\n2\n", "", "line 2 is empty")]
    [TestCase("1,x,3\n4,5,6\n", Data, "", "line 1, column 2: 'x' is not a number")]
    [TestCase("1,2,3%\n4,5,6%\n", Data, "", "line 1, column 3: '3%' is not a number")]
    [TestCase("[1.5, 2, 3]\n[4, 5, 6]\n", Data, "", "line 1, column 1: '[1.5' is not a number")]
    [TestCase("1,2,3 # row 1\n4,5,6 # row 2\n", Data, "", "line 1, column 3")]
    [TestCase("1,2\n3,4,5\n6,7\n", Data, "", "line 2, column 3: this row has 3 cells")]
    [TestCase("1,2,3\n4,1e999,6\n", Data, "", "line 2, column 2: '1e999' is not a finite number")]
    [TestCase(Matrix, "nan\n1\n", "", "y.csv: line 1, column 1: 'nan' is not a finite number")]
    [TestCase(Matrix, "1\n#N/A\n2\n", "", "line 2, column 1: '#N/A'")]
    [TestCase(Matrix, "1\n2\n3\n", "", "length 3, but the 2 × 3 matrix")]
    [TestCase(Matrix, "1.5,2\n3,4\n", "", "not a 2 × 2 table")]
    [TestCase(Matrix, "1,5\n2,7\n", "", "could be two cells")]
    [TestCase("1,500\t2\n3\t4\n", Data, "", "decimals or thousands")]
    [TestCase("\n\n", Data, "", "is empty")]
    [TestCase(Market + "coordinate real general\n2 2 1\n3 1 1\n", Data, "", "line 3: row 3 lies outside 1 to 2")]
    [TestCase(Market + "coordinate real general\n2 2 2\n1 1 1\n", Data, "", "ends after 1")]
    [TestCase(Market + "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", Data, "", "line 4: the mirror image")]
    [TestCase(Market + "array real general\n2 1\n1\ninf\n", Data, "", "line 4: 'inf' is not a finite number")]
    [TestCase(Market + "coordinate real general\n2 1 2\n1 1 1e308\n1 1 1e308\n", Data, "", "a.csv: the matrix entry [0, 0]")]
    [TestCase(Matrix, Data, "--alpha 1 --radius 1", "different problems")]
    [TestCase(Matrix, Data, "--alpha -1", "greater than 0")]
    [TestCase(Matrix, Data, "--method ista", "use auto, aiss, omp")]
    public void BadInputExitsWithItsPlace(string matrix, string data, string flags, string cause)
    {
        Invocation run = Recover(matrix, data, flags);
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [TestCase("", new[] { 3, -0.5, 0 }, 3.5)]
    [TestCase("--method omp", new[] { 3, -0.5, 0 }, 3.5)]
    [TestCase("--alpha 1", new[] { 2, -0.25, 0 }, 5.75)]
    [TestCase("--alpha 1 --method d-ista --no-preconditioner", new[] { 2, -0.25, 0 }, 5.75)]
    [TestCase("--radius 2.25 --method projected-gradient", new[] { 2, -0.25, 0 }, 1.25)]
    public void JsonHoldsTheSolution(string flags, double[] solution, double objective)
    {
        Invocation run = Recover("1,0,0\n0,2,0\n", "3\n-1\n", flags + " --json");
        using var document = JsonDocument.Parse(run.Output);
        JsonElement json = document.RootElement;
        Assert.That((run.Code, json.GetProperty("status").GetString(), json.GetProperty("nonzeros").GetInt32()),
            Is.EqualTo((0, "converged", 2)));
        Assert.That(
            json.GetProperty("solution").EnumerateArray().Select(entry => entry.GetDouble()), Is.EqualTo(solution).Within(1e-8));
        Assert.That(json.GetProperty("objective").GetDouble(), Is.EqualTo(objective).Within(1e-8));
    }

    [Test]
    public void AnUnsolvedProblemIsStillPrintedAndWritten([Values("u.csv", "u.mtx", "u.npy")] string name)
    {
        string path = Path.Combine(folder, name);
        Invocation run = Recover("1,0\n1,0\n", "1\n2\n", $"--out {path}");
        Assert.That(run.Code, Is.EqualTo(3));
        Assert.That(run.Output, Does.Contain("infeasible").And.Contain("u(1)        1.5"));
        Assert.That(MatrixFile.Read(path).Matrix.ToColumns().Single(), Is.EqualTo(new[] { 1.5, 0 }).Within(1e-14));
    }

    [Test]
    public void TheOutputIsCheckedFirst([Values("y.csv", "missing/u.csv", "")] string name)
    {
        Invocation run = Recover(Matrix, Data, $"--out {Path.Combine(folder, name)}");
        Assert.That((run.Code, run.Output, File.ReadAllText(Path.Combine(folder, "y.csv"))), Is.EqualTo((2, "", Data)));
    }

    private static IEnumerable<double> Entries(StoredMatrix a) => Enumerable.Range(0, a.Columns).SelectMany(j => a.Column(j));

    private RecoverInput Read(string matrix, string data) => RecoverInput.Read(Write("a.csv", matrix), Write("y.csv", data));

    private Invocation Recover(string matrix, string data, string flags) =>
        Invocation.Of($"recover --matrix {Write("a.csv", matrix)} --data {Write("y.csv", data)} {flags}");

    private string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    private string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(Path.Combine(folder, name), bytes);
        return Path.Combine(folder, name);
    }
}
