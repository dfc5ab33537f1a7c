using System.IO.Compression;
using System.Text;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The readers on their own. The command's tests take them through the dialects of CSV and Matrix Market.</summary>
public class MatrixFileTests
{
    private const string Matrix = "1.5,-2,0\n0.25,1200,3\n";

    private static readonly double[] ByColumns = [1.5, 0.25, -2, 1200, 0, 3];

    private TemporaryFolder folder;

    [SetUp]
    public void MakeFolder() => folder = new TemporaryFolder();

    [TearDown]
    public void RemoveFolder() => folder.Dispose();

    [Test]
    public void EncodingsAndCompressionAreRecognised()
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionMode.Compress))
            zip.Write(Encoding.ASCII.GetBytes(Matrix));
        foreach (byte[] bytes in new[] { packed.ToArray(), Encoding.Unicode.GetBytes('\uFEFF' + Matrix),
            Encoding.Latin1.GetBytes("Größe\n" + Matrix) })
            Assert.That(Entries(MatrixFile.Read(Write("a", bytes)).Matrix), Is.EqualTo(ByColumns));
    }

    [TestCase("|i1", "False", "01 FE 03 04", new[] { 1, 3, -2, 4 })]
    [TestCase(">i2", "True", "0001 FFFE 0003 0100", new[] { 1, -2, 3, 256 })]
    [TestCase("<u2", "True", "0100 FEFF 0300 0001", new[] { 1, 65534, 3, 256 })]
    [TestCase("<f4", "False", "0000803F 000000C0 00000000 00004040", new[] { 1, 0, -2, 3 })]
    public void NumPyComesInAnyTypeAndOrder(string type, string fortran, string hex, int[] expected) =>
        Assert.That(Entries(MatrixFile.Read(NumPy(type, fortran, hex)).Matrix), Is.EqualTo(expected));

    [TestCase("<f4", "0000803F 0000C07F 00000000 00004040", "row 1, column 2")]
    [TestCase("<f4", "0000803F", "needs 16 bytes")]
    [TestCase("<c8", "00", "complex")]
    [TestCase("|O", "00", "not supported")]
    public void BadNumPyIsNamed(string type, string hex, string cause) =>
        Assert.That(
            Assert.Throws<ProblemException>(() => MatrixFile.Read(NumPy(type, "False", hex))).Message, Does.Contain(cause));

    [Test]
    [SetCulture("sv-SE")]
    public void WhatIsWrittenReadsBackInAnyLocale([Values("a.csv", "a.mtx", "a.npy")] string name)
    {
        double[][] columns = [.. ByColumns.Chunk(2)];
        Assert.That(MatrixFile.Read(Write(name, MatrixFile.Encode(name, columns))).Matrix.ToColumns(), Is.EqualTo(columns));
    }

    private static IEnumerable<double> Entries(NumberArray array) => array.ToColumns().SelectMany(column => column);

    private string NumPy(string type, string fortran, string hex)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': (2, 2), }}\n");
        return Write("a.npy",
            [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. Convert.FromHexString(hex.Replace(" ", ""))]);
    }

    private string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }
}
