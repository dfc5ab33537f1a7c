using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// Boundary data that are drawn to a middle value on the way to each of some points or lines, and so do not jump.
/// </summary>
/// <param name="data">The data.</param>
/// <param name="ramps">The places, and the value at each.</param>
/// <param name="width">The distance at which a ramp ends.</param>
/// <param name="formOrder">That of the equation's energy.</param>
internal sealed class RampedData(Field data, (Interval[] Place, double Middle)[] ramps, double width, int formOrder) : Field
{
    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        data.Evaluate(x, y, z, values);
        foreach ((Interval[] place, double middle) in ramps)
        {
            for (int i = 0; i < values.Length; i++)
            {
                double share = Hat(place[0], x[i]) * Hat(place[1], y[i]) * (place.Length == 3 ? Hat(place[2], z[i]) : 1);
                if (share > 0)
                    values[i] += share * (middle - values[i]);
            }
        }
    }

    /// <summary>
    /// The ramps end on the sides of the pieces that are sampled, so they hide nothing that bounds could reveal.
    /// </summary>
    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        foreach ((Interval[] place, _) in ramps)
        {
            bool isReached = true;
            for (int axis = 0; axis < box.Length; axis++)
                isReached &= place[axis].Intersect(box[axis]).Length > -width;
            if (isReached)
                return null;
        }

        return data.Enclose(box);
    }

    internal override string? WhyUndefined(ReadOnlySpan<double> point) => data.WhyUndefined(point);

    /// <summary>
    /// The share of the middle value. It ends without a kink or a jump in curvature, which would each be a weak singularity. Two
    /// ramps of u join smoothly if they are odd, and those of a plate's gradient if they start flat.
    /// </summary>
    private double Hat(Interval side, double x)
    {
        double t = Math.Abs(x - side.Clamp(x)) / width;
        return t >= 1 ? 0 : Math.Pow(1 - t, 3) * (formOrder == 1 ? 1 + t * (9 + 3 * t) / 8 : 1 + t * (3 + 6 * t));
    }
}
