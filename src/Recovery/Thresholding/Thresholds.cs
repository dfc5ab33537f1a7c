namespace Frames.Recovery;

/// <summary>The thresholds αⁿ = α + Excess · Decayⁿ.</summary>
internal readonly record struct Thresholds(double Alpha, double Excess = 0, double Decay = 0.99)
{
    /// <summary>Starts where the first entry is about to leave zero, given the largest |(Aᵀy)ᵢ|/wᵢ.</summary>
    public static Thresholds Decreasing(double alpha, double largest) => new(alpha, Math.Max(largest - alpha, 0));

    public static Thresholds Decreasing(double alpha, double[] gradient, double[] weights) =>
        Decreasing(alpha, gradient.Zip(weights, (g, weight) => Math.Abs(g) / weight).Max());

    public double At(int step) => Alpha + Excess * Math.Pow(Decay, step);
}
