namespace Frames;

/// <summary>A junction at which the essential data jump, as no function of finite energy can.</summary>
/// <param name="Junction">Where.</param>
/// <param name="Derivative">0 if u jumps, and 1 if a plate's gradient does.</param>
/// <param name="Height">By how much at most. For u it is positive if the own face has the higher values.</param>
/// <param name="Middle">The mean of u's two limits.</param>
/// <param name="IsUniform">Whether those are the same all along a line.</param>
internal sealed record DataJump(Junction Junction, int Derivative, double Height, double Middle, bool IsUniform);
