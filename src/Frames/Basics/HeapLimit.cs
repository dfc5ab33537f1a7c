namespace Frames;

/// <summary>The most memory that the managed heap can get.</summary>
internal static class HeapLimit
{
    /// <summary>The addresses that the collector has reserved. Under <c>ulimit -v</c> they are half of the process's.</summary>
    private static readonly long AddressRange =
        GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is long range and > 0 ? range : long.MaxValue;

    /// <summary>The machine's memory, or less under a limit on the container, the heap or the address space.</summary>
    public static long Bytes => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, AddressRange);

    /// <summary>Whether an exception means that memory ran out. Parallel loops, initialisers and readers wrap that.</summary>
    public static bool Caused(Exception? thrown) =>
        thrown is OutOfMemoryException || (thrown is not null && Caused(thrown.InnerException));
}
