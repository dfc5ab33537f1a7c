namespace Frames.Adaptive;

/// <summary>The one way out of unfinished work: an exception that stands for a status.</summary>
internal static class Stop
{
    /// <summary>
    /// The seconds after a stop by which each of the results that follow from the solution must be ready. They are found in
    /// this order, and leave the rest of a second for printing and for the process to end.
    /// </summary>
    public const double FlowsGrace = 0.2, TrueErrorGrace = 0.35, FindingsGrace = 0.6;

    /// <summary>The status with which an exception ends a solve, or null if it is a fault.</summary>
    public static SolverStatus? StatusOf(Exception thrown) => thrown switch
    {
        DeadlineException passed => passed.IsCancelled ? SolverStatus.Cancelled : SolverStatus.TimeLimit,
        StoppedException stopped => stopped.Status,
        _ => null,
    };

    /// <summary>The result of work that a solution can do without, or null if it is stopped.</summary>
    /// <param name="deadline">When to give up.</param>
    /// <param name="work">The work, whose result must be of a type that has null.</param>
    public static T? Attempt<T>(Deadline? deadline, Func<T> work)
    {
        // An exception takes microseconds, and there may be thousands of attempts.
        if (deadline is { HasPassed: true })
            return default;
        try
        {
            using (Deadline.Enter(deadline))
                return work();
        }
        catch (Exception thrown) when (StatusOf(thrown) is not null)
        {
            return default;
        }
    }
}
