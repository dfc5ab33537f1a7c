using System.Numerics;

namespace Frames.Recovery;

/// <summary>Pixels by rows, each with up to four channels between 0 and 1. Channels that are not in use are 0.</summary>
internal sealed record Image(int Width, int Height, Vector4[] Pixels)
{
    public static Image Of(int width, int height, Func<int, int, Vector4> pixel)
    {
        var pixels = new Vector4[width * height];
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = pixel(i % width, i / width);
        return new Image(width, height, pixels);
    }

    public static Vector4 Grey(float level) => new(level, level, level, 0);

    public static Vector4 Clamp(Vector4 pixel) => Vector4.Clamp(pixel, Vector4.Zero, Vector4.One);

    public Vector4 this[int x, int y] => Pixels[y * Width + x];

    public Image Map(Func<Vector4, Vector4> map) => this with { Pixels = Array.ConvertAll(Pixels, pixel => map(pixel)) };

    /// <summary>The peak signal-to-noise ratio in decibels, over all pixels and three channels.</summary>
    public double Psnr(Image other) =>
        -10 * Math.Log10(Pixels.Zip(other.Pixels, (a, b) => (double)(a - b).AsVector3().LengthSquared()).Average() / 3);
}

/// <summary>A restored image, and how the iteration ended.</summary>
internal sealed record Restored(Image Image, RecoveryStatus Status, double Objective, double Optimality);
