using System.IO.Hashing;

namespace Frames.Cli.Images;

/// <summary>
/// What a PNG or JPEG file says around its pixels. The decoder checks neither checksums nor the end of a file,
/// and would fill what is missing with grey.
/// </summary>
/// <param name="Width">The pixels in a stored row.</param>
/// <param name="Height">The stored rows.</param>
/// <param name="Depth">16 if the samples have that many bits, and otherwise 8.</param>
/// <param name="Orientation">The Exif code for how to turn the image.</param>
internal readonly record struct Envelope(int Width, int Height, int Depth, int Orientation)
{
    private static ProblemException CutShort => new("the file ends before its image does");

    /// <exception cref="ProblemException">The bytes are no whole PNG or JPEG file.</exception>
    public static Envelope Of(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => Png(bytes),
        [0xFF, 0xD8, ..] => Jpeg(bytes),
        [] => throw new ProblemException("the file is empty"),
        _ => throw new ProblemException("this is not a PNG or JPEG image"),
    };

    private static Envelope Png(ReadOnlySpan<byte> bytes)
    {
        var envelope = new Envelope(0, 0, 8, 1);
        for (int at = 8; ;)
        {
            long length = Number(bytes, at, 4);
            if (at + 12 + length > bytes.Length)
                throw CutShort;
            ReadOnlySpan<byte> chunk = bytes.Slice(at + 4, 4 + (int)length);

            // A chunk whose name starts in lower case is not needed for the pixels.
            if (chunk[0] < 'a' && Crc32.HashToUInt32(chunk) != Number(bytes, at + 4 + chunk.Length, 4))
                throw new ProblemException($"the file is damaged: the checksum of its chunk at byte {at} is wrong");
            if (chunk.StartsWith("IEND"u8))
                return envelope;
            if (chunk.StartsWith("IHDR"u8))
                envelope = new((int)Number(chunk, 4, 4), (int)Number(chunk, 8, 4), Number(chunk, 12, 1) == 16 ? 16 : 8, 1);
            if (chunk.StartsWith("eXIf"u8))
                envelope = envelope with { Orientation = ExifOrientation(chunk[4..]) };
            at += 8 + chunk.Length;
        }
    }

    private static Envelope Jpeg(ReadOnlySpan<byte> bytes)
    {
        var envelope = new Envelope(0, 0, 8, 1);
        for (int at = 2; ; at++)
        {
            // Coded pixels, stuffed bytes, padding and restart markers have no length.
            if (Number(bytes, at, 1) != 0xFF || Number(bytes, at + 1, 1) is 0 or 1 or 0xFF or (>= 0xD0 and <= 0xD8))
                continue;
            if (bytes[at + 1] == 0xD9)
                return envelope;
            int length = Math.Max((int)Number(bytes, at + 2, 2), 2);
            ReadOnlySpan<byte> segment = at + 2 + length <= bytes.Length ? bytes.Slice(at + 4, length - 2) : throw CutShort;
            if (bytes[at + 1] is >= 0xC0 and <= 0xC2)
                envelope = envelope with { Height = (int)Number(segment, 1, 2), Width = (int)Number(segment, 3, 2) };
            if (bytes[at + 1] == 0xE1 && segment.StartsWith("Exif\0\0"u8))
                envelope = envelope with { Orientation = ExifOrientation(segment[6..]) };
            at += 1 + length;
        }
    }

    /// <summary>Looks through the first directory of a TIFF structure, as far as that is sound.</summary>
    private static int ExifOrientation(ReadOnlySpan<byte> tiff)
    {
        const int Tag = 0x112, Entry = 12;
        bool little = tiff.StartsWith("II"u8);
        long directory = tiff.Length < 8 ? tiff.Length : Number(tiff, 4, 4, little);
        long entries = directory + 2 > tiff.Length ? 0 : Number(tiff, (int)directory, 2, little);
        for (long k = 0, at = directory + 2; k < entries && at + Entry <= tiff.Length; k++, at += Entry)
        {
            if (Number(tiff, (int)at, 2, little) == Tag)
                return (int)Number(tiff, (int)at + 8, 2, little);
        }

        return 1;
    }

    private static long Number(ReadOnlySpan<byte> bytes, int at, int count, bool littleEndian = false)
    {
        if (at > bytes.Length - count)
            throw CutShort;
        long number = 0;
        for (int k = 0; k < count; k++)
            number = number << 8 | bytes[at + (littleEndian ? count - 1 - k : k)];
        return number;
    }
}
