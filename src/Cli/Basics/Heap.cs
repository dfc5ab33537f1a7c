using System.Runtime;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Frames.Cli;

/// <summary>
/// A solve touches most of its memory only a few times, so page faults and collections, which stop every thread, would take
/// a third of the run. The remedies affect the whole process, so the command applies them and the library does not.
/// The collector's other settings are in the project file.
/// </summary>
internal static partial class Heap
{
    private const int HugePages = 14; // MADV_HUGEPAGE

    /// <summary>The room without collections is this fraction of the heap's limit, and of use only within these bounds.</summary>
    private const int RoomDivisor = 32, LeastRoom = 32 << 20, MostRoom = 256 << 20;

    /// <summary>False where another program, such as a test runner, owns the process.</summary>
    private static bool isOwn;

    /// <summary>Declares the process the command's own, and asks Linux for 2 MiB pages in place of 4 KiB ones.</summary>
    public static unsafe void Claim()
    {
        // No background collections. The project file could say so too, but .NET 10 then leaves the last page of its table
        // of regions uncommitted, and crashes once the heap nears the end of its addresses.
        GCSettings.LatencyMode = GCLatencyMode.Batch;

        // Loops hand their faults to their caller. Any other thread only helps or shows progress, and can be spared.
        ExceptionHandling.SetUnhandledExceptionHandler(HeapLimit.Caused);

        isOwn = OperatingSystem.IsLinux() && Environment.Is64BitProcess;
        if (!isOwn)
            return;

        ResourceLimits.Heed();

        // The collector reserves one far larger range, and hands out regions of it upwards from about here.
        fixed (byte* inHeap = new byte[1])
            _ = Advise((nuint)inHeap & ~(nuint)0xFFFF, (nuint)1 << 37, HugePages);
    }

    /// <summary>Puts off collections, for a run that keeps nearly all it allocates. Unused room costs no memory.</summary>
    public static void MakeRoom()
    {
        int room = (int)Math.Min(HeapLimit.Bytes / RoomDivisor, MostRoom);
        if (!isOwn || room < LeastRoom)
            return;

        try
        {
            // Pinned buffers set off a full collection whenever they outgrow a multiple of those that survived the last one.
            byte[] survivor = GC.AllocateUninitializedArray<byte>(room, pinned: true);
            GC.Collect();

            // This commits the room for all other objects at once. Committed bit by bit, it would get no large pages.
            _ = GC.TryStartNoGCRegion(room);
            GC.KeepAlive(survivor);
        }
        catch (Exception fault) when (fault is ArgumentOutOfRangeException or OutOfMemoryException)
        {
            // A collector with segments, or a system that does not overcommit, has less room. The run is only slower for it.
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
