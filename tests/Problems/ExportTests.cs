using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The files of <see cref="Solution.Save"/>, read back by the rules of their formats.</summary>
public class ExportTests
{
    [TestCase("two intervals", Basis.Primbs, 1, 1e-4)]
    [TestCase("hole", Basis.BSplines, 8, 1e-3)]
    [TestCase("slit", Basis.BSplines, 4, 1e-3)]
    [TestCase("uneven L", Basis.Primbs, 0.37 * 1.5 + 0.93 * 0.81, 1e-3)]
    [TestCase("two bricks", Basis.BSplines, 1.63, 4e-3)]
    public void CellsFillTheDomainAndFollowTheSolution(string shape, Basis basis, double measure, double accuracy)
    {
        Solution u = Membrane(shape, basis);
        var file = new Vtu(u);
        int dimension = u.Domain.Dimension;
        double[][] points = [.. file.Read<double>("Points").Chunk(3).Select(point => point[..dimension])];
        double[] values = file.Read<double>("u");
        int[][] cells = [.. file.Read<int>("connectivity").Chunk(1 << dimension)];
        Assert.That(file.Read<int>("offsets"), Is.EqualTo(Enumerable.Range(1, cells.Length).Select(i => i << dimension)));
        Assert.That(file.Read<byte>("types"), Is.EqualTo(Enumerable.Repeat(new[] { 3, 9, 12 }[dimension - 1], cells.Length)));
        Assert.That(points.Select((at, i) => Math.Abs(u.ValueAt(at) - values[i])).Max(), Is.LessThan(1e-14));

        // VTK's corners 1, 3 and 4 lie along x, y and z from corner 0, so a wrong order spoils the signed volume.
        int[] along = [1, 3, 4];
        double Volume(int[] cell) => Enumerable.Range(0, dimension)
            .Aggregate(1.0, (v, axis) => v * (points[cell[along[axis]]][axis] - points[cell[0]][axis]));
        Assert.That(cells.Min(Volume), Is.Positive);
        Assert.That(cells.Sum(Volume), Is.EqualTo(measure).Within(1e-11));

        double[] Centre(int[] cell) => [.. Enumerable.Range(0, dimension).Select(axis => cell.Average(i => points[i][axis]))];
        double worst = cells.Max(cell => Math.Abs(u.ValueAt(Centre(cell)) - cell.Average(i => values[i])));
        Assert.That(worst / values.Max(), Is.InRange(accuracy / 8, 1.3 * accuracy));
    }

    [Test]
    public void OnlyTheCornerIsSampledFinely()
    {
        Solution u = new Problem(Shapes.LShape) { Source = 1 }.Solve(new() { Tolerance = 1e-5 });
        var file = new Vtu(u);
        double[] distances = [.. file.Read<double>("Points").Chunk(3).Select(at => double.Hypot(at[0], at[1]))];
        int[] levels = file.Read<int>("level");
        Assert.That(distances, Has.Length.LessThan(10_000).And.Some.InRange(1e-12, 1e-6));
        Assert.That(levels.Max(), Is.EqualTo(u.FinestLevel));
        Assert.That(distances.Where((_, i) => levels[i] > 15), Is.All.LessThan(1e-3));
    }

    [Test]
    public void PointsRepeatOnASlitAndNowhereElse()
    {
        var file = new Vtu(Membrane("slit", Basis.BSplines));
        double[] gradients = file.Read<double>("gradient");
        IGrouping<(double X, double Y), double>[] repeated = [.. file.Read<double>("Points").Chunk(3).Index()
            .GroupBy(point => (X: point.Item[0], Y: point.Item[1]), point => gradients[3 * point.Index + 1])
            .Where(copies => copies.Count() > 1)];
        Assert.That(repeated.Select(copies => copies.Key.X >= 0 && copies.Key.Y == 0), Is.Not.Empty.And.All.True);
        Assert.That(repeated.Single(copies => copies.Key.X == 0.5).Order().Select(Math.Sign), Is.EqualTo(new[] { -1, 1 }));
    }

    [Test]
    [SetCulture("de-DE")]
    public void CsvHoldsTheGraphInOrder()
    {
        using var folder = new TemporaryFolder();
        Membrane("interval", Basis.BSplines).Save(folder["u.CSV"]);
        string[] lines = File.ReadAllLines(folder["u.CSV"]);
        double[][] rows = [.. lines[1..]
            .Select(line => line.Split(',').Select(x => double.Parse(x, CultureInfo.InvariantCulture)).ToArray())];
        Assert.That(lines[0], Is.EqualTo("x,u,du_dx,level"));
        Assert.That(rows.Select(row => row[0]), Is.Ordered.And.Unique.And.Contain(0).And.Contain(1));
        Assert.That(rows.Select(row => row[1]), Is.EqualTo(rows.Select(row => row[0] * (1 - row[0]) / 2)).Within(1e-10));
        Assert.That(rows.Select(row => row[2]), Is.EqualTo(rows.Select(row => 0.5 - row[0])).Within(1e-9));
    }

    [Test]
    public void FailedWriteLeavesTheOldFileAndNothingElse()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["u.csv"], "old");
        void Fail(Stream stream)
        {
            stream.Write(new byte[200_000]);
            throw new IOException("the disk is full");
        }

        Assert.That(() => AtomicFile.Write(folder["u.csv"], Fail), Throws.Exception.With.Message.Contain("u.csv': the disk"));
        Assert.That(() => Membrane("interval", Basis.BSplines).Save(folder["u.txt"]), Throws.TypeOf<ProblemException>());
        Assert.That(File.ReadAllText(folder["u.csv"]), Is.EqualTo("old"));
        Assert.That(folder.Names, Is.EqualTo(new[] { "u.csv" }));
    }

    [Test]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    [Platform(Exclude = "Win")]
    public void ReplacingKeepsALinkAndThePermissions()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["real.csv"], "old");
        File.SetUnixFileMode(folder["real.csv"], Private);
        File.CreateSymbolicLink(folder["link.csv"], "real.csv");
        AtomicFile.Write(folder["link.csv"], stream => stream.Write("new"u8));
        Assert.That(File.ReadAllText(folder["real.csv"]), Is.EqualTo("new"));
        Assert.That(File.GetUnixFileMode(folder["real.csv"]), Is.EqualTo(Private));
    }

    private static Solution Membrane(string shape, Basis basis) => new Problem(Shapes.Named(shape)) { Source = 1 }
        .Solve(new() { Basis = basis, Tolerance = 1e-2, MaxCoefficients = 10_000 });

    private sealed class Vtu
    {
        private readonly XDocument document;

        public Vtu(Solution solution)
        {
            using var folder = new TemporaryFolder();
            solution.Save(folder["u.vtu"]);
            document = XDocument.Load(folder["u.vtu"]);
        }

        public T[] Read<T>(string name)
            where T : struct
        {
            string text = document.Descendants("DataArray").First(array => (string)array.Attribute("Name") == name).Value;
            int blocks = BitConverter.ToInt32(Convert.FromBase64String(text[..8])), digits = 4 * ((4 * (3 + blocks) + 2) / 3);
            int[] header = [.. MemoryMarshal.Cast<byte, int>(Convert.FromBase64String(text[..digits]))];
            byte[] packed = Convert.FromBase64String(text[digits..]);
            using var bytes = new MemoryStream();
            for (int block = 0, start = 0; block < blocks; start += header[3 + block++])
            {
                using var zlib = new ZLibStream(new MemoryStream(packed, start, header[3 + block]), CompressionMode.Decompress);
                zlib.CopyTo(bytes);
            }

            Assert.That(bytes.Length, Is.EqualTo((blocks - 1) * header[1] + header[2]));
            return [.. MemoryMarshal.Cast<byte, T>(bytes.ToArray())];
        }
    }
}
