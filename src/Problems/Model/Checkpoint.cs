namespace Frames.Problems;

/// <summary>
/// The result to fall back on if memory runs out. It is made beforehand, between steps: any allocation may fail, and leaves
/// the solver in no known state and without room to make a result.
/// </summary>
internal sealed class Checkpoint
{
    /// <summary>One step is not expected to multiply the heap by this. Halving every tile in 3D multiplies it by 8.</summary>
    private const int MostGrowth = 12;

    /// <summary>Whether the next step may run out. Until then, renewing the result would only add some 7% to the time.</summary>
    public static bool IsAtRisk => MostGrowth * GC.GetTotalMemory(forceFullCollection: false) > HeapLimit.Bytes;

    public Solution? Solution { get; set; }
}
