namespace Frames.Adaptive;

/// <summary>A finitely supported vector of a <see cref="FrameOperator"/>. Immutable.</summary>
public sealed class FrameCoefficients
{
    internal FrameCoefficients(FrameVector vector) => Vector = vector;

    /// <summary>The number of entries.</summary>
    public long Count => Vector.Set.Count;

    /// <summary>The norm in ℓ₂.</summary>
    public double Norm => Vector.Norm;

    internal FrameVector Vector { get; }

    private Expansion Function => field ??= Vector.Expand();

    private int Dimension => Vector.Set.Tiling.Dimension;

    /// <summary>The value at a point of the function with these coefficients; zero outside the domain.</summary>
    /// <exception cref="ArgumentException">The point does not have one coordinate for each axis.</exception>
    public double ValueAt(params ReadOnlySpan<double> point) => point.Length == Dimension
        ? Function.ValueAt(point)
        : throw new ArgumentException($"The point needs {Dimension} coordinates.", nameof(point));

    /// <summary>
    /// The curl (ψ_y, −ψₓ) of that function ψ. For a flow it is the velocity, and the curls of the elements are a frame for the
    /// divergence-free fields that vanish on the boundary.
    /// </summary>
    /// <exception cref="InvalidOperationException">The domain is not plane.</exception>
    public (double X, double Y) VelocityAt(double x, double y)
    {
        if (Dimension != 2)
            throw new InvalidOperationException("Only a function of two variables is a stream function.");
        Span<double> slopes = stackalloc double[2];
        return Function.TryEvaluate([x, y], [new(0, 1), new(1)], slopes) ? (slopes[0], -slopes[1]) : default;
    }
}
