using System.IO.Compression;

namespace Frames.Problems;

/// <summary>A matrix as read from CSV, Matrix Market or NumPy. The content tells the format, whatever the name says.</summary>
internal sealed record MatrixFile(NumberArray Matrix)
{
    /// <summary>What the reader decided for itself, such as the lines that it took for a header.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether the file is text with semicolons or decimal commas.</summary>
    public bool IsContinental { get; init; }

    /// <summary>The reading without a first row 0, 1, 2, …, which could be the header that pandas writes.</summary>
    public MatrixFile? WithoutCountingRow { get; init; }

    /// <summary>Whether that reading is the likelier one, from this file alone.</summary>
    public bool IsHeaderLikely { get; init; }

    /// <summary>A fault for a reader that knows no size to check against: what was skipped there may have been data.</summary>
    public string? Doubt { get; init; }

    /// <param name="path">The file, which may be compressed with gzip.</param>
    /// <param name="vector">What is known of a file that must hold a vector, to tell "1,5" from two cells.</param>
    /// <exception cref="ProblemException">The file cannot be read; the message names the place.</exception>
    public static MatrixFile Read(string path, VectorHint? vector = null) =>
        Open(path, long.MaxValue, bytes => Parse(bytes, vector));

    /// <summary>Reads a file's bytes, undoes gzip, and parses them. Every fault names the file.</summary>
    public static T Open<T>(string path, long mostBytes, Func<byte[], T> parse)
    {
        try
        {
            return parse(Bytes(path, mostBytes));
        }
        catch (Exception fault) when (Cause(fault, path) is string cause)
        {
            throw new ProblemException($"{Spelling.OneLine(path, 200)}: {cause}", fault);
        }
    }

    /// <summary>The contents of a file with this name: <c>.npy</c>, <c>.mtx</c>, or else CSV.</summary>
    public static byte[] Encode(string path, IReadOnlyList<IReadOnlyList<double>> columns) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".npy" => NumPyFormat.Write(columns),
            ".mtx" => MatrixMarketFormat.Write(columns),
            _ => CsvTable.Write(columns),
        };

    public static MatrixFile Parse(byte[] bytes, VectorHint? vector)
    {
        if (bytes.AsSpan().StartsWith(NumPyFormat.Magic))
            return new MatrixFile(NumPyFormat.Read(bytes));
        if (bytes.AsSpan().StartsWith("PK\x03\x04"u8))
            throw new ProblemException("this is a zip archive, such as .xlsx or .npz; save the matrix as CSV or .npy");
        string text = TextFile.Detect(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A');
        if (text.Contains('\0'))
            throw new ProblemException("this is not a CSV, Matrix Market or .npy file");
        return MatrixMarketFormat.Recognises(text) ? new MatrixFile(MatrixMarketFormat.Read(text)) : CsvTable.Read(text, vector);
    }

    // A pipe has no length to ask for, so the bytes are copied as they come.
    private static byte[] Bytes(string path, long mostBytes)
    {
        using FileStream file = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        byte[] bytes = All(file);
        return bytes is [0x1F, 0x8B, ..] ? All(new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress)) : bytes;

        byte[] All(Stream stream)
        {
            using var copy = new MemoryStream();
            byte[] chunk = new byte[1 << 16];
            while (stream.Read(chunk) is > 0 and int count)
            {
                if (copy.Length + count > mostBytes)
                    throw new ProblemException($"the file is larger than the limit of {mostBytes >> 20} MiB");
                copy.Write(chunk, 0, count);
            }

            return copy.ToArray();
        }
    }

    private static string? Cause(Exception fault, string path) => fault switch
    {
        ProblemException => fault.Message,
        FileNotFoundException or DirectoryNotFoundException => "file not found",
        ArgumentException when path.Length == 0 => "file not found",
        UnauthorizedAccessException => Directory.Exists(path) ? "this is a directory, not a file" : "permission denied",
        IOException or InvalidDataException => $"the file cannot be read: {fault.Message}",
        OutOfMemoryException => "the matrix does not fit in memory",
        _ => null,
    };
}
