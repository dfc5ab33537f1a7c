namespace Frames.Problems;

/// <summary>An active element of the frame: a product of one generator or wavelet for each axis, on one patch.</summary>
public sealed class FrameElement
{
    private readonly int waveletAxes;

    private FrameElement(Block block, int entry, int level, double coefficient)
    {
        var sides = new Interval[block.Patch.Box.Dimension];
        for (int axis = 0; axis < sides.Length; axis++)
        {
            int slot = Block.Slot(entry, axis);
            sides[axis] = block.Axes[axis].Support(slot);
            waveletAxes |= (~block.Axes[axis].Generators >> slot & 1) << axis;

            // On the deepest levels both ends can round to the same double, and a box may not be empty.
            if (sides[axis].Length <= 0)
                sides[axis] = new Interval(Math.BitDecrement(sides[axis].Lower), Math.BitIncrement(sides[axis].Lower));
        }

        (Patch, Level, Support, Coefficient) = ((block.Patch.Original ?? block.Patch).Id, level, new Box(sides), coefficient);
    }

    /// <summary>
    /// The position of its patch in <see cref="Domain.Patches"/>; a greater number if it spans a corner where u is not zero.
    /// </summary>
    public int Patch { get; }

    /// <summary>Its level; level j has about 2^j cells across the widest patch.</summary>
    public int Level { get; }

    /// <summary>The box outside which it vanishes.</summary>
    public Box Support { get; }

    /// <summary>Its weight in the solution, with the element at unit energy. Other weights can give the same function.</summary>
    public double Coefficient { get; }

    /// <summary>Whether its factor along an axis is a wavelet, and not a generator.</summary>
    /// <param name="axis">0 for x, 1 for y, 2 for z.</param>
    public bool IsWavelet(int axis)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(axis);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(axis, Support.Dimension);
        return (waveletAxes >> axis & 1) != 0;
    }

    internal static IEnumerable<FrameElement> Of(FrameVector vector)
    {
        IndexSet set = vector.Set;
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            foreach (int entry in set.Masks[i].Entries)
                yield return new FrameElement(set.Blocks[i], entry, set.Frame.Level(set.Blocks[i].Layer), vector[i][entry]);
        }
    }
}
