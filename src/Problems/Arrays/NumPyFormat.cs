using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Frames.Problems;

/// <summary>
/// NumPy's <c>.npy</c> files: floats, integers or booleans, in either order of axes and of bytes.
/// </summary>
internal static partial class NumPyFormat
{
    /// <summary>With the ten bytes before it, the header that is written ends at a multiple of 64.</summary>
    private const int HeaderLength = 118;

    private delegate double Decoder(ReadOnlySpan<byte> bytes);

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Reads a matrix. A vector becomes a column.</summary>
    /// <exception cref="ProblemException">The file is damaged, or holds something else.</exception>
    public static DenseArray Read(byte[] bytes)
    {
        (int[] shape, double[] values) = ReadArray(bytes, mostAxes: 2);
        int columns = shape is [_, int second] ? second : 1;
        return DenseArray.Of(values.Length / columns, columns, (i, j) => values[i * columns + j]);
    }

    /// <summary>Reads an array of up to two or three axes. Its last index runs fastest.</summary>
    /// <exception cref="ProblemException">The file is damaged, or holds something else.</exception>
    public static (int[] Shape, double[] Values) ReadArray(byte[] bytes, int mostAxes)
    {
        (string header, int start) = Header(bytes);
        string Field(string key) => Entry().Matches(header).FirstOrDefault(match => match.Groups[1].Value == key)?.Groups[2].Value
            ?? throw new ProblemException($"the .npy header has no usable '{key}'; the file must hold a plain array of numbers");

        string type = Field("descr").Trim('\'', '"');
        string shape = Field("shape");
        (int size, Decoder decode) = Decoding(type);
        long[] axes = [.. shape.Trim('(', ')').Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(axis => long.TryParse(axis.TrimEnd('L'), CultureInfo.InvariantCulture, out long length) ? length : -1)];
        if (axes.Length > mostAxes)
            throw new ProblemException($"the array has the shape {shape}, and more than {mostAxes} axes");
        (int rows, int columns) = axes is [.., long tall, long wide]
            ? NumberArray.CheckedSize(tall, wide)
            : NumberArray.CheckedSize(axes.SingleOrDefault(1), 1);
        long layers = axes is [long first, _, _] ? first : 1;
        if (layers < 1)
            throw new ProblemException($"the array has the shape {shape}, and so holds no numbers");
        Int128 needed = (Int128)layers * rows * columns * size;
        if (bytes.Length - start != needed)
            throw new ProblemException($"the shape {shape} needs {needed} bytes of data, and there are {bytes.Length - start}");

        bool isBigEndian = type.StartsWith('>');
        if (isBigEndian == BitConverter.IsLittleEndian)
        {
            for (int at = start; at < bytes.Length; at += size)
                bytes.AsSpan(at, size).Reverse();
        }

        bool byColumns = Field("fortran_order") == "True";
        var values = new double[layers * rows * columns];
        for (int at = 0; at < values.Length; at++)
        {
            (int k, int i, int j) = (at / columns / rows, at / columns % rows, at % columns);
            int index = byColumns ? (j * rows + i) * (int)layers + k : at;
            values[at] = decode(bytes.AsSpan(start + size * index));
            if (double.IsFinite(values[at]))
                continue;
            string layer = axes.Length == 3 ? $"layer {k + 1}, " : "";
            throw new ProblemException($"{layer}row {i + 1}, column {j + 1}: the entry is not a finite number");
        }

        return ([.. axes.Select(length => (int)length)], values);
    }

    /// <summary>One column becomes a vector.</summary>
    public static byte[] Write(IReadOnlyList<IReadOnlyList<double>> columns)
    {
        string shape = columns.Count == 1 ? $"({columns[0].Count},)" : $"({columns[0].Count}, {columns.Count})";
        string header = $"{{'descr': '<f8', 'fortran_order': {columns.Count > 1}, 'shape': {shape}, }}";
        header = header.PadRight(HeaderLength - 1) + '\n';
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write([.. Magic, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        foreach (double value in columns.SelectMany(column => column))
            writer.Write(value);
        return stream.ToArray();
    }

    private static (string Header, int End) Header(byte[] bytes)
    {
        (int start, long length) = bytes.Length < 12 ? (0, long.MaxValue)
            : bytes[6] == 1 ? (10, BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8)))
            : (12, BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(8)));
        return length <= bytes.Length - start
            ? (Encoding.Latin1.GetString(bytes, start, (int)length), start + (int)length)
            : throw new ProblemException("the .npy file ends within its header");
    }

    private static (int Size, Decoder Decode) Decoding(string type) => type.TrimStart('<', '>', '|', '=') switch
    {
        "f8" => (8, MemoryMarshal.Read<double>),
        "f4" => (4, bytes => MemoryMarshal.Read<float>(bytes)),
        "f2" => (2, bytes => (double)MemoryMarshal.Read<Half>(bytes)),
        "i8" => (8, bytes => MemoryMarshal.Read<long>(bytes)),
        "i4" => (4, bytes => MemoryMarshal.Read<int>(bytes)),
        "i2" => (2, bytes => MemoryMarshal.Read<short>(bytes)),
        "i1" => (1, bytes => (sbyte)bytes[0]),
        "u8" => (8, bytes => MemoryMarshal.Read<ulong>(bytes)),
        "u4" => (4, bytes => MemoryMarshal.Read<uint>(bytes)),
        "u2" => (2, bytes => MemoryMarshal.Read<ushort>(bytes)),
        "u1" or "b1" => (1, bytes => bytes[0]),
        ['c', ..] => throw new ProblemException("complex matrices are not supported"),
        _ => throw new ProblemException($"the type {Spelling.Quote(type)} is not supported; save the array as float64"),
    };

    [GeneratedRegex("""['"](\w+)['"]\s*:\s*('[^']*'|"[^"]*"|\([^)]*\)|True|False)""")]
    private static partial Regex Entry();
}
