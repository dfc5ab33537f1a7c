namespace Frames.Problems;

/// <summary>Replaces files whole, so that no reader and no interruption meets half of one.</summary>
internal static class AtomicFile
{
    /// <summary>Tries a path out before any work is spent, and leaves it as it was.</summary>
    /// <exception cref="ProblemException">It cannot be written.</exception>
    public static void Check(string path) => WithScratch(path, (_, scratch) => File.Create(scratch).Dispose());

    /// <param name="path">The file.</param>
    /// <param name="write">Writes its contents.</param>
    /// <param name="replace">Whether a file that is there may go.</param>
    /// <exception cref="ProblemException">The file cannot be written, and is as it was.</exception>
    public static void Write(string path, Action<Stream> write, bool replace = true) => WithScratch(path, (target, scratch) =>
    {
        if (!replace && target.Exists)
            throw new IOException("it exists already");
        using (var stream = new FileStream(scratch, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16))
        {
            if (target.Exists && target.LinkTarget is null && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(stream.SafeFileHandle, target.UnixFileMode);
            write(stream);
            stream.Flush(flushToDisk: true);
        }

        File.Move(scratch, target.FullName, replace);
    });

    /// <summary>Hands over the file to replace and a free name beside it: only a rename within a folder is atomic.</summary>
    private static void WithScratch(string path, Action<FileInfo, string> use)
    {
        try
        {
            FileInfo target = Target(path);
            string scratch = Path.Combine(target.DirectoryName!, $".{Guid.NewGuid():N}.tmp");
            try
            {
                use(target, scratch);
            }
            catch (IOException fault) when (fault.Message.Contains(scratch))
            {
                throw new IOException(fault.Message.Replace($" : '{scratch}'", "").Replace(scratch, target.FullName), fault);
            }
            finally
            {
                if (File.Exists(scratch))
                    File.Delete(scratch);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = fault switch
            {
                UnauthorizedAccessException => "permission denied",
                PathTooLongException => "the name is too long",
                FileNotFoundException => "its folder takes no files",
                ArgumentOutOfRangeException => "the file is too large for this system",
                ArgumentException => "that is not a path",
                _ => fault.Message,
            };
            throw new ProblemException($"cannot write to '{Spelling.OneLine(path, 200)}': {cause}", fault);
        }
    }

    private static FileInfo Target(string path)
    {
        var file = new FileInfo(path);
        if (Directory.Exists(path) || file.Name.Length == 0)
            throw new IOException("it is a folder");
        if (!Directory.Exists(file.DirectoryName))
            throw new IOException("its folder does not exist");

        // Unlike Exists, this reports a name that the file system refuses.
        _ = file.Attributes;

        // A link is followed only to a file with contents, which rules out devices and pipes.
        FileSystemInfo? behind = file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true);
        if (behind is FileInfo { Exists: true, Length: > 0 } linked)
            file = linked;
        return file.Exists && file.IsReadOnly ? throw new IOException("it is read-only") : file;
    }
}
