using System.Numerics;
using System.Runtime.InteropServices;
using Frames.Plots;
using Frames.Problems;
using Frames.Recovery;
using StbImageSharp;

namespace Frames.Cli.Images;

/// <summary>An image, and the form that it has in its file.</summary>
/// <param name="Image">Red, green, blue and alpha, the right way up.</param>
/// <param name="IsGrey">Whether the file has one channel in place of three.</param>
/// <param name="HasAlpha">Whether any pixel is not opaque.</param>
/// <param name="Depth">The bits of a sample, 8 or 16.</param>
internal sealed record ImageFile(Image Image, bool IsGrey = false, bool HasAlpha = false, int Depth = 8)
{
    private const int MaxPixels = 100_000_000;

    /// <summary>Reads PNG or JPEG, whatever the file's name.</summary>
    /// <exception cref="ProblemException">The file cannot be read.</exception>
    public static ImageFile Read(string path)
    {
        try
        {
            return Decode(File.ReadAllBytes(path));
        }
        catch (Exception fault)
            when (fault is ProblemException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = fault switch
            {
                _ when Directory.Exists(path) => "it is a folder, not an image",
                FileNotFoundException or DirectoryNotFoundException => "there is no such file",
                UnauthorizedAccessException => "permission denied",
                ArgumentException => "that is not a path",
                _ => fault.Message,
            };
            throw new ProblemException($"{Spelling.OneLine(path, 200)}: {cause}", fault);
        }
    }

    /// <exception cref="ProblemException">The bytes are not a whole PNG or JPEG image.</exception>
    public static ImageFile Decode(byte[] bytes)
    {
        Envelope envelope = Envelope.Of(bytes);
        if ((long)envelope.Width * envelope.Height > MaxPixels)
            throw new ProblemException($"{envelope.Width} × {envelope.Height} is more than the {MaxPixels} pixels allowed");
        (Image image, int channels) = Pixels(bytes);
        bool hasAlpha = Array.Exists(image.Pixels, pixel => pixel.W < 1);
        return new ImageFile(Upright(image, envelope.Orientation), channels < 3, hasAlpha, envelope.Depth);
    }

    public byte[] ToPng() => PngFile.EncodePhotograph(Image.Pixels, Image.Width, IsGrey, HasAlpha, Depth);

    /// <summary>The library's managed interface would drop the lower half of 16-bit samples.</summary>
    private static unsafe (Image Image, int Channels) Pixels(byte[] bytes)
    {
        int width, height, channels;
        ushort* samples = null;
        try
        {
            var context = new StbImage.stbi__context(new MemoryStream(bytes));
            samples = StbImage.stbi__load_and_postprocess_16bit(context, &width, &height, &channels, 4);
            if (samples is null)
                throw new ProblemException($"the image cannot be decoded: {StbImage.stbi__g_failure_reason}");
            var pixels = new Vector4[width * height];
            for (int i = 0, k = 0; i < pixels.Length; i++, k += 4)
                pixels[i] = new Vector4(samples[k], samples[k + 1], samples[k + 2], samples[k + 3]) / ushort.MaxValue;
            return (new Image(width, height, pixels), channels);
        }
        catch (SystemException fault) when (fault is not OutOfMemoryException)
        {
            throw new ProblemException("the image cannot be decoded: it is damaged", fault);
        }
        finally
        {
            Marshal.FreeHGlobal((nint)samples);
        }
    }

    /// <summary>Turns the image as viewers and editors do, for that is how its mask was drawn.</summary>
    private static Image Upright(Image image, int orientation)
    {
        if (orientation is < 2 or > 8)
            return image;
        bool transposes = orientation > 4;
        bool flipsX = orientation is 2 or 3 or 7 or 8;
        bool flipsY = orientation is 3 or 4 or 6 or 7;
        Vector4 Stored(int x, int y) => image[flipsX ? image.Width - 1 - x : x, flipsY ? image.Height - 1 - y : y];
        return transposes
            ? Image.Of(image.Height, image.Width, (x, y) => Stored(y, x))
            : Image.Of(image.Width, image.Height, Stored);
    }
}
