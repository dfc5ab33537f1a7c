namespace Frames.Recovery;

/// <summary>The norms and the thresholding maps of the channels of one index.</summary>
internal static class JointShrink
{
    private const int OnStack = 16;

    /// <summary>κ, the least constant with ‖x‖_q² ≤ κ‖x‖₂².</summary>
    public static int Kappa(this ChannelNorm q, int channels) => q == ChannelNorm.Sum ? channels : 1;

    public static ChannelNorm Dual(this ChannelNorm q) =>
        q switch { ChannelNorm.Sum => ChannelNorm.Maximum, ChannelNorm.Maximum => ChannelNorm.Sum, _ => q };

    public static double Of(this ChannelNorm q, ReadOnlySpan<double> x)
    {
        double sum = 0, squares = 0, largest = 0;
        foreach (double entry in x)
            (sum, squares, largest) = (sum + Math.Abs(entry), squares + entry * entry, Math.Max(largest, Math.Abs(entry)));
        return q switch
        {
            ChannelNorm.Sum => sum,
            ChannelNorm.Maximum => largest,
            _ => largest is 0 or (> 1e-140 and < 1e140) ? Math.Sqrt(squares) : Vectors.Norm(x),
        };
    }

    /// <summary>S_v: replaces x by the z that minimises ‖z − x‖₂² + v‖z‖_q.</summary>
    public static void Soft(Span<double> x, ChannelNorm q, double v) => Firm(x, q, double.PositiveInfinity, v);

    /// <summary>
    /// The firm thresholding h of Fornasier and Rauhut: the z that minimises ‖z − x‖₂² + v‖z‖_q + θ(ρ − v)² along with v ≥ 0.
    /// It needs 4θ ≥ κ. For one channel it runs from hard thresholding at θ = 1/4 to soft thresholding at θ = ∞.
    /// </summary>
    public static void Firm(Span<double> x, ChannelNorm q, double theta, double rho)
    {
        double half = rho / 2, k = 0.25 / theta, dual = q.Dual().Of(x);
        if (dual <= half)
        {
            x.Clear();
        }
        else if (k > 0 && k * q.Of(x) >= half)
        {
            // Too large to be shrunk at all.
        }
        else if (q == ChannelNorm.Euclidean)
        {
            double factor = (1 - half / dual) / (1 - k);
            foreach (ref double entry in x)
                entry *= factor;
        }
        else if (q == ChannelNorm.Sum)
        {
            Shrink.Soft(x, k > 0 ? Level(x, q, k, half) : half);
        }
        else
        {
            double level = Level(x, q, k, half);
            foreach (ref double entry in x)
                entry = Math.Clamp(entry, -level, level);
        }
    }

    /// <summary>The tₙ of the first n at which the next magnitude lies below it.</summary>
    private static double Level(ReadOnlySpan<double> x, ChannelNorm q, double k, double half)
    {
        Span<double> magnitudes = x.Length <= OnStack ? stackalloc double[x.Length] : new double[x.Length];
        for (int l = 0; l < x.Length; l++)
            magnitudes[l] = Math.Abs(x[l]);
        magnitudes.Sort();
        double sum = 0;
        for (int n = 1; ; n++)
        {
            sum += magnitudes[^n];
            double level = q == ChannelNorm.Sum ? (half - k * sum) / (1 - k * n) : (sum - half) / (n - k);
            if (n == x.Length || magnitudes[^(n + 1)] < level)
                return Math.Max(level, 0);
        }
    }
}
