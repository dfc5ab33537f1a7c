using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;
using OxyPlot;

namespace Frames.Plots;

/// <summary>Writes PNG. OxyPlot's own encoder does not compress.</summary>
internal static class PngFile
{
    /// <summary>8-bit RGB. The rows go unfiltered, which suits pictures of few colours best.</summary>
    public static byte[] Encode(Bitmap bitmap, int dotsPerInch)
    {
        const byte Metre = 1;
        const double MetresPerInch = 0.0254;
        byte[] density = BigEndian((uint)Math.Round(dotsPerInch / MetresPerInch));
        return Encode(bitmap.Width, bitmap.Height, 3, 8, Chunk([.. "pHYs"u8, .. density, .. density, Metre]), (y, line) =>
        {
            int next = 1;
            foreach (OxyColor pixel in bitmap.Row(y))
            {
                line[next++] = pixel.R;
                line[next++] = pixel.G;
                line[next++] = pixel.B;
            }
        });
    }

    /// <summary>Each byte is stored less its left neighbour, which suits photographs.</summary>
    /// <param name="pixels">Red, green, blue and alpha from 0 to 1, row after row.</param>
    /// <param name="width">The pixels in a row.</param>
    /// <param name="isGrey">Whether to store red alone, as grey.</param>
    /// <param name="hasAlpha">Whether to store alpha.</param>
    /// <param name="depth">The bits of a sample, 8 or 16.</param>
    public static byte[] EncodePhotograph(Vector4[] pixels, int width, bool isGrey = false, bool hasAlpha = false, int depth = 8)
    {
        const byte SubtractLeft = 1;
        const int Alpha = 3;
        int[] colours = isGrey ? [0] : [0, 1, 2];
        int[] lanes = hasAlpha ? [.. colours, Alpha] : colours;
        int stride = lanes.Length * depth / 8;
        int white = (1 << depth) - 1;
        return Encode(width, pixels.Length / width, lanes.Length, depth, [], (y, line) =>
        {
            line[0] = SubtractLeft;
            int next = 1;
            foreach (Vector4 pixel in pixels.AsSpan(y * width, width))
            {
                Vector4 samples = Vector4.Round(Vector4.Clamp(pixel, Vector4.Zero, Vector4.One) * white);
                foreach (int lane in lanes)
                {
                    if (depth == 16)
                        line[next++] = (byte)((int)samples[lane] >> 8);
                    line[next++] = (byte)(int)samples[lane];
                }
            }

            for (int i = line.Length - 1; i > stride; i--)
                line[i] -= line[i - stride];
        });
    }

    /// <param name="width">The pixels in a row.</param>
    /// <param name="height">The rows.</param>
    /// <param name="channels">1 for grey and 3 for RGB, or one more with alpha.</param>
    /// <param name="depth">The bits of a sample, 8 or 16.</param>
    /// <param name="chunks">What goes between the header and the pixels.</param>
    /// <param name="fill">Writes a row: the number of its filter, at first 0, and then its bytes.</param>
    private static byte[] Encode(int width, int height, int channels, int depth, byte[] chunks, Action<int, byte[]> fill)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            var line = new byte[1 + width * channels * depth / 8];
            for (int y = 0; y < height; y++)
            {
                fill(y, line);
                zlib.Write(line);
            }
        }

        byte colourType = (byte)((channels > 2 ? 2 : 0) + (channels % 2 == 0 ? 4 : 0));
        return
        [
            0x89, .. "PNG\r\n\x1A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)height), (byte)depth, colourType, 0, 0, 0]),
            .. chunks,
            .. Chunk([.. "IDAT"u8, .. packed.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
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
