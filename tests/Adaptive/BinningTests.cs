using Frames.Adaptive;
using Frames.Tests.Core;

namespace Frames.Tests.Adaptive;

public class BinningTests
{
    private static readonly IndexSet Set = RandomTrees.Around(RandomTrees.MakeFrame("L", "primbs", 2), [0, 0], 6, new Random(0));

    [Test]
    public void CoarseKeepsItsToleranceWithAtMostTwiceTheFewestEntries(
        [Range(1, 12)] int seed, [Values(1e-100, 1, 1e100)] double scale)
    {
        var random = new Random(seed);
        FrameVector w = RandomTrees.Vector(
            Set, () => scale * (2 * random.Next(2) - 1) * Math.Pow(10, -(seed - 1) * random.NextDouble()));
        foreach (double share in new[] { 1.01, 0.5, 0.1, 1e-3, 1e-9, 0 })
        {
            double tolerance = share * w.Norm, dropped = 0;
            int fewest = w.Values.ToArray()
                .Select(value => value * value)
                .Order()
                .Count(square => (dropped += square) > tolerance * tolerance);

            FrameVector z = Binning.Coarsen(w, tolerance), difference = z.On(Set);
            difference.Add(-1, w);
            Assert.That(difference.Norm, Is.LessThanOrEqualTo(tolerance * (1 + 1e-12)));
            Assert.That(z.Set.Count, Is.InRange(fewest, 2 * fewest));
        }
    }

    [Test]
    public void ALimitKeepsTheLargest()
    {
        int next = 0;
        FrameVector w = RandomTrees.Vector(Set, () => next++ % 100 == 0 ? 5 : 1);
        int large = w.Values.Count(5);
        FrameVector z = w.On(Binning.Largest(w, Set, _ => 0, most: large + 7));
        Assert.That((z.Values.Count(5), z.Values.Count(1)), Is.EqualTo((large, 7)));
    }
}
