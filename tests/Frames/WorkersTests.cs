namespace Frames.Tests.Core;

public class WorkersTests
{
    private const long Much = 1_000_000;

    [Test]
    public void EveryPieceRunsOnce([Values(1, 2, 3, 7)] int threads, [Values(0, 1, 2, 5, 1000)] int count)
    {
        var calls = new int[count];
        new Workers(threads).ForEach(count, Much, i => Interlocked.Increment(ref calls[i]));
        Assert.That(calls, Is.All.EqualTo(1));
    }

    [Test]
    public void NestedLoopsShareOneLimitOnThreads([Values(2, 3)] int threads)
    {
        var workers = new Workers(threads);
        (int running, int excess, int calls) = (0, 0, 0);
        void Inner() => workers.ForEach(20, Much, _ =>
        {
            if (Interlocked.Increment(ref running) > threads)
                Interlocked.Increment(ref excess);
            Thread.Sleep(1);
            Interlocked.Increment(ref calls);
            Interlocked.Decrement(ref running);
        });

        workers.Both(Much, () => workers.Both(Much, Inner, Inner), Inner);
        Assert.That((calls, excess), Is.EqualTo((60, 0)));
    }

    [Test]
    public void TwoJobsRunSideBySide()
    {
        using var meeting = new Barrier(2);
        var met = new bool[2];
        new Workers(2).ForEach(2, Much, job => met[job] = meeting.SignalAndWait(TimeSpan.FromMinutes(1)));
        Assert.That(met, Is.All.True);
    }

    [Test]
    public void AFaultOnAnyThreadReachesTheCallerUnwrapped([Values(0, 50, 99)] int faulty)
    {
        var workers = new Workers(2);
        Assert.That(
            () => workers.ForEach(100, Much, i => _ = i == faulty ? throw new ProblemException("here") : i),
            Throws.TypeOf<ProblemException>().With.Message.EqualTo("here"));
        Assert.That(workers.Sum(10_000, (start, end) => end - start), Is.EqualTo(10_000));
    }

    [Test]
    public void SetsOfManyRangesAgreeWithPlainLists([Values(1, 2)] int threads)
    {
        SplineElements frame = RandomTrees.MakeFrame("L", "b-splines", 4, threads: threads);
        IndexSet all = frame.CarriedBy(frame.Coarsest.CarryingMesh().Refined().Refined().Refined());
        var random = new Random(threads);
        IndexSet Some() =>
            IndexSet.Of(frame.Tiling, all.Blocks, [.. all.Masks.Select(mask => random.Next(3) == 0 ? default : mask)]);
        (IndexSet a, IndexSet b) = (Some(), Some());

        Assert.That(a.Blocks, Has.Length.GreaterThan(2 * Workers.Range));
        Assert.That(a.PositionsIn(b), Is.EqualTo(a.Blocks.Select(block => Array.IndexOf(b.Blocks, block))));
        Assert.That(a.Without(b).Blocks, Is.EqualTo(a.Blocks.Except(b.Blocks)));
        Assert.That(a.Count, Is.EqualTo(a.Masks.Sum(mask => mask.Count)));
    }
}
