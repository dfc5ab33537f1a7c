using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using OxyPlot;

namespace Frames.Cli.Pictures;

/// <summary>PNG with 8-bit RGB pixels. OxyPlot's own encoder does not compress.</summary>
internal static class PngFile
{
    public static byte[] Encode(Bitmap bitmap, int dotsPerInch)
    {
        const byte Depth = 8, Rgb = 2, Metre = 1;
        byte[] density = BigEndian((uint)Math.Round(dotsPerInch / 0.0254));
        return
        [
            0x89, .. "PNG\r\n\x1A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)bitmap.Width), .. BigEndian((uint)bitmap.Height), Depth, Rgb, 0, 0, 0]),
            .. Chunk([.. "pHYs"u8, .. density, .. density, Metre]),
            .. Chunk([.. "IDAT"u8, .. Compress(bitmap)]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    /// <summary>The rows go unfiltered, which suits pictures of few colours best.</summary>
    private static byte[] Compress(Bitmap bitmap)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            var line = new byte[1 + 3 * bitmap.Width];
            for (int y = 0; y < bitmap.Height; y++)
            {
                int next = 1;
                foreach (OxyColor pixel in bitmap.Row(y))
                    (line[next++], line[next++], line[next++]) = (pixel.R, pixel.G, pixel.B);
                zlib.Write(line);
            }
        }

        return packed.ToArray();
    }

    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(Crc32.HashToUInt32(typeAndData))];

    private static byte[] BigEndian(uint number)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
        return bytes;
    }
}
