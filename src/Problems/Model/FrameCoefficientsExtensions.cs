using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>What the entries of a <see cref="FrameCoefficients"/> stand for.</summary>
public static class FrameCoefficientsExtensions
{
    /// <summary>The elements that have an entry, each with its patch, level, support and coefficient.</summary>
    public static IEnumerable<FrameElement> Entries(this FrameCoefficients w)
    {
        ArgumentNullException.ThrowIfNull(w);
        return FrameElement.Of(w.Vector.Elements);
    }
}
