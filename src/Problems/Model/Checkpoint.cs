namespace Frames.Problems;

/// <summary>
/// The result to fall back on if memory runs out. It is made beforehand, between steps: any allocation may fail, and leaves
/// the solver in no known state and without room to make a result.
/// </summary>
internal sealed class Checkpoint
{
    /// <summary>One step is not expected to take this many times the memory of all before it.</summary>
    private const int MostGrowth = 32;

    private readonly long allocatedBefore = GC.GetTotalAllocatedBytes();

    public Solution? Solution { get; set; }

    /// <summary>Whether the next step may run out. Until then, renewing the result would only cost time.</summary>
    public bool IsAtRisk =>
        MostGrowth * (GC.GetTotalAllocatedBytes() - allocatedBefore) > HeapLimit.Bytes - GC.GetTotalMemory(false);
}
