namespace Frames;

/// <summary>An expression in the position, a function and its gradient, such as <c>(x, u, gradient) => u * u</c>.</summary>
/// <param name="point">The position, one coordinate an axis.</param>
/// <param name="value">The function there.</param>
/// <param name="gradient">Its gradient there.</param>
public delegate double Integrand(ReadOnlySpan<double> point, double value, ReadOnlySpan<double> gradient);
