using System.Runtime.InteropServices;

namespace Frames.Cli;

/// <summary>Fits the runtime into <c>ulimit -v</c> and <c>ulimit -d</c>, which it heeds only in part by itself.</summary>
internal static partial class ResourceLimits
{
    private const int Data = 2, AddressSpace = 9; // RLIMIT_DATA, RLIMIT_AS
    private const int MostArenas = -8; // M_ARENA_MAX

    /// <summary>The usual stack of a thread. It counts in full against either limit.</summary>
    private const long StackBytes = 8 << 20;

    /// <summary>The heap may take a half of the limit, and the pool's stacks an eighth.</summary>
    private const int HeapDivisor = 2, StacksDivisor = 8;

    /// <summary>Must run before any thread starts. It is for 64-bit Linux.</summary>
    public static void Heed()
    {
        long data = SoftLimit(Data), least = Math.Min(data, SoftLimit(AddressSpace));
        if (least == long.MaxValue)
            return;

        LimitThreads(least / StacksDivisor / StackBytes);
        ShareOneArena();
        if (data / HeapDivisor < HeapLimit.Bytes)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(data / HeapDivisor));
            GC.RefreshMemoryLimit();
        }
    }

    private static long SoftLimit(int resource) =>
        GetLimit(resource, out Limit limit) == 0 ? long.CreateSaturating(limit.Soft) : long.MaxValue;

    private static void LimitThreads(long affordable)
    {
        ThreadPool.GetMinThreads(out int fewest, out int fewestPorts);
        ThreadPool.GetMaxThreads(out int most, out int mostPorts);
        most = (int)Math.Clamp(affordable, 1, most);
        ThreadPool.SetMinThreads(Math.Min(fewest, most), fewestPorts);
        ThreadPool.SetMaxThreads(most, mostPorts);
    }

    /// <summary>glibc's malloc would reserve 64 MiB for each thread.</summary>
    private static void ShareOneArena()
    {
        try
        {
            _ = SetMallocOption(MostArenas, 1);
        }
        catch (EntryPointNotFoundException)
        {
            // Other C libraries have no such arenas.
        }
    }

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, out Limit limit);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetMallocOption(int option, int value);

    private readonly record struct Limit(ulong Soft, ulong Hard);
}
