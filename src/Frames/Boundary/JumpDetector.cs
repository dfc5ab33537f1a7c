namespace Frames;

/// <summary>Compares the limits of the essential data from the two sides of a junction.</summary>
/// <param name="dataOn">u on a face, and ∂u/∂n where that is given.</param>
/// <param name="values">The range of u on all faces.</param>
/// <param name="slopes">The typical size of a plate's gradient, or zero for a second-order equation.</param>
internal sealed class JumpDetector(Func<Face, Field[]> dataOn, Interval values, double slopes)
{
    /// <summary>The shares of their typical size by which values, and slopes, must differ to count as a jump.</summary>
    private const double ValueJump = 1e-6, SlopeJump = 1e-3;

    /// <summary>A limit is sampled at these two distances from a rim, as shares of the root.</summary>
    private const double Nearest = 1e-14, Nearby = 1e-12;

    /// <summary>The two steps of a difference quotient, likewise.</summary>
    private const double FineStep = 1e-8, CoarseStep = 1e-6;

    /// <summary>Two such samples tell a limit if they agree to this share of the typical size.</summary>
    private const double SettledValue = 1e-8, SettledSlope = 1e-4;

    /// <summary>The least relative step that surely changes a coordinate, and the relative round-off in data.</summary>
    private const double CoordinateRoundOff = 1e-15, ValueRoundOff = 1e-13;

    /// <summary>Where a line is sampled.</summary>
    private static readonly double[] Fractions = [1e-3, 0.17, 0.31, 0.5, 0.77, 0.999];

    private readonly double noise = ValueRoundOff * Math.Max(Math.Abs(values.Lower), Math.Abs(values.Upper));

    public DataJump? At(Junction junction)
    {
        (Rim own, Rim other, _) = junction;
        double[] fractions = own.Root.Box.Dimension == 3 ? Fractions : [0];
        double[] here = Array.ConvertAll(fractions, t => Limit(own, 0, t));
        double[] there = Array.ConvertAll(fractions, t => Limit(other, 0, t));
        double least = ValueJump * values.Length + noise;
        double height = Largest(here.Zip(there, (a, b) => a - b));
        double middle = here.Concat(there).Where(double.IsFinite).DefaultIfEmpty().Average();
        if (Math.Abs(height) > least)
            return new DataJump(junction, 0, height, middle, here.Max() - here.Min() + there.Max() - there.Min() <= least);
        if (slopes == 0)
            return null;

        double kink = Largest(
            from t in fractions
            from axis in new[] { own.Face.Side.Axis, own.End.Axis }
            select Slope(own, axis, t) - Slope(other, axis, t));
        return Math.Abs(kink) > SlopeJump * slopes ? new DataJump(junction, 1, kink, middle, IsUniform: false) : null;
    }

    private static double Largest(IEnumerable<double> differences) =>
        differences.Where(double.IsFinite).DefaultIfEmpty().MaxBy(Math.Abs);

    /// <summary>The point of a face at a share of its root's size from a rim, and at a fraction along that.</summary>
    private static double[] Near(Rim rim, double share, double fraction)
    {
        double[] point = Array.ConvertAll(rim.Place, side => side.Lower + fraction * side.Length);
        ref double x = ref point[rim.End.Axis];
        x -= rim.End.Sign * Math.Max(share * rim.Root.Box[rim.End.Axis].Length, CoordinateRoundOff * Math.Abs(x));
        return point;
    }

    /// <summary>The data's limit at a rim, or NaN if they are not given or approach it too slowly to tell.</summary>
    private double Limit(Rim rim, int derivative, double fraction)
    {
        if (dataOn(rim.Face).ElementAtOrDefault(derivative) is not Field data)
            return double.NaN;
        double nearest = data.ValueAt(Near(rim, Nearest, fraction)), nearby = data.ValueAt(Near(rim, Nearby, fraction));
        double allowed = derivative == 0 ? SettledValue * values.Length + noise : SettledValue * slopes;
        return Math.Abs(nearest - nearby) <= allowed ? nearest : double.NaN;
    }

    /// <summary>
    /// Likewise a plate's derivative along an axis: the slope across the face, and along it a difference quotient.
    /// </summary>
    private double Slope(Rim rim, int axis, double fraction)
    {
        if (axis == rim.Face.Side.Axis)
            return rim.Face.Side.Sign * Limit(rim, 1, fraction);
        Field data = dataOn(rim.Face)[0];
        double Quotient(double share)
        {
            double[] from = Near(rim, Nearest, fraction), to = Near(rim, share, fraction);
            return (data.ValueAt(to) - data.ValueAt(from)) / (to[axis] - from[axis]);
        }

        double fine = Quotient(FineStep), coarse = Quotient(CoarseStep);
        return Math.Abs(fine - coarse) <= SettledSlope * slopes ? fine : double.NaN;
    }
}
