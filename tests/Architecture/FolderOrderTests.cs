using System.Reflection;
using System.Xml.Linq;

namespace Frames.Tests.Architecture;

/// <summary>The folders of a project can be read in an order in which each uses only those before it.</summary>
public class FolderOrderTests
{
    private static readonly string Sources = typeof(FolderOrderTests).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == "Sources").Value;

    private static IEnumerable<string> Projects => Directory.GetFiles(Sources, "*.csproj", SearchOption.AllDirectories)
        .Select(project => RelativePath(Sources, project)).Order();

    [TestCaseSource(nameof(Projects))]
    public void NoFoldersUseEachOtherInACircle(string project)
    {
        string path = Path.Combine(Sources, project);
        string root = Path.GetDirectoryName(path);
        string assembly = XDocument.Load(path).Descendants("AssemblyName").FirstOrDefault()?.Value
            ?? Path.GetFileNameWithoutExtension(path);
        string[] files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories);
        Assert.That(files, Is.Not.Empty);

        var graph = new FolderGraph(assembly, files.Order().Select(file => (RelativePath(root, file), File.ReadAllText(file))));
        string[] circles = [.. graph.Circles()];
        if (circles.Length > 0)
            Assert.Fail($"The folders of {project} use each other in a circle:\n{string.Join('\n', circles)}");
    }

    [TestCase("Top field;", "Top")]
    [TestCase("object M() => new List<Top>();", "Top")]
    [TestCase("int M() => Top.Method();", "Top")]
    [TestCase("int M() => Top.Constant;", "Top")]
    [TestCase("int M() => (int)Colour.Red;", "Colour")]
    [TestCase("[Marked] int field;", "MarkedAttribute")]
    [TestCase("object M(int[] all) => all.Select(i => i.Twice());", "Extensions")]
    [TestCase("int M() => \"text\".Half;", "Extensions")]
    [TestCase("Bottom M() => -this;", "Extensions")]
    [TestCase("Bottom M() => this * 2;", "Extensions")]
    public void ACircleIsNamedWithAUseForEachStep(string member, string type) => Assert.That(
        CirclesWith(member),
        Is.EqualTo(new[]
        {
            $"""
            Low → (root) → High/Middle → Low
              Low/Bottom.cs:1 uses {type} in (root)
              Top.cs:1 uses Middle in High/Middle
              High/Middle/Middle.cs:1 uses Bottom in Low
            """,
        }));

    [Test]
    public void ATypeInTwoFoldersIsACircle()
    {
        var graph = new FolderGraph("Example", [("A/One.cs", "partial class Both;"), ("B/Two.cs", "partial class Both;")]);
        Assert.That(graph.Circles().Single(), Does.StartWith("A → B → A"));
    }

    [TestCase("int Top => 1; int M() => Top;")]
    [TestCase("int Twice() => 2; int M() => this.Twice();")]
    [TestCase("/** <see cref=\"Top\"/> */ string M() => \"Top.Method()\";")]
    public void ANamesakeOrAMentionIsNoUse(string member) => Assert.That(CirclesWith(member), Is.Empty);

    private static string RelativePath(string folder, string file) => Path.GetRelativePath(folder, file).Replace('\\', '/');

    /// <summary>The circles of a project of three folders in order, once its lowest class has been given a member.</summary>
    private static string[] CirclesWith(string member)
    {
        const string Top = """
            class Top : Middle { public const int Constant = 1; public static int Method() => 1; }
            enum Colour { Red }
            class MarkedAttribute : Attribute;
            static class Extensions
            {
                public static int Twice(this int i) => 2 * i;
                extension(string text) { public int Half => text.Length / 2; }
                extension<T>(T) where T : class
                {
                    public static T operator -(T a) => a;
                    public static T operator *(T a, int b) => a;
                }
            }
            """;
        (string, string)[] files =
        [
            ("Low/Bottom.cs", $"class Bottom {{ {member} }}"),
            ("High/Middle/Middle.cs", "class Middle : Bottom;"),
            ("Top.cs", Top),
        ];
        return [.. new FolderGraph("Example", files).Circles()];
    }
}
