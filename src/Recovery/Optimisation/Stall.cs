namespace Frames.Recovery;

/// <summary>
/// Notices an iteration that only shuffles round-off: its steps are tiny, and its optimality residual has stopped falling.
/// </summary>
internal sealed class Stall
{
    private const int Patience = 100;

    private double best = double.PositiveInfinity;
    private int idle;

    /// <summary>Takes note of an iterate of norm <paramref name="size"/>, and of the step that led to it.</summary>
    public bool IsSeen(double optimality, double step, double size)
    {
        idle = optimality < 0.99 * best || step > 64 * Vectors.Epsilon * size ? 0 : idle + 1;
        if (idle == 0)
            best = Math.Min(best, optimality);
        return idle >= Patience;
    }
}
