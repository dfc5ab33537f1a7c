namespace Frames.Recovery;

/// <summary>
/// The shrinkage map of a penalty P: replaces x by the z that minimises ‖z − x‖² + step · P(z).
/// For P = 2α‖·‖₁ that is soft thresholding at step · α.
/// </summary>
internal delegate void Shrinkage(Span<double> x, double step);

/// <summary>Soft thresholding and the projection on the ℓ₁ ball.</summary>
internal static class Shrink
{
    /// <summary>sign(x) · max(|x| − threshold, 0), and never −0.</summary>
    public static double Soft(double x, double threshold) => x - double.MaxNative(-threshold, double.MinNative(x, threshold));

    public static void Soft(Span<double> x, double threshold)
    {
        foreach (ref double entry in x)
            entry = Soft(entry, threshold);
    }

    /// <summary>Thresholds entry i at threshold · weightsᵢ.</summary>
    public static void Soft(Span<double> x, double threshold, ReadOnlySpan<double> weights)
    {
        for (int i = 0; i < x.Length; i++)
            x[i] = Soft(x[i], threshold * weights[i]);
    }

    /// <summary>Projects on the ball Σ wᵢ|xᵢ| ≤ radius, with all weights 1 if none are given.</summary>
    public static void ToL1Ball(Span<double> x, double radius, ReadOnlySpan<double> weights = default)
    {
        double threshold = L1BallThreshold(x, radius, weights);
        if (radius == 0)
            x.Clear();
        else if (weights.IsEmpty)
            Soft(x, threshold);
        else
            Soft(x, threshold, weights);
    }

    /// <summary>
    /// The μ at which soft thresholding is that projection; 0 inside the ball. In place of a sort this is Michelot's
    /// iteration, Newton's method on the convex function μ ↦ ‖S_μ x‖₁: it rises to the exact root in a few passes.
    /// </summary>
    public static double L1BallThreshold(ReadOnlySpan<double> x, double radius, ReadOnlySpan<double> weights = default)
    {
        for (double threshold = 0; ;)
        {
            double norm = 0, slope = 0;
            for (int i = 0; i < x.Length; i++)
            {
                double weight = weights.IsEmpty ? 1 : weights[i];
                if (Math.Abs(x[i]) > threshold * weight)
                    (norm, slope) = (norm + weight * Math.Abs(x[i]), slope + weight * weight);
            }

            double next = (norm - radius) / slope;
            if (!(next > threshold))
                return threshold;
            threshold = next;
        }
    }
}
