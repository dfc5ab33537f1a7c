namespace Frames;

/// <summary>Unwinds work whose <see cref="Deadline"/> has passed.</summary>
internal sealed class DeadlineException(bool isCancelled)
    : OperationCanceledException(isCancelled ? "The work was cancelled." : "The time limit was reached.")
{
    public bool IsCancelled => isCancelled;
}
