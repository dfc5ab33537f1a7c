namespace Frames;

/// <summary>The most memory that the managed heap can get.</summary>
internal static class HeapLimit
{
    /// <summary>Below this share of the limit, a full collection is not worth its time.</summary>
    private const double CrowdedShare = 0.25;

    /// <summary>The addresses that the collector has reserved. Under <c>ulimit -v</c> they are half of the process's.</summary>
    private static readonly long AddressRange =
        GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is long range and > 0 ? range : long.MaxValue;

    /// <summary>The machine's memory, or less under a limit on the container, the heap or the address space.</summary>
    public static long Bytes => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, AddressRange);

    /// <summary>
    /// For when much has just been dropped. The collector keeps its free regions by size, and near the limit it fails to
    /// give a large array the room of small objects, unless it is told to return them all.
    /// </summary>
    public static void Reclaim()
    {
        long held = Math.Max(GC.GetTotalMemory(false), GC.GetGCMemoryInfo().TotalCommittedBytes);
        if (held > CrowdedShare * Bytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    /// <summary>Whether an exception means that memory ran out. Parallel loops, initialisers and readers wrap that.</summary>
    public static bool Caused(Exception? thrown) =>
        thrown is OutOfMemoryException || (thrown is not null && Caused(thrown.InnerException));
}
