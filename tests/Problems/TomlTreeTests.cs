using System.Globalization;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>The rules of TOML 1.0 on defining tables. A semicolon stands for the end of a line.</summary>
public class TomlTreeTests
{
    [TestCase("[a.b];x=1;[a];y=2", "{a={b={x=1},y=2}}")]
    [TestCase("[a.b.c];[a];[a.b];x=1", "{a={b={c={},x=1}}}")]
    [TestCase("[a.b.c];[a];b.x=1", "{a={b={c={},x=1}}}")]
    [TestCase("a.x=1;b=2;a.y=3", "{a={x=1,y=3},b=2}")]
    [TestCase("[a];b.x=1;[a.b.c];y=2", "{a={b={x=1,c={y=2}}}}")]
    [TestCase("a.x=1;[[a.b]];[[a.b]]", "{a={x=1,b=[{},{}]}}")]
    [TestCase("[[a.b]];[a];x=1;[[a.b]]", "{a={b=[{},{}],x=1}}")]
    [TestCase("[[a]];[a.b];x=1;[[a]];[a.b];x=2", "{a=[{b={x=1}},{b={x=2}}]}")]
    [TestCase("[[a]];[[a.b]];[[a.b]];[[a]];[[a.b]];[a.b.c]", "{a=[{b=[{},{}]},{b=[{c={}}]}]}")]
    [TestCase("[[a]];[b];[a.c]", "{a=[{c={}}],b={}}")]
    [TestCase("[[a]];[[A]];[A.b]", "{a=[{},{b={}}]}")]
    [TestCase("[ a . 'b.c' ];[\"\\u0061\"];x={p.q=1,p.r=2}", "{a={b.c={},x={p={q=1,r=2}}}}")]
    public void ValidFormIsRead(string text, string tree) => Assert.That(Show(Read(text)), Is.EqualTo(tree));

    [TestCase("[a];[a]", "2:2", "a", 1)]
    [TestCase("[a.b];[a];[a]", "3:2", "a", 1)]
    [TestCase("[a];b=1;[a.b]", "3:4", "b", 2)]
    [TestCase("a=1;[a.b]", "2:2", "a", 1)]
    [TestCase("a=1;a.b=2", "2:1", "a", 1)]
    [TestCase("a.b=1;a=2", "2:1", "a", 1)]
    [TestCase("a.b=1;[a]", "2:2", "a", 1)]
    [TestCase("[a.b.c];[a];b.x=1;[a.b]", "4:4", "b", 1)]
    [TestCase("[a.b];[a];b.x=1", "3:1", "b", 1)]
    [TestCase("[[a.b]];[a];b.x=1", "3:1", "b", 1)]
    [TestCase("a={x=1};a.y=2", "2:1", "a", 1)]
    [TestCase("a={x=1};[a.b]", "2:2", "a", 1)]
    [TestCase("a={b={},b.x=1}", "1:9", "b", 1)]
    [TestCase("a=[];[[a]]", "2:3", "a", 1)]
    [TestCase("a=[{}];[a.b]", "2:2", "a", 1)]
    [TestCase("[[a]];[a]", "2:2", "a", 1)]
    [TestCase("[a];[[a]]", "2:3", "a", 1)]
    [TestCase("[a.b];[[a]]", "2:3", "a", 1)]
    [TestCase("[[a]];[a.b];[a.b]", "3:4", "b", 2)]
    public void RedefinitionIsRefusedAtItsPlace(string text, string place, string key, int first) => Assert.That(
        () => Read(text),
        Throws.TypeOf<ProblemException>().With.Message.EqualTo($"p:{place}: '{key}' is given twice, first on line {first}"));

    [Test]
    public void TableWithinARegionIsAnUnknownKey() => Assert.That(
        () => ProblemFile.Parse("[[region]]\nx = [0, 1]\n[region.circle]\nradius = 1"),
        Throws.TypeOf<ProblemException>().With.Message.StartsWith("problem:3:9: unknown key 'circle'"));

    private static TableItem Read(string text) => new TomlTree(new TomlText("p", text.Replace(';', '\n'))).Read();

    private static string Show(Item item) => item switch
    {
        TableItem table => $"{{{string.Join(',', table.Entries.Values.Select(entry => $"{entry.Key}={Show(entry.Value)}"))}}}",
        ListItem list => $"[{string.Join(',', list.Items.Select(Show))}]",
        _ => ((NumberItem)item).Value.ToString(CultureInfo.InvariantCulture),
    };
}
