using System.Numerics;
using System.Text.Json;
using Frames.Cli.Images;
using Frames.Experiments;
using Frames.Recovery;

namespace Frames.Tests.Cli;

public class ImageCommandTests
{
    /// <summary>Red, transparent green and blue from a 2-bit palette.</summary>
    private static readonly byte[] Palette = Convert.FromBase64String(
        "iVBORw0KGgoAAAANSUhEUgAAAAMAAAABAgMAAABmjvwnAAAADFBMVEX/AAAA/wAAAP8AAAD7vkbkAAAAAnRSTlP/AOW3MEoAAAAKSURBVHicY5AA"
        + "AAAaABktiPQ2AAAAAElFTkSuQmCC");

    /// <summary>White, black and white with one bit each.</summary>
    private static readonly byte[] Bits = Convert.FromBase64String(
        "iVBORw0KGgoAAAANSUhEUgAAAAMAAAABAQAAAAAzmykZAAAACklEQVR4nGNYAAAAogCh3I2xzAAAAABJRU5ErkJggg==");

    /// <summary>8 × 4 pixels, the first 3 × 2 of them white, to be shown turned clockwise.</summary>
    private static readonly byte[] Jpeg = Convert.FromBase64String(
        "/9j/4AAQSkZJRgABAQAAAQABAAD/4QAiRXhpZgAATU0AKgAAAAgAAQESAAMAAAABAAYAAAAAAAD/2wBDAAoHBwgHBgoICAgLCgoLDhgQDg0NDh0V"
        + "FhEYIx8lJCIfIiEmKzcvJik0KSEiMEExNDk7Pj4+JS5ESUM8SDc9Pjv/wAALCAAEAAgBAREA/8QAFAABAAAAAAAAAAAAAAAAAAAAB//EAB8QAAIB"
        + "BAIDAAAAAAAAAAAAAAECBAMFBhEAExQxkf/aAAgBAQAAPwAsv+R3bJ5yTbzL8qRTpCkr9aJpQSQNKAPbH7z/2Q==");

    private string folder;

    [SetUp]
    public void MakeFolder() => folder = Directory.CreateTempSubdirectory().FullName;

    [TearDown]
    public void RemoveFolder() => Directory.Delete(folder, recursive: true);

    [Test]
    public void APngIsTurnedLikeAJpeg()
    {
        // The JPEG's Exif data follow the header, under a checksum that nothing reads.
        byte[] png = [.. Palette[..33], 0, 0, 0, 26, .. "eXIf"u8, .. Jpeg[30..56], 0, 0, 0, 0, .. Palette[33..]];
        Image turned = ImageFile.Decode(png).Image;
        Assert.That((turned.Width, turned.Height, turned[0, 2]), Is.EqualTo((1, 3, new Vector4(0, 0, 1, 1))));
    }

    [Test]
    public void PalettesBitsAndTurnedJpegsAreRead()
    {
        Assert.That(ImageFile.Decode(Palette).Image.Pixels,
            Is.EqualTo(new Vector4[] { new(1, 0, 0, 1), new(0, 1, 0, 0), new(0, 0, 1, 1) }));
        Assert.That(ImageFile.Decode(Bits).Image.Pixels.Select(pixel => pixel.X), Is.EqualTo([1, 0, 1]));
        Image turned = ImageFile.Decode(Jpeg).Image;
        Assert.That((turned.Width, turned.Height), Is.EqualTo((4, 8)));
        Assert.That(turned.Pixels.Select(pixel => pixel.X >= 0.5),
            Is.EqualTo(Enumerable.Range(0, 32).Select(i => i % 4 >= 2 && i < 12)));
    }

    [Test]
    public void AFileThatIsCutShortOrDamagedIsRejected()
    {
        foreach (byte[] bytes in new[] { Palette, Jpeg })
        {
            for (int length = 0; length < bytes.Length; length++)
                Assert.Throws<ProblemException>(() => ImageFile.Decode(bytes[..length]));
        }

        byte[] damaged = [.. Bits];
        damaged[^20] ^= 1;
        Assert.That(() => ImageFile.Decode(damaged), Throws.TypeOf<ProblemException>().With.Message.Contains("checksum"));
    }

    [Test]
    public void InpaintingKeepsTheFormAndTheKnownPixels([Values] bool grey, [Values] bool alpha, [Values(8, 16)] int depth)
    {
        Vector4 Ramp(int x, int y) => new(x / 20f, grey ? x / 20f : y / 13f, grey ? x / 20f : 0.3f, alpha ? 0.6f : 1);
        static bool Known(int x, int y) => x is < 6 or > 9 || y is < 4 or > 6;
        Save("i", new(Image.Of(17, 11, (x, y) => Known(x, y) ? Ramp(x, y) : new(1, 1, 1, 0)), grey, HasAlpha: true, depth));
        SaveMask(17, 11, Known);
        Assert.That(Run("inpaint --image @i.png --mask @m.png --out @o.png").Code, Is.Zero);

        ImageFile result = Load("o");
        Assert.That((result.IsGrey, result.HasAlpha, result.Depth), Is.EqualTo((grey, alpha, depth)));
        foreach ((int i, Vector4 pixel) in result.Image.Pixels.Index())
        {
            (int y, int x) = Math.DivRem(i, 17);
            Assert.That(Vector4.Distance(pixel, Ramp(x, y)), Is.LessThan(Known(x, y) ? 1.01 / (1 << depth) : 0.01));
        }
    }

    [Test]
    public void AnySizeIsRestored([Values(1, 2, 37)] int width, [Values(1, 5)] int height)
    {
        var colour = new Vector4(204, 102, 51, 255) / 255;
        SaveMask(width, height, (x, y) => x + y == 0);
        Save("c", new(Image.Of(width, height, (x, y) => x + y == 0 ? colour : Vector4.UnitW)));
        Save("g", new(Image.Of(width, height, (_, _) => new(0.5f)), IsGrey: true));
        const string Recolour = "recolor --gray @g.png --color @c.png";
        foreach (string command in new[] { "inpaint --image @c.png", Recolour, $"{Recolour} --method wavelet" })
        {
            Assert.That(Run($"{command} --mask @m.png --out @o.png").Code, Is.Zero);
            Assert.That(Load("o").Image.Pixels, Has.Exactly(width * height).EqualTo(colour));
        }
    }

    [Test]
    public void ALargeImageGainsSixDecibelsFromThreePercent()
    {
        (Image scene, bool[] known) = (Landscape.Draw(512, 512), Landscape.Scatter(512 * 512, 0.03));
        Image grey = scene.Map(x => Image.Grey(Vector4.Dot(GreyMap.Luma.Xi, x)));
        Save("g", new(grey, IsGrey: true));
        Save("c", new(Image.Of(512, 512, (x, y) => known[512 * y + x] ? scene[x, y] : default)));
        SaveMask(512, 512, (x, y) => known[512 * y + x]);
        Invocation run = Run("recolor --gray @g.png --color @c.png --mask @m.png --out @o.png --json");
        JsonElement json = JsonDocument.Parse(run.Output).RootElement;
        Assert.That((run.Code, run.Error, json.GetProperty("status").GetString()), Is.EqualTo((0, "", "converged")));
        Assert.That(json.GetProperty("grey_weights")[1].GetDouble(), Is.EqualTo(0.587).Within(0.005));
        Assert.That(scene.Psnr(Load("o").Image), Is.GreaterThan(scene.Psnr(grey) + 12));
    }

    [TestCase("--image @i.png --mask @black.png --out @o.png", "black.png: the mask is empty")]
    [TestCase("--image @i.png --mask @m.png --out @o.png", "m.png: its size is 3 × 4, but")]
    [TestCase("--image @none.png --mask @i.png --out @o.png", "none.png: there is no such file")]
    [TestCase("--image @text.png --mask @i.png --out @o.png", "not a PNG or JPEG")]
    [TestCase("--image @ --mask @i.png --out @o.png", "it is a folder")]
    [TestCase("--image @none.png --mask @i.png --out @none/o.png", "its folder does not exist")]
    [TestCase("--image @i.png --mask @i.png --out @o.jpg", "must end in .png")]
    [TestCase("--image @i.png --mask @i.png --out @i.png", "one of the input files")]
    [TestCase("--image @i.png --out @o.png", "--mask")]
    public void BadInputExitsWithTwoAndWritesNothing(string flags, string cause)
    {
        Save("i", new(Image.Of(4, 3, (_, _) => Vector4.One)));
        Save("black", new(Image.Of(4, 3, (_, _) => Vector4.UnitW)));
        SaveMask(3, 4, (_, _) => true);
        File.WriteAllText(Path.Combine(folder, "text.png"), "text");
        Invocation run = Run($"inpaint {flags}");
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(cause));
        Assert.That(Directory.GetFileSystemEntries(folder), Has.Length.EqualTo(4));
    }

    [Test]
    public void AWhiteMaskChangesNothingAndATimeLimitStillWrites()
    {
        Save("i", new(Landscape.Draw(30, 20)));
        SaveMask(30, 20, (_, _) => true);
        foreach (string command in new[] { "inpaint --image @i.png", "recolor --gray @i.png --color @i.png" })
        {
            Assert.That(Run($"{command} --mask @m.png --out @o.png").Code, Is.Zero);
            Assert.That(Load("o").Image.Pixels, Is.EqualTo(Load("i").Image.Pixels));
        }

        SaveMask(30, 20, (x, _) => x < 9);
        Assert.That(Run("inpaint --image @i.png --mask @m.png --out @short.png --max-seconds 1e-9").Code, Is.EqualTo(3));
        Assert.That(Load("short").Image.Width, Is.EqualTo(30));
    }

    [TestCase("--joint 2 --alpha 1", 2.4, 3.2, 0)]
    [TestCase("--joint 1 --alpha 1 --method ista", 2, 3, 0)]
    [TestCase("--joint inf --alpha 2", 2.5, 2.5, 0)]
    [TestCase("--joint 2 --radius 2.5", 1.5, 2, 0)]
    [TestCase("--joint inf", 3, 4, 0.5)]
    public void RecoverTakesSeveralColumns(string flags, double first, double second, double small)
    {
        File.WriteAllText(Path.Combine(folder, "a.csv"), "1,0,0\n0,1,0\n");
        File.WriteAllText(Path.Combine(folder, "y.csv"), "3,4\n0.5,0\n");
        Invocation run = Run($"recover --matrix @a.csv --data @y.csv --json {flags}");
        Assert.That(run.Code, Is.Zero);
        Assert.That(
            JsonDocument.Parse(run.Output).RootElement.GetProperty("solution").EnumerateArray()
                .SelectMany(row => row.EnumerateArray().Select(entry => entry.GetDouble())),
            Is.EqualTo([first, second, small, 0, 0, 0]).Within(1e-8));
        Assert.That(Run("recover --matrix @a.csv --data @y.csv --joint 3").Code, Is.EqualTo(2));
        Assert.That(Run("recover --matrix @a.csv --data @y.csv --joint 2 --method omp").Code, Is.EqualTo(2));
    }

    private Invocation Run(string line) => Invocation.Of(line.Replace("@", folder + Path.DirectorySeparatorChar));

    private ImageFile Load(string name) => ImageFile.Read(Path.Combine(folder, $"{name}.png"));

    private void Save(string name, ImageFile file) => File.WriteAllBytes(Path.Combine(folder, $"{name}.png"), file.ToPng());

    private void SaveMask(int width, int height, Func<int, int, bool> known) =>
        Save("m", new(Image.Of(width, height, (x, y) => new(known(x, y) ? 1 : 0)), IsGrey: true));
}
