namespace Frames;

/// <summary>An axis-parallel box in one to three dimensions.</summary>
public sealed class Box
{
    private readonly Interval[] sides;

    /// <summary>Makes the box with these ranges of x, then y, then z.</summary>
    /// <exception cref="ProblemException">A side is empty, inverted or not finite, or there are not one to three.</exception>
    public Box(params ReadOnlySpan<Interval> sides)
    {
        if (sides.Length is < 1 or > 3)
            throw new ProblemException($"a box needs one to three sides, not {sides.Length}");
        for (int axis = 0; axis < sides.Length; axis++)
        {
            Interval side = sides[axis];
            string? fault = !double.IsFinite(side.Length) ? "is not finite"
                : side.Length == 0 ? "is empty"
                : side.Length < 0 ? "is inverted: the lower end comes first"
                : null;
            if (fault is not null)
                throw new ProblemException($"the side {"xyz"[axis]} = {side} {fault}");
        }

        this.sides = sides.ToArray();
    }

    /// <summary>The number of axes.</summary>
    public int Dimension => sides.Length;

    internal ReadOnlySpan<Interval> Sides => sides;

    internal double Volume => sides.Aggregate(1.0, (volume, side) => volume * side.Length);

    internal double ShortestSide => sides.Min(side => side.Length);

    internal double LongestSide => sides.Max(side => side.Length);

    /// <summary>The range along an axis: 0 for x, 1 for y, 2 for z.</summary>
    public Interval this[int axis] => sides[axis];

    /// <inheritdoc/>
    public override string ToString() => string.Join(" × ", sides);

    /// <summary>The smallest box that holds some others.</summary>
    internal static Box Around(IEnumerable<Box> boxes)
    {
        Interval[] hull = [.. boxes.First().sides];
        foreach (Box box in boxes)
        {
            for (int axis = 0; axis < hull.Length; axis++)
                hull[axis] = hull[axis].Hull(box[axis]);
        }

        return new Box(hull);
    }

    /// <summary>The common part with a box that it overlaps.</summary>
    internal Box Intersect(ReadOnlySpan<Interval> other)
    {
        Span<Interval> common = [.. sides];
        for (int axis = 0; axis < common.Length; axis++)
            common[axis] = common[axis].Intersect(other[axis]);
        return new Box(common);
    }

    /// <summary>Whether the interiors meet.</summary>
    internal bool Overlaps(Box other) => Overlaps(other.sides);

    internal bool Overlaps(ReadOnlySpan<Interval> other)
    {
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (!sides[axis].Overlaps(other[axis]))
                return false;
        }

        return true;
    }

    internal bool Contains(Box other)
    {
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (!sides[axis].Contains(other[axis]))
                return false;
        }

        return true;
    }

    internal Box With(int axis, Interval side)
    {
        Interval[] changed = [.. sides];
        changed[axis] = side;
        return new Box(changed);
    }
}
