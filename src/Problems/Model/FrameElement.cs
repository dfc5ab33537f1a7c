namespace Frames.Problems;

/// <summary>An active element of the frame: a product of one generator or wavelet for each axis, on one patch.</summary>
public sealed class FrameElement
{
    private readonly Element element;

    private FrameElement(Element element) => this.element = element;

    /// <summary>
    /// The position of its patch in <see cref="Domain.Patches"/>; a greater number if it spans a corner where u is not zero.
    /// </summary>
    public int Patch => element.Patch;

    /// <summary>Its level; level j has about 2^j cells across the widest patch.</summary>
    public int Level => element.Level;

    /// <summary>The box outside which it vanishes.</summary>
    public Box Support => element.Support;

    /// <summary>Its weight in the solution, with the element at unit energy. Other weights can give the same function.</summary>
    public double Coefficient => element.Coefficient;

    /// <summary>Whether its factor along an axis is a wavelet, and not a generator.</summary>
    /// <param name="axis">0 for x, 1 for y, 2 for z.</param>
    public bool IsWavelet(int axis)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(axis);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(axis, Support.Dimension);
        return (element.WaveletAxes >> axis & 1) != 0;
    }

    internal static IEnumerable<FrameElement> Of(IEnumerable<Element> elements) =>
        elements.Select(element => new FrameElement(element));
}
