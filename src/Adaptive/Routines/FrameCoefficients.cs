namespace Frames.Adaptive;

/// <summary>A finitely supported vector of a <see cref="FrameOperator"/>. Immutable.</summary>
public sealed class FrameCoefficients
{
    private readonly FrameSystem system;
    private Expansion? function;

    internal FrameCoefficients(FrameSystem system, FrameVector vector) => (this.system, Vector) = (system, vector);

    /// <summary>The number of entries.</summary>
    public long Count => Vector.Set.Count;

    /// <summary>The norm in ℓ₂.</summary>
    public double Norm => Vector.Norm;

    internal FrameVector Vector { get; }

    /// <summary>The value at a point of the function with these coefficients; zero outside the domain.</summary>
    /// <exception cref="ArgumentException">The point does not have one coordinate for each axis.</exception>
    public double ValueAt(params ReadOnlySpan<double> point) => point.Length == system.Frame.Dimension
        ? (function ??= system.Expand(Vector)).ValueAt(point)
        : throw new ArgumentException($"The point needs {system.Frame.Dimension} coordinates.", nameof(point));
}
