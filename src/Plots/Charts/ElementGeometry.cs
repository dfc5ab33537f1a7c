using Frames.Problems;

namespace Frames.Plots;

/// <summary>Where an element lies.</summary>
internal static class ElementGeometry
{
    public static double Centre(this FrameElement element, int axis) =>
        (element.Support[axis].Lower + element.Support[axis].Upper) / 2;

    /// <summary>Whether the support lies in a box and touches none of its sides.</summary>
    public static bool LiesInside(this FrameElement element, Box box) => Enumerable.Range(0, box.Dimension)
        .All(axis => box[axis].Lower < element.Support[axis].Lower && element.Support[axis].Upper < box[axis].Upper);
}
