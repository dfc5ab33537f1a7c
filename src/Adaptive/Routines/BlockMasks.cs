namespace Frames.Adaptive;

/// <summary>Picks the entries of a block by where their elements lie.</summary>
internal static class BlockMasks
{
    public static Mask Within(Block block, Box box) => Product(box.Dimension, axis => block.Axes[axis].Within(box[axis]));

    /// <summary>Those whose support's interior meets a box, which may be flat or a point.</summary>
    public static Mask Meeting(Block block, Interval[] sides) => Product(sides.Length, axis => block.Axes[axis].Overlapping(sides[axis]));

    private static Mask Product(int dimension, Func<int, byte> slots)
    {
        PerAxis<byte> sets = default;
        for (int axis = 0; axis < 3; axis++)
            sets[axis] = axis < dimension ? slots(axis) : (byte)1;
        return Mask.Product(sets);
    }
}
