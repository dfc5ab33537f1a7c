using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// On the boundary, 1 where that lies on a region's outline and 0 elsewhere. The wall of a void within a region is the void's.
/// </summary>
/// <param name="own">The region's boxes.</param>
/// <param name="voids">Those of the other voids.</param>
internal sealed class RegionOutline(Interval[][] own, Interval[][] voids) : Field
{
    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Point point = default;
            (point[0], point[1], point[2]) = (x[i], y[i], z[i]);
            values[i] = Holds(point) ? 1 : 0;
        }
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        List<AxisPlane> planes = [];
        AddSwitches(box, planes);
        double value = Holds(box.Centre()) ? 1 : 0;
        return planes.Count == 0 ? new Interval(value, value) : new Interval(0, 1);
    }

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes)
    {
        foreach (Interval[] shape in own.Concat(voids))
        {
            for (int axis = 0; axis < shape.Length && Touch(shape, box); axis++)
            {
                foreach (double end in (ReadOnlySpan<double>)[shape[axis].Lower, shape[axis].Upper])
                {
                    if (box[axis].Surrounds(end))
                        planes.Add(new AxisPlane(axis, end));
                }
            }
        }
    }

    private static bool Touch(Interval[] shape, ReadOnlySpan<Interval> box)
    {
        for (int axis = 0; axis < shape.Length; axis++)
        {
            if (shape[axis].Intersect(box[axis]).Length < 0)
                return false;
        }

        return true;
    }

    private bool Holds(Point point)
    {
        bool IsIn(Interval[] shape) => shape.Holds(point);
        bool IsOn(Interval[] shape) => IsIn(shape) && shape.Where((side, axis) => !side.Surrounds(point[axis])).Any();
        return Array.Exists(own, IsIn) && (Array.Exists(own, IsOn) || !Array.Exists(voids, IsIn));
    }
}
