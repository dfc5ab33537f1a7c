namespace Frames;

/// <summary>The least or the greatest value of a function, and a place where it has that value to round-off.</summary>
/// <param name="At">The place, with one coordinate for each axis.</param>
/// <param name="Value">The value.</param>
public sealed record Extremum(IReadOnlyList<double> At, double Value);
