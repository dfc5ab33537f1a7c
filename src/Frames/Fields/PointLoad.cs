namespace Frames;

/// <summary>A load concentrated at one point: it adds <paramref name="Value"/> · v(<paramref name="At"/>) to f(v).</summary>
/// <param name="At">The point's coordinates.</param>
/// <param name="Value">The size of the load.</param>
public sealed record PointLoad(IReadOnlyList<double> At, double Value);
