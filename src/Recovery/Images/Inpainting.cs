using System.Numerics;

namespace Frames.Recovery;

/// <summary>Fills the unknown pixels of an image so that its total variation is least.</summary>
internal static class Inpainting
{
    private const int DefaultIterations = 2000;
    private const double DefaultTolerance = 2e-4;

    /// <summary>Slopes below ε spread out as under diffusion, which shows as a halo beside an edge unless ε is tiny.</summary>
    private const float Epsilon = 0.25f / 255;

    public static Budget Budget(RecoveryOptions options, CancellationToken cancellation) =>
        new(options with { Tolerance = options.Tolerance ?? DefaultTolerance }, DefaultIterations, cancellation);

    /// <summary>At least one pixel must be known. The work, and the objective, keep to the box around the others.</summary>
    public static Restored Solve(Image image, int channels, bool[] known, Budget budget)
    {
        (int left, int top, int right, int bottom) = (image.Width, image.Height, -1, -1);
        for (int i = 0; i < known.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, image.Width);
            if (!known[i])
                (left, top, right, bottom) = (Math.Min(left, x), Math.Min(top, y), Math.Max(right, x), Math.Max(bottom, y));
        }

        if (right < 0)
            return new Restored(image, RecoveryStatus.Converged, 0, 0);
        (left, top) = (Math.Max(left - 1, 0), Math.Max(top - 1, 0));
        (int width, int height) = (Math.Min(right + 2, image.Width) - left, Math.Min(bottom + 2, image.Height) - top);
        int[] places = [.. Enumerable.Range(0, width * height).Select(k => (top + k / width) * image.Width + left + k % width)];

        // What the unknown pixels hold must not matter.
        Vector4 guess = image.Pixels[places.First(i => known[i])];
        var box = new Image(width, height, Array.ConvertAll(places, i => known[i] ? image.Pixels[i] : guess));
        var model = new Reweighting.Model(channels, Shares(channels), Epsilon, Coupled: true);
        var iteration = new Reweighting(box, Array.ConvertAll(places, i => known[i]), model);
        iteration.Smooth(budget);
        Restored restored = iteration.Run(budget);

        Vector4[] pixels = [.. image.Pixels];
        for (int k = 0; k < places.Length; k++)
            pixels[places[k]] = Image.Clamp(restored.Image.Pixels[k]);
        return restored with { Image = image with { Pixels = pixels } };
    }

    /// <summary>The equations of a channel that is not in use must still be regular.</summary>
    private static Vector4 Shares(int channels) =>
        new([.. Enumerable.Range(0, 4).Select(l => l < channels ? 1f / channels : 1e-6f)]);
}
