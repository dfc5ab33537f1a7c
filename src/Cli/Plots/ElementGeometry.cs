using Frames.Problems;

namespace Frames.Cli.Plots;

/// <summary>Where an element lies.</summary>
internal static class ElementGeometry
{
    public static double Centre(this FrameElement element, int axis) =>
        (element.Support[axis].Lower + element.Support[axis].Upper) / 2;

    public static bool LiesIn(this FrameElement element, Box box) => Enumerable.Range(0, box.Dimension)
        .All(axis => box[axis].Lower <= element.Support[axis].Lower && element.Support[axis].Upper <= box[axis].Upper);
}
