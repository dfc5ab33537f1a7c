using System.Runtime.InteropServices;

namespace Frames.Cli;

/// <summary>
/// A solve touches most of its memory only a few times, so faulting it in 4 KiB at a time takes a third of the run.
/// Linux uses 2 MiB pages if asked. That affects the whole process, so the command asks and the library does not.
/// </summary>
internal static partial class HugePages
{
    private const int Advice = 14; // MADV_HUGEPAGE

    public static unsafe void Request()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            return;

        // The collector reserves one far larger range, and hands out regions of it upwards from about here.
        fixed (byte* inHeap = new byte[1])
            _ = Advise((nuint)inHeap & ~(nuint)0xFFFF, (nuint)1 << 37, Advice);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
