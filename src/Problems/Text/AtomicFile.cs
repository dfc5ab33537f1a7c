namespace Frames.Problems;

/// <summary>
/// Writes to the file that a shell's redirection would, but whole: the contents are complete before the old ones are touched.
/// </summary>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;
    private const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    /// <summary>Tries a path out before any work is spent, and leaves it as it was.</summary>
    /// <exception cref="ProblemException">It cannot be written.</exception>
    public static void Check(string path) => WithTarget(path, (target, kind) =>
    {
        if (kind != FileKind.Stream)
            WithScratch(target, scratch => File.Create(scratch).Dispose());
    });

    /// <param name="path">The file.</param>
    /// <param name="write">Writes its contents, without seeking.</param>
    /// <param name="replace">Whether a file that is there may go.</param>
    /// <exception cref="ProblemException">The file cannot be written, and is as it was.</exception>
    public static void Write(string path, Action<Stream> write, bool replace = true) => WithTarget(path, (target, kind) =>
    {
        if (!replace && kind != FileKind.Missing)
            throw new IOException("it exists already");
        if (kind == FileKind.Stream)
        {
            Append(target, write);
            return;
        }

        WithScratch(target, scratch =>
        {
            Stage(scratch, write, kind == FileKind.Regular ? target : null);
            if (kind == FileKind.Missing)
                File.Move(scratch, target, replace);
            else if (!TryReplace(target, scratch))
                Overwrite(target, scratch);
        });
    });

    public static ProblemException Fault(string path, string cause) => new(Message(path, cause));

    public static ProblemException Fault(string path, string cause, Exception inner) => new(Message(path, cause), inner);

    private static string Message(string path, string cause) => $"cannot write to '{Spelling.OneLine(path, 200)}': {cause}";

    /// <summary>Hands over the file behind a path, if it may be written, and words the faults.</summary>
    private static void WithTarget(string path, Action<string, FileKind> use)
    {
        try
        {
            if (Path.EndsInDirectorySeparator(path))
                throw new IOException("it is a folder");
            string target = PhysicalPath.Of(path);
            FileKind kind = FileStatus.KindOf(target);
            RequireWritable(target, kind);
            use(target, kind);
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
            throw Fault(path, cause, fault);
        }
    }

    private static void RequireWritable(string target, FileKind kind)
    {
        string? obstacle = kind switch
        {
            FileKind.Folder => "it is a folder",
            FileKind.Disk => "it is a disk",
            FileKind.Missing => Directory.Exists(Path.GetDirectoryName(target)) ? null : "its folder does not exist",
            _ => IsReadOnly(target) ? "it is read-only" : null,
        };
        if (obstacle is not null)
            throw new IOException(obstacle);

        // A rename would not ask for the file's own permissions, and only the system knows all that bears on them.
        if (kind == FileKind.Regular)
            Open(target).Dispose();
    }

    /// <summary>Whether nobody has leave to write. That is meant as a protection, so it binds root too.</summary>
    private static bool IsReadOnly(string file) =>
        OperatingSystem.IsWindows() ? new FileInfo(file).IsReadOnly : (File.GetUnixFileMode(file) & AnyWrite) == 0;

    private static FileStream Open(string file, int bufferBytes = 0) =>
        new(file, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferBytes);

    /// <summary>Hands over a free name beside a file: only a rename within a folder is atomic.</summary>
    private static void WithScratch(string target, Action<string> use)
    {
        string scratch = Path.Combine(Path.GetDirectoryName(target)!, $".{Guid.NewGuid():N}.tmp");
        try
        {
            use(scratch);
        }
        catch (IOException fault) when (fault is not FileNotFoundException && fault.Message.Contains(scratch))
        {
            throw new IOException(fault.Message.Replace($" : '{scratch}'", "").Replace(scratch, target), fault);
        }
        finally
        {
            if (File.Exists(scratch))
                File.Delete(scratch);
        }
    }

    /// <summary>Writes the scratch file, with the permissions of the file that it is to replace.</summary>
    private static void Stage(string scratch, Action<Stream> write, string? old)
    {
        using var stream = new FileStream(scratch, FileMode.CreateNew, FileAccess.Write, FileShare.None, BufferBytes);
        if (old is not null && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(old));
        write(stream);
        stream.Flush(flushToDisk: true);
    }

    /// <summary>Renames the scratch file, unless the file would then change hands, or is a mount point and cannot go.</summary>
    private static bool TryReplace(string target, string scratch)
    {
        if (!FileStatus.HaveSameOwner(target, scratch))
            return false;
        const int Busy = 16; // EBUSY
        try
        {
            File.Move(scratch, target, overwrite: true);
            return true;
        }
        catch (IOException fault) when (fault.HResult == Busy)
        {
            return false;
        }
    }

    /// <summary>Copies into the file itself. It grows first, so that a full disk is met while the old contents stand.</summary>
    private static void Overwrite(string target, string scratch)
    {
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(scratch, UnixFileMode.UserRead);
        using FileStream source = File.OpenRead(scratch), file = Open(target);
        long oldLength = file.Length;
        try
        {
            CopyFrom(Math.Min(oldLength, source.Length));
        }
        catch
        {
            file.SetLength(oldLength);
            throw;
        }

        CopyFrom(0);
        file.SetLength(source.Length);

        void CopyFrom(long start)
        {
            source.Position = file.Position = start;
            source.CopyTo(file);
            file.Flush(flushToDisk: true);
        }
    }

    /// <summary>A descriptor may stand for a file that holds earlier output.</summary>
    private static void Append(string target, Action<Stream> write)
    {
        using FileStream stream = Open(target, BufferBytes);
        if (stream.CanSeek)
            stream.Seek(0, SeekOrigin.End);
        write(stream);
    }
}
