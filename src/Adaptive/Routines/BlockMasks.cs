namespace Frames.Adaptive;

/// <summary>Picks the entries of a block by where their elements lie.</summary>
internal static class BlockMasks
{
    /// <summary>Those that lie in a box, and do not touch a side of their own patch that passes through it.</summary>
    public static Mask SmoothWithin(Block block, Box box) => Product(box.Dimension, axis =>
    {
        (Interval own, Interval side) = (block.Patch.Box[axis], box[axis]);
        double margin = own.Length / block.Patch.Grids[axis].Layer(block.Layer).Cells / 4;
        return block.Axes[axis].Within(new Interval(
            own.Lower > side.Lower ? own.Lower + margin : side.Lower, own.Upper < side.Upper ? own.Upper - margin : side.Upper));
    });

    /// <summary>Those whose support's interior meets a box, which may be flat or a point.</summary>
    public static Mask Meeting(Block block, Interval[] sides) =>
        Product(sides.Length, axis => block.Axes[axis].Overlapping(sides[axis]));

    private static Mask Product(int dimension, Func<int, byte> slots)
    {
        PerAxis<byte> sets = default;
        for (int axis = 0; axis < 3; axis++)
            sets[axis] = axis < dimension ? slots(axis) : (byte)1;
        return Mask.Product(sets);
    }
}
