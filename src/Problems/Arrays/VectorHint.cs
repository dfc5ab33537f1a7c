namespace Frames.Problems;

/// <summary>What is known of a file that should hold a vector.</summary>
/// <param name="Length">The length that it should have.</param>
/// <param name="IsContinental">Whether it comes with a file that has semicolons or decimal commas.</param>
internal sealed record VectorHint(int Length, bool IsContinental);
