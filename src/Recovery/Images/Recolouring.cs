using System.Numerics;

namespace Frames.Recovery;

/// <summary>What keeps the colours regular between the known pixels.</summary>
public enum RecolourMethod
{
    /// <summary>Total variation, which keeps edges sharp.</summary>
    Tv,

    /// <summary>Joint sparsity of the channels' wavelet coefficients, which blends more softly.</summary>
    Wavelet,
}

/// <summary>A grey image, and its colours at some pixels.</summary>
internal sealed class Recolouring
{
    private const int DefaultIterations = 2000;
    private const double TvTolerance = 5e-4, WaveletTolerance = 3e-3;
    private const float Epsilon = 0.5f / 255, LeastShare = 0.05f;

    private readonly float[] grey, levels;
    private readonly bool[] known;

    /// <summary>The known colours, and grey elsewhere.</summary>
    private readonly Image start;

    /// <summary>Fits the grey map. At least one pixel must be known.</summary>
    public Recolouring(float[] grey, Image colour, bool[] known)
    {
        (this.grey, this.known, Map) = (grey, known, GreyMap.Fit(grey, colour, known));
        levels = Array.ConvertAll(grey, Map.Inverse);
        start = colour with { Pixels = [.. colour.Pixels.Select((x, i) => known[i] ? x with { W = 0 } : Image.Grey(levels[i]))] };

        // Paint that ignores the grey levels lends its hue only.
        for (int i = 0; i < known.Length && !Map.IsFitted; i++)
            start.Pixels[i] = WithLevel(start.Pixels[i], levels[i]);
    }

    public GreyMap Map { get; }

    public static Budget Budget(RecolourMethod method, RecoveryOptions options, CancellationToken cancellation) => new(
        options with { Tolerance = options.Tolerance ?? (method == RecolourMethod.Tv ? TvTolerance : WaveletTolerance) },
        DefaultIterations,
        cancellation);

    /// <summary>
    /// Total variation by reweighting. Each channel counts by its share in the grey level; with equal shares, the cheapest way
    /// to draw a detail would be in green alone.
    /// </summary>
    public Reweighting Variation()
    {
        Vector4 shares = Vector4.Max(Map.Xi, new Vector4(LeastShare)) with { W = 1e-6f };
        var model = new Reweighting.Model(3, shares / Vector4.Sum(shares), Epsilon, Coupled: false);
        return new Reweighting(start, known, model with { Grey = levels, Xi = Map.Xi });
    }

    public Restored Solve(RecolourMethod method, Budget budget)
    {
        Reweighting variation = Variation();
        if (method == RecolourMethod.Tv)
            return Finish(variation.Run(budget));

        // Thresholding carries colour only slowly across wide gaps, so it starts from the smoothest colours.
        variation.Smooth(budget);
        return Finish(new WaveletRecolouring(variation.Image, grey, known, Map).Run(budget));
    }

    /// <summary>Puts the data back exactly: the colours where they are known, and the grey levels elsewhere.</summary>
    public Image Finish(Image image) =>
        image with { Pixels = [.. image.Pixels.Select((x, i) => known[i] ? start.Pixels[i] : WithLevel(x, levels[i]))] };

    private Restored Finish(Restored restored) => restored with { Image = Finish(restored.Image) };

    /// <summary>The colour with this ξ·x and the same hue, paler if it would otherwise leave the cube of colours.</summary>
    private Vector4 WithLevel(Vector4 x, float level)
    {
        Vector4 chroma = x - Image.Grey(Vector4.Dot(Map.Xi, x));
        float most = Math.Max(chroma.X, Math.Max(chroma.Y, chroma.Z)), least = Math.Min(chroma.X, Math.Min(chroma.Y, chroma.Z));
        float share = Math.Min(most > 1 - level ? (1 - level) / most : 1, -least > level ? level / -least : 1);
        return Image.Clamp(Image.Grey(level) + share * chroma);
    }
}
