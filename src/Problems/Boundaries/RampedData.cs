using Frames.Approximation;

namespace Frames.Problems;

/// <summary>Boundary data that are drawn to a middle value on the way to each of some points or lines, and so do not jump.</summary>
/// <param name="data">The data.</param>
/// <param name="ramps">The places, and the value at each.</param>
/// <param name="width">The distance at which a ramp ends.</param>
/// <param name="power">1 for a straight ramp, and 2 for one that ends without a kink.</param>
internal sealed class RampedData(Field data, (Interval[] Place, double Middle)[] ramps, double width, int power) : Field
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
                    values[i] += Math.Pow(share, power) * (middle - values[i]);
            }
        }
    }

    /// <summary>The ramps end on the sides of the pieces that are sampled, so they hide nothing that bounds could reveal.</summary>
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

    private double Hat(Interval side, double x) => Math.Max(0, 1 - Math.Abs(x - side.Clamp(x)) / width);
}
