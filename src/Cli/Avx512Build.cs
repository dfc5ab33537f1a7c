using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Frames.Cli;

/// <summary>
/// Native AOT fixes the instruction set when it compiles, and cannot test for AVX-512 at run time. So on Linux x64
/// publishing makes two programs, and the one that runs on any AVX2 processor hands over to the other where it can.
/// </summary>
internal static partial class Avx512Build
{
    /// <summary>Replaces this process with the AVX-512 build. Returns if that is absent, or of no use here.</summary>
    public static void SwitchIfSupported(string[] args)
    {
        if (RuntimeFeature.IsDynamicCodeSupported || !OperatingSystem.IsLinux() || !X86Base.IsSupported || Avx512F.IsSupported)
            return;
        string sibling = $"{Environment.ProcessPath}-avx512";
        if (File.Exists(sibling) && ProcessorHasAvx512() && KernelHasAvx512())
            _ = Execute(sibling, [sibling, .. args, null]);
    }

    private static bool ProcessorHasAvx512()
    {
        // The subsets F, DQ, CD, BW and VL, which make up x86-64-v4.
        const int Subsets = 1 << 16 | 1 << 17 | 1 << 28 | 1 << 30 | 1 << 31;
        return (X86Base.CpuId(7, 0).Ebx & Subsets) == Subsets;
    }

    // The kernel must save the wide registers too, and lists the feature only if it does.
    private static bool KernelHasAvx512()
    {
        try
        {
            string? flags = File.ReadLines("/proc/cpuinfo")
                .FirstOrDefault(line => line.StartsWith("flags", StringComparison.Ordinal));
            return flags is not null && flags.Split(' ').Contains("avx512f");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Execute(string path, string?[] arguments);
}
