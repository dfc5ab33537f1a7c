namespace Frames.Problems;

/// <summary>Keeps a command from writing over its own input, or twice to one file.</summary>
internal static class FileIdentity
{
    /// <exception cref="ProblemException">The output is one of the inputs, by whatever name.</exception>
    public static void RequireNoInput(string output, IEnumerable<string> inputs)
    {
        // The readers open the full path, which differs from the system's file if .. follows a link.
        if (inputs.Any(input => File.Exists(input) && (AreOneFile(output, input) || AreOneFile(output, Path.GetFullPath(input)))))
            throw AtomicFile.Fault(output, "it is one of the input files");
    }

    /// <exception cref="ProblemException">The output is one of the others, by whatever name.</exception>
    public static void RequireDistinct(string output, IEnumerable<string> others)
    {
        if (others.FirstOrDefault(other => AreOneFile(output, other)) is string twin)
            throw AtomicFile.Fault(output, $"it is the same file as '{Spelling.OneLine(twin, 200)}'");
    }

    /// <summary>Pipes and devices do not count, since writing to them destroys nothing.</summary>
    private static bool AreOneFile(string one, string other)
    {
        try
        {
            FileInfo first = Behind(one), second = Behind(other);
            return first.FullName == second.FullName
                ? FileStatus.KindOf(first.FullName) != FileKind.Stream
                : LookAlike(first, second) && ShareLock(first, second);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Reading or writing will report it.
            return false;
        }
    }

    private static FileInfo Behind(string path)
    {
        var file = new FileInfo(PhysicalPath.Of(path));
        bool isRedirected = PhysicalPath.IsDescriptor(file.FullName) && Path.IsPathRooted(file.LinkTarget);
        return isRedirected ? new FileInfo(file.LinkTarget!) : file;
    }

    private static bool LookAlike(FileInfo first, FileInfo second) =>
        first.Exists && second.Exists && first.Length == second.Length && first.LastWriteTimeUtc == second.LastWriteTimeUtc
        && FileStatus.KindOf(first.FullName) == FileKind.Regular && FileStatus.KindOf(second.FullName) == FileKind.Regular;

    /// <summary>
    /// Hard links, second mounts and names in another letter case all share their file's lock. .NET tells no inode numbers.
    /// </summary>
    private static bool ShareLock(FileInfo first, FileInfo second)
    {
        second.OpenRead().Dispose();
        using FileStream locked = first.Open(FileMode.Open, FileAccess.Read, FileShare.None);
        try
        {
            second.OpenRead().Dispose();
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }
}
