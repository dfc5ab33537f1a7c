using CsCheck;

namespace Frames.Tests.Core;

public class DomainTests
{
    [Test]
    public void TouchingSquaresBecomeTwoOverlappingPatches() => Assert.That(
        Shapes.Boxes([-1, 0, -1, 0], [-1, 0, 0, 1], [0, 1, -1, 0]).Patches.Select(patch => patch.ToString()),
        Is.EquivalentTo(new[] { "[-1, 0] × [-1, 1]", "[-1, 1] × [-1, 0]" }));

    [Test]
    public void RoundOffLeavesNoGap() =>
        Assert.That(
            Shapes.Boxes([0, 0.3, 0, 1], [0.1 + 0.2, 1, 0, 1]).Patches.Single().ToString(), Is.EqualTo("[0, 1] × [0, 1]"));

    [Test]
    public void PatchesStandAsGivenUnlessTheyBarelyOverlap()
    {
        Assert.That(
            Shapes.Named("two intervals").Patches.Select(patch => patch.ToString()),
            Is.EqualTo(new[] { "[0, 0.7]", "[0.3, 1]" }));
        Assert.That(Shapes.Named("slit").Patches, Has.Count.EqualTo(3));
        Assert.That(Shapes.Patches([0, 0.51], [0.5, 1]).Patches[^1].ToString(), Is.EqualTo("[0, 1]"));
    }

    [Test]
    public void PatchesHoldExactlyTheBoxesThatFitInTheUnion()
    {
        Gen<double[]> box = Gen.Select(
            Gen.Int[0, 5], Gen.Int[1, 4], Gen.Int[0, 5], Gen.Int[1, 4], (x, w, y, h) => new double[] { x, x + w, y, y + h });
        Gen.Select(box.Array[1, 7], box.Array[30]).Sample((boxes, trials) =>
        {
            static IEnumerable<(int, int)> Squares(double[] b) =>
                from x in Enumerable.Range((int)b[0], (int)(b[1] - b[0]))
                from y in Enumerable.Range((int)b[2], (int)(b[3] - b[2]))
                select (x, y);
            HashSet<(int, int)> union = [.. boxes.SelectMany(Squares)];
            IReadOnlyList<Box> patches = Shapes.Boxes(boxes).Patches;
            foreach (double[] trial in trials)
            {
                bool inOnePatch = patches.Any(patch => patch.Contains(Shapes.ToBox(trial)));
                Assert.That(inOnePatch, Is.EqualTo(Squares(trial).All(union.Contains)));
            }
            Assert.That(Cover.Partition(patches).Sum(piece => piece.Volume), Is.EqualTo(union.Count));
        }, seed: "0N0XIzNsQ0O2", iter: 200, threads: 1);
    }

    [Test]
    public void TheBoxesBetweenHolesAreTheMaximalBoxesOfWhatIsLeft([Range(1, 5)] int seed)
    {
        var random = new Random(seed);
        Interval Side() => random.Next(-1, 8) is var lower ? (lower, lower + random.Next(1, 4)) : default;
        Box[] holes = [.. Enumerable.Range(0, 8).Select(_ => new Box(Side(), Side(), Side()))];
        var whole = new Box((0, 8), (0, 8), (0, 8));
        List<Box> left = [whole];
        foreach (Box hole in holes)
            left = [.. left.SelectMany(box => Cover.Subtract(box, hole))];
        Assert.That(
            Cover.MaximalBoxesBetween(whole, holes).Select(box => box.ToString()),
            Is.EquivalentTo(Cover.MaximalBoxes(left).Select(box => box.ToString())));
    }

    [TestCase(1, 1, "the side y = [1, 1] is empty")]
    [TestCase(1, 0, "the side y = [1, 0] is inverted")]
    [TestCase(0, double.NaN, "is not finite")]
    public void BadSidesAreNamed(double lower, double upper, string message) =>
        Assert.That(() => new Box((0, 1), (lower, upper)), Throws.TypeOf<ProblemException>().With.Message.Contains(message));
}
