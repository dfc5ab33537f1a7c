namespace Frames;

/// <summary>Decides which products of a block's functions are elements of the frame.</summary>
internal static class Selection
{
    public static Mask Elements(ElementFamily family, Patch patch, PerAxis<AxisBlock> axes, bool matching)
    {
        if (patch.Original is Patch original)
        {
            return Elements(family, original, axes, matching)
                .Without(Product(axes, 0, static (block, _, _) => block.Slots & ~block.Early()));
        }

        Mask elements = Product(axes, 0, static (block, _, _) => block.Slots);
        if (!family.KeepsGenerators(axes[0].Level))
            elements = elements.Without(Product(axes, 0, static (block, _, _) => block.Generators));
        if (family.Kind == FrameKind.PlainUnion)
            return elements;

        foreach ((Patch Patch, Box Box) other in patch.Neighbours)
        {
            // On matching grids, an earlier patch already has every function that lies inside it.
            if (matching && other.Patch.Id < patch.Id)
                elements = elements.Without(Product(axes, other.Box, static (block, axis, box) => block.Within(box[axis])));

            // A kink along an inner side is one that the solution lacks, and that other elements would have to cancel.
            for (int normal = 0; normal < patch.Box.Dimension; normal++)
            {
                Interval own = patch.Box[normal], across = other.Box[normal];
                int kinked = (across.Surrounds(own.Lower) ? axes[normal].KinkedAtLower : 0)
                    | (across.Surrounds(own.Upper) ? axes[normal].KinkedAtUpper : 0);
                if (kinked != 0)
                {
                    elements = elements.Without(Product(axes, (other.Box, normal, kinked),
                        static (block, axis, side) => axis == side.normal ? side.kinked : block.Overlapping(side.Box[axis])));
                }
            }

            if (elements.IsEmpty)
                break;
        }

        return elements;
    }

    /// <summary>The products of the slots chosen along each axis. This runs for every block, so it takes no closure.</summary>
    private static Mask Product<TState>(PerAxis<AxisBlock> axes, TState state, Func<AxisBlock, int, TState, int> slots)
    {
        PerAxis<byte> sets = default;
        for (int axis = 0; axis < 3; axis++)
            sets[axis] = (byte)(axes[axis] is AxisBlock block ? slots(block, axis, state) : 1);
        return Mask.Product(sets);
    }
}
