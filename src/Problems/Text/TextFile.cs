using System.Text;
using System.Text.Unicode;

namespace Frames.Problems;

/// <summary>Reads text in the encodings that editors save.</summary>
internal static class TextFile
{
    /// <exception cref="ProblemException">The file cannot be read, is too large, or is not text.</exception>
    public static string Read(string path)
    {
        if (Directory.Exists(path))
            throw new ProblemException($"{path}: this is a directory, not a problem file");
        try
        {
            // A pipe has no length to ask for, so read one byte past the limit.
            using FileStream stream = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            byte[] bytes = GC.AllocateUninitializedArray<byte>(Limits.FileBytes + 1);
            int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (length > Limits.FileBytes)
                throw new ProblemException($"{path}: the file is larger than the limit of {Limits.FileBytes >> 20} MiB");
            string text = Detect(bytes.AsSpan(0, length)).GetString(bytes, 0, length);
            return text.Contains('\0') ? throw new ProblemException($"{path}: this is not a text file") : text;
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new ProblemException($"{path}: file not found", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new ProblemException($"{path}: the file cannot be read: {fault.Message}", fault);
        }
    }

    // Without a byte-order mark the zero bytes tell, since a problem file starts with an ASCII character.
    public static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
