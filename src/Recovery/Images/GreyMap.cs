using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Recovery;

/// <summary>How a colour turns grey: ℒ(ξ·u), with weights ξ that sum to 1 and an increasing, piecewise linear ℒ.</summary>
/// <param name="Xi">ξ.</param>
/// <param name="Knots">ℒ at equal steps from 0 to 1.</param>
internal sealed record GreyMap(Vector4 Xi, double[] Knots)
{
    private const int Pieces = 32, MaxSamples = 6000;
    private const double LeastSlope = 0.05;

    /// <summary>The prices of bending ℒ and of leaving luma. They decide only what the samples leave open.</summary>
    private const double Bending = 2e-3, Straying = 1e-5;

    /// <summary>A scatter above both this and half the grey levels' own deviation means that no map fits.</summary>
    private const double Unexplained = 0.04;

    /// <summary>The luma of ITU-R BT.601.</summary>
    public static GreyMap Luma { get; } =
        new(new Vector4(0.299f, 0.587f, 0.114f, 0), [.. Enumerable.Range(0, Pieces + 1).Select(k => (double)k / Pieces)]);

    /// <summary>The root mean square distance of the samples from the map.</summary>
    public double Scatter { get; init; }

    /// <summary>Whether the map comes from the samples. If they follow none, such as strokes of flat paint, it is luma.</summary>
    public bool IsFitted { get; init; }

    /// <summary>A grid search over ξ, refined by a pattern search, with a monotone regression for each ξ.</summary>
    public static GreyMap Fit(float[] grey, Image colour, bool[] known)
    {
        int[] places = [.. Enumerable.Range(0, known.Length).Where(i => known[i])];
        new Random(1).Shuffle(places);
        (Vector4 Colour, double Grey)[] samples = [.. places.Take(MaxSamples).Select(i => (colour.Pixels[i], (double)grey[i]))];

        (GreyMap Map, double Cost) best = Regress(Luma.Xi, samples);
        for (int r = 0; r <= 6; r++)
        {
            for (int g = 0; r + g <= 6; g++)
                Try(new Vector4(r, g, 6 - r - g, 0) / 6);
        }

        Vector4[] moves = [new(1, -1, 0, 0), new(0, 1, -1, 0), new(-1, 0, 1, 0)];
        for (float step = 0.1f; step > 2e-4; step /= 2)
        {
            for (int round = 0; round < 10; round++)
            {
                if (!moves.Any(move => Try(best.Map.Xi + step * move) || Try(best.Map.Xi - step * move)))
                    break;
            }
        }

        double mean = samples.Average(sample => sample.Grey), scatter = best.Map.ScatterOf(samples);
        double deviation = Math.Sqrt(samples.Average(sample => Math.Pow(sample.Grey - mean, 2)));
        return scatter <= Math.Max(Unexplained, deviation / 2)
            ? best.Map with { Scatter = scatter, IsFitted = true }
            : Luma with { Scatter = Luma.ScatterOf(samples) };

        bool Try(Vector4 xi)
        {
            xi = Vector4.Max(xi, Vector4.Zero);
            (GreyMap Map, double Cost) other = Regress(xi / Vector4.Sum(xi), samples);
            bool better = other.Cost < best.Cost;
            best = better ? other : best;
            return better;
        }
    }

    /// <summary>ℒ(t) and ℒ′(t). Beyond 0 and 1 the end pieces go on.</summary>
    public (double Value, double Slope) Curve(double t)
    {
        (int k, double share) = Locate(t);
        double rise = Knots[k + 1] - Knots[k];
        return (Knots[k] + share * rise, rise * Pieces);
    }

    /// <summary>ℒ⁻¹, kept between 0 and 1.</summary>
    public float Inverse(float grey)
    {
        int found = Array.BinarySearch(Knots, grey), k = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Pieces - 1);
        return (float)Math.Clamp((k + (grey - Knots[k]) / (Knots[k + 1] - Knots[k])) / Pieces, 0, 1);
    }

    private static (int Piece, double Share) Locate(double t)
    {
        int k = Math.Clamp((int)(t * Pieces), 0, Pieces - 1);
        return (k, t * Pieces - k);
    }

    /// <summary>Penalised least squares for the departure of ℒ from the identity.</summary>
    private static (GreyMap Map, double Cost) Regress(Vector4 xi, (Vector4 Colour, double Grey)[] samples)
    {
        var normal = new double[Pieces + 1, Pieces + 1];
        var right = new double[Pieces + 1];
        foreach ((Vector4 colour, double grey) in samples)
        {
            double t = Vector4.Dot(xi, colour);
            (int k, double share) = Locate(t);
            Add(k, [1 - share, share], grey - t, 1.0 / samples.Length);
        }

        // Few samples say little, so the prices rise.
        double doubt = 1 + 100.0 / samples.Length, bending = Bending * doubt, tilting = Straying * doubt * Pieces;
        for (int k = 0; k < Pieces; k++)
        {
            Add(k, [1, -1], 0, tilting);
            if (k > 0)
                Add(k - 1, [1, -2, 1], 0, bending);
        }

        double[] d = [.. CreateMatrix.DenseOfArray(normal).Cholesky().Solve(CreateVector.Dense(right))];
        var map = new GreyMap(xi, Increasing([.. d.Zip(Luma.Knots, (departure, t) => t + departure)]));
        double price = Straying * doubt * Vector4.DistanceSquared(xi, Luma.Xi) + Enumerable.Range(0, Pieces).Sum(k =>
            tilting * Math.Pow(d[k + 1] - d[k], 2) + (k > 0 ? bending * Math.Pow(d[k - 1] - 2 * d[k] + d[k + 1], 2) : 0));
        return (map, Math.Pow(map.ScatterOf(samples), 2) + price);

        void Add(int first, ReadOnlySpan<double> row, double value, double weight)
        {
            for (int i = 0; i < row.Length; i++)
            {
                right[first + i] += weight * row[i] * value;
                for (int j = 0; j < row.Length; j++)
                    normal[first + i, first + j] += weight * row[i] * row[j];
            }
        }
    }

    /// <summary>The nearest knots with at least the least slope, by pooling adjacent violators.</summary>
    private static double[] Increasing(double[] knots)
    {
        const double Rise = LeastSlope / Pieces;
        List<(double Mean, int Count)> pools = [];
        for (int k = 0; k < knots.Length; k++)
        {
            (double mean, int count) = (knots[k] - k * Rise, 1);
            for (; pools is [.., var last] && last.Mean > mean; pools.RemoveAt(pools.Count - 1))
                (mean, count) = ((mean * count + last.Mean * last.Count) / (count + last.Count), count + last.Count);
            pools.Add((mean, count));
        }

        return [.. pools.SelectMany(pool => Enumerable.Repeat(pool.Mean, pool.Count)).Select((mean, k) => mean + k * Rise)];
    }

    private double ScatterOf((Vector4 Colour, double Grey)[] samples)
    {
        double sum = 0;
        foreach ((Vector4 colour, double grey) in samples)
        {
            double miss = Curve(Vector4.Dot(Xi, colour)).Value - grey;
            sum += miss * miss;
        }

        return Math.Sqrt(sum / samples.Length);
    }
}
