using System.Formats.Tar;

namespace Frames.Problems;

/// <summary>What a physical path names.</summary>
internal enum FileKind
{
    Missing,
    Regular,
    Folder,

    /// <summary>A named pipe, a character device or an open descriptor: it takes bytes, and cannot be replaced.</summary>
    Stream,

    /// <summary>A block device.</summary>
    Disk,
}

/// <summary>What stat(2) tells of a physical path, and <see cref="FileInfo"/> does not.</summary>
internal static class FileStatus
{
    /// <summary>Opens no pipe, since closing it again would end the input of whoever reads it.</summary>
    public static FileKind KindOf(string path)
    {
        if (Directory.Exists(path))
            return FileKind.Folder;

        // Unlike Exists, this reports a name that the file system refuses.
        var file = new FileInfo(path);
        _ = file.Attributes;
        if (!file.Exists)
            return FileKind.Missing;
        if (PhysicalPath.IsDescriptor(path))
            return FileKind.Stream;
        if (file.Length > 0 || OperatingSystem.IsWindows())
            return FileKind.Regular;
        return TarHeader(path)?.EntryType switch
        {
            TarEntryType.Fifo or TarEntryType.CharacterDevice => FileKind.Stream,
            TarEntryType.BlockDevice => FileKind.Disk,
            _ => FileKind.Regular,
        };
    }

    /// <summary>Whether two regular files are known to differ neither in their Unix user nor in their group.</summary>
    public static bool HaveSameOwner(string one, string other) => OperatingSystem.IsWindows()
        || (TarHeader(one) is TarEntry first && TarHeader(other) is TarEntry second
            && (first.Uid, first.Gid) == (second.Uid, second.Gid));

    /// <summary>The archiver is the only managed interface to a file's type and owner. Null if it cannot read the file.</summary>
    private static TarEntry? TarHeader(string path)
    {
        using var header = new FirstBlock();
        try
        {
            using var archive = new TarWriter(header, TarEntryFormat.Gnu, leaveOpen: true);
            archive.WriteEntry(path, entryName: "file");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }

        header.Position = 0;
        using var reader = new TarReader(header);
        return reader.GetNextEntry();
    }

    /// <summary>Keeps an archive's first header, and drops the contents that follow.</summary>
    private sealed class FirstBlock : MemoryStream
    {
        private const int Bytes = 512;

        /// <summary>A reader would otherwise seek past the contents.</summary>
        public override bool CanSeek => false;

        public override void Write(byte[] buffer, int offset, int count) =>
            base.Write(buffer, offset, Math.Min(count, Bytes - (int)Length));
    }
}
