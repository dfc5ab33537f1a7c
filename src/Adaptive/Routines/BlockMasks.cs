namespace Frames.Adaptive;

/// <summary>Picks the entries of a block by where their elements lie.</summary>
internal static class BlockMasks
{
    public static Mask Within(Block block, Box box) => Product(box.Dimension, axis => block.Axes[axis].Within(box[axis]));

    /// <summary>Those that lie in a box, and do not touch a side of their own patch that lies only partly in it.</summary>
    public static Mask SmoothWithin(Block block, Box box) => Product(box.Dimension, axis =>
    {
        Box patch = block.Patch.Box;
        bool SticksOut(int b) => b != axis && (patch[b].Lower < box[b].Lower || patch[b].Upper > box[b].Upper);
        Interval own = patch[axis], side = box[axis];
        double cell = own.Length / block.Patch.Grids[axis].Level(block.Level).Cells;
        double margin = Enumerable.Range(0, box.Dimension).Any(SticksOut) ? cell / 4 : 0;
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
