using System.Numerics;
using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>A stand-in for a photograph: shading, texture on all scales, thin lines, small spots of colour, and noise.</summary>
internal static class Landscape
{
    private static readonly Vector3[] Silks = [new(0.85f, 0.15f, 0.12f), new(0.98f, 0.8f, 0.15f), new(0.12f, 0.3f, 0.7f)];

    /// <summary>The scene in 8-bit values, from four samples a pixel.</summary>
    public static Image Draw(int width, int height, float noise = 0.006f)
    {
        var random = new Random(1);
        return Image.Of(width, height, (x, y) =>
        {
            Vector3 sum = new(4 * noise * (float)random.Gaussians(1)[0]);
            for (int k = 0; k < 4; k++)
                sum += At((x + 0.25f + k % 2 * 0.5f) / width, (y + 0.25f + k / 2 * 0.5f) / height);
            return Vector4.Round(255 * Image.Clamp(new Vector4(sum / 4, 0))) / 255;
        });
    }

    /// <summary>A mask in which this share of the pixels is known, at random places.</summary>
    public static bool[] Scatter(int pixels, double share)
    {
        bool[] known = [.. Enumerable.Range(0, pixels).Select(i => i < share * pixels)];
        new Random(2).Shuffle(known);
        return known;
    }

    private static Vector3 At(float x, float y)
    {
        (float bx, float by) = ((x - 0.7f) / 0.14f, (y - 0.24f) / 0.16f);
        float girth = MathF.Sqrt(1 - by * by) * (1 - 0.3f * Math.Max(by, 0) * by);
        if (Math.Abs(bx) < girth)
            return Silks[(int)(MathF.Asin(bx / girth) * 2.2f + 6) % 3] * (0.85f - 0.2f * bx - 0.12f * by);
        if (Math.Abs(bx) < 0.14f && (by is > 1.2f and < 1.38f || (by is > 0.9f and < 1.3f && Math.Abs(bx) > 0.115f)))
            return new Vector3(0.35f, 0.22f, 0.1f);
        if (House(x, y) is Vector3 house)
            return house;

        float grain = Fractal(60 * x, 60 * y);
        if (y > 0.8f + 0.04f * MathF.Sin(5 * x + 2))
        {
            return Noise(55 * x, 70 * y) > 0.86f ? new Vector3(0.85f, 0.12f, 0.1f)
                : Vector3.Lerp(new(0.75f, 0.62f, 0.2f), new(0.5f, 0.55f, 0.15f), Fractal(6 * x, 9 * y))
                    * (0.6f + 0.7f * Fractal(130 * x, 30 * y));
        }

        if (float.Hypot(x - 0.84f, y - 0.6f) < 0.04f + 0.08f * Fractal(30 * x, 30 * y))
            return new Vector3(0.75f, 0.36f, 0.1f) * (0.3f + 1.1f * grain);
        if (Math.Abs(x - 0.84f) < 0.008f && y is > 0.6f and < 0.74f)
            return new Vector3(0.25f, 0.17f, 0.1f);
        if (y > 0.62f + 0.04f * MathF.Sin(7 * x))
            return Vector3.Lerp(new(0.15f, 0.42f, 0.14f), new(0.45f, 0.62f, 0.2f), Fractal(5 * x, 12 * y)) * (0.7f + grain / 2);
        if (y > 0.3f + 0.3f * Fractal(4 * x + 3, 0.5f))
            return Vector3.Lerp(new(0.25f, 0.27f, 0.42f), new(0.68f, 0.6f, 0.62f), Fractal(18 * x + 9 * y, 12 * y));
        Vector3 sky = Vector3.Lerp(new(0.22f, 0.45f, 0.85f), new(0.95f, 0.82f, 0.7f), Math.Min(3 * y * y, 1));
        return Vector3.Lerp(sky, Vector3.One, Math.Clamp(3.5f * Fractal(4 * x, 11 * y) - 1.7f, 0, 1));
    }

    private static Vector3? House(float x, float y)
    {
        float dx = Math.Abs(x - 0.27f);
        if (y is > 0.52f and <= 0.62f && dx < 0.08f + 0.8f * (y - 0.52f))
            return new Vector3(0.62f, 0.2f, 0.14f) * (0.75f + 0.2f * (y * 70 % 1) + 0.25f * Noise(90 * x, 70 * y));
        if (y is <= 0.62f or > 0.76f || dx > 0.135f)
            return null;
        return dx < 0.022f && y > 0.67f ? new Vector3(0.1f, 0.42f, 0.45f)
            : Math.Abs(dx - 0.08f) is > 0.002f and < 0.025f && y is > 0.655f and < 0.71f ? new Vector3(0.15f, 0.22f, 0.4f)
            : new Vector3(0.95f, 0.88f, 0.72f) * (0.7f + 2 * Math.Min(y - 0.62f, 0.08f) + 0.15f * Fractal(50 * x, 50 * y));
    }

    private static float Fractal(float x, float y) =>
        (8 * Noise(x, y) + 4 * Noise(2.1f * x, 2.1f * y) + 2 * Noise(4.3f * x, 4.3f * y) + Noise(8.9f * x, 8.9f * y)) / 15;

    /// <summary>Smooth interpolation between values from 0 to 1 that a hash gives the whole numbers.</summary>
    private static float Noise(float x, float y)
    {
        static float Ease(float t) => t * t * (3 - 2 * t);
        static float Corner(int i, int j)
        {
            uint h = ((uint)i * 2654435761u) ^ ((uint)j * 2246822519u + 1);
            h = (h ^ (h >> 15)) * 3266489917u;
            return ((h ^ (h >> 13)) * 668265263u >> 8) / 16777216f;
        }

        (int i, int j) = ((int)x, (int)y);
        float Row(int row) => float.Lerp(Corner(i, row), Corner(i + 1, row), Ease(x - i));
        return float.Lerp(Row(j), Row(j + 1), Ease(y - j));
    }
}
