namespace Frames;

/// <summary>One side of a box.</summary>
internal readonly record struct Side(int Axis, bool Upper)
{
    /// <summary>The outward normal's component along the axis.</summary>
    public int Sign => Upper ? 1 : -1;

    /// <summary>Its place in <see cref="All"/>.</summary>
    public int Number => 2 * Axis + (Upper ? 1 : 0);

    public double Of(Box box) => Upper ? box[Axis].Upper : box[Axis].Lower;

    /// <summary>This side of a box, as a box that is flat across it.</summary>
    public Interval[] Flat(Box box)
    {
        Interval[] sides = [.. box.Sides];
        sides[Axis] = (Of(box), Of(box));
        return sides;
    }

    public static IEnumerable<Side> All(int dimension) =>
        Enumerable.Range(0, 2 * dimension).Select(i => new Side(i / 2, i % 2 == 1));
}
