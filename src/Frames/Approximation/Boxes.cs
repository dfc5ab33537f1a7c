namespace Frames.Approximation;

/// <summary>Geometry of boxes given by their sides, down to the limits of double precision. Sets of axes are bit masks.</summary>
internal static class Boxes
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 1.0 / (1L << 52);

    /// <summary>Derived: the margin of <see cref="Inside"/> stays short of the first Gauss point, at 1/146 of a side.</summary>
    private const double WidestMargin = 1.0 / 256;

    /// <summary>Derived: the length, in units of round-off, whose halves still have room for a margin of one unit.</summary>
    private const double ShortestToHalve = 2 / WidestMargin;

    public static bool Has(this int axes, int axis) => ((axes >> axis) & 1) != 0;

    public static double Middle(this Interval side) => side.Lower + side.Length / 2;

    /// <summary>The spacing of doubles in the interval, or up to twice that.</summary>
    public static double Resolution(this Interval side) => Epsilon * double.MaxNative(Math.Abs(side.Lower), Math.Abs(side.Upper));

    /// <summary>Whether the halves would still have room for distinct sample points.</summary>
    public static bool CanHalve(this Interval side) => side.Length >= ShortestToHalve * side.Resolution();

    /// <summary>The interval less a few units of round-off at each end, so that a jump on an end lies outside.</summary>
    public static Interval Inside(this Interval side)
    {
        double resolution = side.Resolution();
        double margin = double.ClampNative(WidestMargin * side.Length, resolution, 4 * resolution);
        return new Interval(Math.Min(side.Lower + margin, side.Middle()), Math.Max(side.Upper - margin, side.Middle()));
    }

    public static double Clamp(this Interval side, double x) => x < side.Lower ? side.Lower : x > side.Upper ? side.Upper : x;

    public static double Volume(this ReadOnlySpan<Interval> sides)
    {
        double volume = 1;
        foreach (Interval side in sides)
            volume *= side.Length;
        return volume;
    }

    public static Point Centre(this ReadOnlySpan<Interval> sides)
    {
        Point centre = default;
        for (int axis = 0; axis < sides.Length; axis++)
            centre[axis] = sides[axis].Middle();
        return centre;
    }

    /// <summary>Points that are spread evenly through a box, and avoid the simple fractions of its sides.</summary>
    public static IEnumerable<double[]> Spread(this Interval[] sides, int count) => Enumerable.Range(1, count)
        .Select(n => sides.Select((side, axis) => side.Lower + side.Length * (n * Math.Sqrt(2 * axis + 3) % 1)).ToArray());

    /// <summary>The greatest length along a set of axes.</summary>
    public static double Longest(this ReadOnlySpan<Interval> sides, int axes = ~0)
    {
        double longest = 0;
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (axes.Has(axis))
                longest = Math.Max(longest, sides[axis].Length);
        }

        return longest;
    }

    /// <summary>The first of a set of axes with the least length.</summary>
    public static int ShortestAxis(this ReadOnlySpan<Interval> sides, int axes)
    {
        int shortest = -1;
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (axes.Has(axis) && (shortest < 0 || sides[axis].Length < sides[shortest].Length))
                shortest = axis;
        }

        return shortest;
    }

    /// <summary>Whether the closed box holds the point.</summary>
    public static bool Holds(this ReadOnlySpan<Interval> sides, in Point point)
    {
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (point[axis] < sides[axis].Lower || point[axis] > sides[axis].Upper)
                return false;
        }

        return true;
    }

    /// <summary>
    /// The part that results from halving some axes and taking the upper half on those in <paramref name="upper"/>.
    /// </summary>
    public static Interval[] Part(this ReadOnlySpan<Interval> sides, int halved, int upper)
    {
        Interval[] part = sides.ToArray();
        for (int axis = 0; axis < part.Length; axis++)
        {
            if (halved.Has(axis))
                part[axis] = upper.Has(axis) ? (part[axis].Middle(), part[axis].Upper) : (part[axis].Lower, part[axis].Middle());
        }

        return part;
    }
}
