namespace Frames;

/// <summary>The weight in every integral: 1, or 2πx if a plane domain stands for the body it sweeps about the y axis.</summary>
internal readonly record struct Measure(bool IsRevolved)
{
    public double At(double x) => IsRevolved ? 2 * Math.PI * x : 1;

    /// <summary>The volume of a box; or its area, if it is flat along an axis.</summary>
    public double Of(ReadOnlySpan<Interval> sides)
    {
        double size = At(sides[0].Lower + sides[0].Length / 2);
        foreach (Interval side in sides)
            size *= side.Length > 0 ? side.Length : 1;
        return size;
    }

    /// <summary>Whether a side of a box lies on the axis of revolution, which is no boundary of the body.</summary>
    public bool IsAxis(Box box, Side side) => IsRevolved && side.Axis == 0 && side.Of(box) == 0;
}
