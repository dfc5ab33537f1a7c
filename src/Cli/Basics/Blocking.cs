namespace Frames.Cli;

/// <summary>Work that cannot check a deadline everywhere, as it waits for a pipe or runs in another's parser.</summary>
internal static class Blocking
{
    /// <summary>That of a main thread, for the sake of deeply nested formulas.</summary>
    private const int StackBytes = 8 << 20;

    private static readonly TimeSpan BetweenChecks = TimeSpan.FromMilliseconds(10);

    /// <summary>Runs it on a thread of its own, which is left to end at its next check or with the process.</summary>
    /// <exception cref="DeadlineException">The deadline came first.</exception>
    public static T Run<T>(Deadline deadline, Func<T> work)
    {
        var task = new Task<T>(() =>
        {
            using (Deadline.Enter(deadline))
                return work();
        });
        var thread = new Thread(task.RunSynchronously, StackBytes) { IsBackground = true };
        thread.Start();
        using (Deadline.Enter(deadline))
        {
            while (!thread.Join(BetweenChecks))
                Deadline.Check();
        }

        return task.GetAwaiter().GetResult();
    }
}
