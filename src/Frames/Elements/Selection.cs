namespace Frames;

/// <summary>Decides which products of a block's functions are elements of the frame.</summary>
internal static class Selection
{
    public static Mask Elements(ElementFamily family, Patch patch, PerAxis<AxisBlock> axes, bool matching)
    {
        int dimension = patch.Box.Dimension;
        Mask Product(Func<int, int> slots)
        {
            PerAxis<byte> sets = default;
            for (int axis = 0; axis < 3; axis++)
                sets[axis] = (byte)(axis < dimension ? slots(axis) : 1);
            return Mask.Product(sets);
        }

        Mask elements = Product(axis => axes[axis].Slots);
        if (!family.KeepsGenerators(axes[0].Layer))
            elements = elements.Without(Product(axis => axes[axis].Generators));
        if (family.Kind == FrameKind.PlainUnion)
            return elements;

        foreach (Patch other in patch.Neighbours)
        {
            int Kinked(int axis, Func<double, bool> at) =>
                (at(patch.Box[axis].Lower) ? axes[axis].KinkedAtLower : 0) | (at(patch.Box[axis].Upper) ? axes[axis].KinkedAtUpper : 0);

            // A kink along an inner side is one that the solution lacks, and that other elements would have to cancel.
            for (int normal = 0; normal < dimension; normal++)
            {
                Interval across = other.Box[normal];
                if (Kinked(normal, end => across.Lower < end && end < across.Upper) is int kinked and not 0)
                    elements = elements.Without(Product(axis => axis == normal ? kinked : axes[axis].Overlapping(other.Box[axis])));
            }

            // On matching grids, an earlier patch already has every function that lies inside it.
            if (matching && other.Id < patch.Id)
                elements = elements.Without(Product(axis => axes[axis].Within(other.Box[axis])));
        }

        return elements;
    }
}
