using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Frames.Recovery;

/// <summary>
/// Minimises ‖ℒ(ξ·x) − v‖² + μ‖x − x̄‖² on the known pixels + 2α Σ ωᵢ‖uᵢ‖₂ over the wavelet coefficients u of the colours x
/// (Fornasier, Ramlau and Teschke). The channels are ξ·x and two differences of colours. For equal ξ that is a rotation of
/// red, green and blue; for any ξ it makes grey the cheapest way to draw a detail.
/// </summary>
internal sealed class WaveletRecolouring
{
    private const int Channels = 3, Levels = 5, Margin = 8;
    private const double Mu = 1, Alpha = 0.0099;

    /// <summary>The factor in ω from each level to the next coarser one. It favours wide patches of colour over dots.</summary>
    private const double Decay = 0.7;

    /// <summary>Orthonormal, and orthogonal to grey.</summary>
    private static readonly Vector4 RedBlue = new Vector4(1, 0, -1, 0) / MathF.Sqrt(2),
        Green = new Vector4(-1, 2, -1, 0) / MathF.Sqrt(6);

    private static readonly double Root3 = Math.Sqrt(3);

    private readonly Image start;
    private readonly GreyMap map;
    private readonly Daubechies basis;
    private readonly int stride;
    private readonly bool[] known;

    /// <summary>On a canvas that mirrors the image at its sides, so that the periodic basis meets no jump near it.</summary>
    private readonly double[] grey, gain, given, pixels;

    private readonly double[] thresholds;

    /// <summary>Starts at an image that holds the colours of the known pixels.</summary>
    public WaveletRecolouring(Image start, float[] grey, bool[] known, GreyMap map)
    {
        static int Padded(int side) => (side + 2 * Margin + (1 << Levels) - 1) >> Levels << Levels;
        (this.start, this.map, stride) = (start, map, Padded(start.Width));
        int rows = Padded(start.Height);
        int[] source = [.. Enumerable.Range(0, stride * rows).Select(i =>
            Mirror(i / stride - Margin, start.Height) * start.Width + Mirror(i % stride - Margin, start.Width))];
        basis = new Daubechies(stride, rows, Channels, Levels, moments: 3);
        (this.known, this.grey) = (Array.ConvertAll(source, i => known[i]), Array.ConvertAll(source, i => (double)grey[i]));

        // Each grey misfit is divided by the slope of ℒ there, so that one step length suits dark and light pixels.
        gain = Array.ConvertAll(source, i => Root3 / map.Curve(map.Inverse(grey[i])).Slope);
        (given, pixels) = (new double[basis.Rows], new double[basis.Rows]);
        for (int i = 0; i < source.Length; i++)
        {
            Vector4 x = start.Pixels[source[i]];
            (given[3 * i], given[3 * i + 1], given[3 * i + 2]) =
                (Root3 * Vector4.Dot(map.Xi, x), Vector4.Dot(RedBlue, x), Vector4.Dot(Green, x));
        }

        thresholds = [.. basis.Scales.Select(j => j == 0 ? 0 : Alpha * Math.Pow(Decay, Levels - j))];
    }

    /// <summary>
    /// Thresholded steps of length 1/c with momentum. A step that raises the functional is taken back: the momentum goes,
    /// and if there was none, c doubles. The optimality residual is a step's root mean square length, relative to α/c.
    /// </summary>
    public Restored Run(Budget budget)
    {
        double[] u = basis.ApplyAdjoint(given), ahead = [.. u], next = new double[u.Length];
        double c = 1 + Mu / 4, value = Misfit(u) + Penalty(u), optimality = double.PositiveInfinity;
        for (int run = 0; ;)
        {
            if (budget.Stop(optimality) is RecoveryStatus status)
                return new Restored(Picture(u), status, value, optimality);
            Misfit(ahead);
            basis.ApplyAdjoint(pixels, next);
            Threshold(ahead, next, c);
            double reached = Misfit(next) + Penalty(next);
            if (reached > value * (1 + 1e-12))
            {
                (c, run) = (run <= 1 ? 2 * c : c, 0);
                u.CopyTo(ahead, 0);
                continue;
            }

            (value, optimality) = (reached, Vectors.Distance(next, ahead) / Math.Sqrt(u.Length) * c / Alpha);
            double share = run / (run + 3.0);
            for (int j = 0; j < u.Length; j++)
                ahead[j] = next[j] + share * (next[j] - u[j]);
            (u, next, run) = (next, u, run + 1);
        }
    }

    private static int Mirror(int i, int count)
    {
        int folded = (i % (2 * count) + 2 * count) % (2 * count);
        return folded < count ? folded : 2 * count - 1 - folded;
    }

    /// <summary>The two data terms. It leaves their direction of steepest descent in the pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Misfit(double[] u)
    {
        basis.Apply(u, pixels);
        double sum = 0;
        for (int i = 0; i < known.Length; i++)
        {
            Span<double> x = pixels.AsSpan(Channels * i, Channels);
            if (known[i])
            {
                for (int l = 0; l < Channels; l++)
                {
                    double miss = given[Channels * i + l] - x[l];
                    (x[l], sum) = (Mu * miss, sum + Mu * miss * miss);
                }
            }
            else
            {
                (double level, double slope) = map.Curve(x[0] / Root3);
                double miss = gain[i] * (grey[i] - level);
                (x[0], x[1], x[2], sum) = (gain[i] * slope / Root3 * miss, 0, 0, sum + miss * miss);
            }
        }

        return sum;
    }

    /// <summary>Turns a direction of descent into the thresholded step along it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Threshold(double[] from, double[] direction, double c)
    {
        TensorPrimitives.MultiplyAddEstimate(direction, 1 / c, from, direction);
        for (int i = 0; i < thresholds.Length; i++)
            JointShrink.Soft(direction.AsSpan(Channels * i, Channels), ChannelNorm.Euclidean, 2 * thresholds[i] / c);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Penalty(double[] u)
    {
        double sum = 0;
        for (int i = 0; i < thresholds.Length; i++)
            sum += 2 * thresholds[i] * ChannelNorm.Euclidean.Of(u.AsSpan(Channels * i, Channels));
        return sum;
    }

    private Image Picture(double[] u)
    {
        basis.Apply(u, pixels);
        return Image.Of(start.Width, start.Height, (x, y) =>
        {
            int i = Channels * ((y + Margin) * stride + x + Margin);
            Vector4 chroma = (float)pixels[i + 1] * RedBlue + (float)pixels[i + 2] * Green;
            return chroma + Image.Grey((float)(pixels[i] / Root3) - Vector4.Dot(map.Xi, chroma));
        });
    }
}
