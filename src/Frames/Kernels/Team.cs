using System.Collections.Immutable;
using System.Runtime.ExceptionServices;

namespace Frames;

/// <summary>
/// Runs loops on the calling thread and a few helpers from the thread pool. <see cref="Parallel"/> lacks three things
/// that a solve needs: nested loops share one limit on threads, a thread that waits helps with other loops, and each thread
/// keeps to one stretch of the loop, so that no two fault in the same large page.
/// </summary>
internal sealed class Team(int threads) : IThreadPoolWorkItem
{
    /// <summary>About a millisecond of spinning, which outlasts most gaps between a solve's loops.</summary>
    private const int Patience = 1000;

    private ImmutableArray<Loop> open = [];
    private int helpers;

    /// <summary>Runs a body on each of 0 … count − 1, cut into so many stretches. An exception ends it early.</summary>
    public void Run(int count, int stretches, Action<int> body)
    {
        var loop = new Loop(count, stretches, body);
        ImmutableInterlocked.Update(ref open, static (loops, added) => loops.Add(added), loop);
        Summon(stretches - 1);

        // Nothing from here to the end of the wait may throw, and so nothing allocates: the helpers use the caller's buffers.
        loop.Work(stretch: 0);
        for (SpinWait spinner = default; !loop.IsDone;)
            Help(ref spinner);
        ImmutableInterlocked.Update(ref open, static (loops, taken) => loops.Remove(taken), loop);
        if (loop.Fault is Exception fault)
            ExceptionDispatchInfo.Throw(fault);
    }

    void IThreadPoolWorkItem.Execute()
    {
        for (SpinWait spinner = default; spinner.Count < Patience;)
            Help(ref spinner);
        Interlocked.Decrement(ref helpers);
    }

    private void Summon(int wanted)
    {
        try
        {
            for (; wanted > 0 && Recruit(); wanted--)
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
        catch (Exception thrown) when (HeapLimit.Caused(thrown))
        {
            // There is no room for another thread, and the loop needs none.
        }
    }

    private bool Recruit()
    {
        int present = Volatile.Read(ref helpers);
        return present < threads - 1 && Interlocked.CompareExchange(ref helpers, present + 1, present) == present;
    }

    /// <summary>Joins the oldest loop that has work left, or waits a moment.</summary>
    private void Help(ref SpinWait spinner)
    {
        foreach (Loop loop in open)
        {
            if (loop.HasWork)
            {
                loop.Join();
                spinner.Reset();
                return;
            }
        }

        spinner.SpinOnce(sleep1Threshold: Patience);
    }

    private sealed class Loop(int count, int stretches, Action<int> body)
    {
        private readonly int[] taken = new int[stretches];
        private readonly Deadline? deadline = Deadline.Current;
        private int joined, done;
        private volatile bool isHandedOut;
        private Exception? fault;

        public bool HasWork => !isHandedOut;

        public bool IsDone => Volatile.Read(ref done) == count;

        public Exception? Fault => fault;

        public void Join()
        {
            using (Deadline.Enter(deadline))
                Work(Interlocked.Increment(ref joined));
        }

        /// <summary>Works through one stretch, and then through what the other threads have left of theirs.</summary>
        public void Work(int stretch)
        {
            int finished = 0;
            for (int turn = 0; turn < stretches; turn++)
            {
                int own = (stretch + turn) % stretches;
                int start = Start(own), end = Start(own + 1);
                int Take() => start + Interlocked.Increment(ref taken[own]) - 1;
                for (int i = Take(); i < end; i = Take())
                {
                    Call(i);
                    finished++;
                }
            }

            isHandedOut = true;
            Interlocked.Add(ref done, finished);
        }

        private int Start(int stretch) => (int)((long)count * stretch / stretches);

        private void Call(int i)
        {
            if (Volatile.Read(ref fault) is not null)
                return;
            try
            {
                Deadline.Check();
                body(i);
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref fault, thrown, null);
            }
        }
    }
}
