using System.Numerics;
using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>
/// The model |f| ≈ Amplitude · (r/Radius)^−Exponent, with r the distance measured along <paramref name="Axes"/>.
/// It accounts for the core: the part of a cell that is closer to the singularity than the samples are.
/// </summary>
internal readonly record struct Singularity(int Axes, double Radius, double Exponent, double Amplitude)
{
    /// <summary>Heuristic: the radius of the core, as a share of the cell. The widest gap between samples is 0.108.</summary>
    private const double Core = 0.125;

    /// <summary>Heuristic: the uncertainty of the fitted exponent.</summary>
    private const double Margin = 0.01;

    /// <summary>
    /// Stands in for a power of r that is not positive, so that a divergent integral comes out huge but finite.
    /// </summary>
    private const double Divergence = 1e-20;

    /// <summary>Heuristic: the radii of the three rings of the fit, in cells, are 8, 128 and 2048.</summary>
    private const double FirstRing = 8, RingRatio = 16, LastRing = FirstRing * RingRatio * RingRatio;

    /// <summary>Heuristic: a side more than this many times as long as the roughest one is not singular.</summary>
    private const double MostAspect = 64;

    /// <summary>Heuristic: the factor by which |f| must fall from the peak to the middle ring along a singular axis.</summary>
    private const double LeastFall = 1.25;

    /// <summary>Heuristic: the least exponent that counts as a singularity.</summary>
    private const double LeastExponent = 0.05;

    /// <summary>The directions from the centre of a 3 × 3 × 3 block to the rest of it.</summary>
    private const int Directions = 26;

    /// <summary>Whether |f| has a finite integral.</summary>
    public bool IsIntegrable => Exponent + Margin < Codimension;

    private int Codimension => BitOperations.PopCount((uint)Axes);

    /// <summary>
    /// Fits the model on rings around the largest sample of a small rough cell; null if f does not grow like a power.
    /// </summary>
    public static Singularity? Fit(Sampler sampler, CellEstimate leaf, Sample peak)
    {
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        Point roughness = leaf.Roughness;
        int roughest = ((Span<double>)roughness).IndexOf(TensorPrimitives.Max<double>(roughness));
        double length = sides[roughest].Length;
        double height = Math.Abs(peak.Value);

        // The singular axes are those along which f falls. Along the others the singularity is a line or a sheet.
        double middleRing = FirstRing * RingRatio * length;
        int axes = 0;
        for (int i = 0; i < sides.Length; i++)
        {
            int axis = (roughest + i) % sides.Length;
            bool hasRoom = sides[axis].Length <= Math.Min(MostAspect * length, leaf.Piece[axis].Length / (2 * LastRing));
            if (hasRoom && LeastFall * LargestOnRing(sampler, leaf.Piece, peak.At, 1 << axis, middleRing) < height)
                axes |= 1 << axis;
            else if (axis == roughest)
                return null;
        }

        double radius = sides.Longest(axes);
        double near = LargestOnRing(sampler, leaf.Piece, peak.At, axes, FirstRing * radius);
        double middle = LargestOnRing(sampler, leaf.Piece, peak.At, axes, FirstRing * RingRatio * radius);
        double far = LargestOnRing(sampler, leaf.Piece, peak.At, axes, LastRing * radius);

        // A jump or a bump falls between one pair of rings only.
        double exponent = Math.Log(Math.Min(near / middle, middle / far), RingRatio);
        double amplitude = near * Math.Pow(FirstRing, exponent);

        // Some sample lies within half a radius of the singularity, so the peak must reach the model's value there.
        bool isPowerLaw = exponent > LeastExponent && height >= amplitude * Math.Pow(2, exponent);
        return isPowerLaw ? new Singularity(axes, radius, exponent, amplitude) : null;
    }

    /// <summary>The integral of |f| over the core.</summary>
    public double Mass(ReadOnlySpan<Interval> sides) => Amplitude * CoreIntegral(sides, Exponent + Margin);

    /// <summary>
    /// The H^-t norm of f on the core, apart from its mass: the L2 norm of (2r)^t f, by Hardy's inequality.
    /// A flux or a reaction need not lie in L2, as r^−½ on a side does not. It is then measured in H^-½.
    /// </summary>
    public double Norm(ReadOnlySpan<Interval> sides, DualNorm norm)
    {
        double order = norm.Order == 0 && 2 * (Exponent + Margin) >= Codimension ? 0.5 : norm.Order;
        return Amplitude * norm.Power(2 * Radius) * Math.Sqrt(CoreIntegral(sides, 2 * (Exponent + Margin - order)));
    }

    private static double LargestOnRing(Sampler sampler, Box piece, in Point centre, int axes, double radius)
    {
        Span<Point> ring = stackalloc Point[Directions];
        int count = 0;
        for (int direction = 1; direction <= Directions; direction++)
        {
            // The ternary digits 0, 1 and 2 of a direction stand for steps of 0, 1 and −1.
            ReadOnlySpan<int> steps = [(direction + 1) % 3 - 1, (direction / 3 + 1) % 3 - 1, (direction / 9 + 1) % 3 - 1];
            double length = radius / Math.Sqrt(steps[0] * steps[0] + steps[1] * steps[1] + steps[2] * steps[2]);
            Point point = centre;
            bool wanted = true;
            for (int axis = 0; axis < 3 && wanted; axis++)
            {
                point[axis] += steps[axis] * length;
                wanted = steps[axis] == 0 || (axes.Has(axis) && piece[axis].Surrounds(point[axis]));
            }

            if (wanted)
                ring[count++] = point;
        }

        return count == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude<double>(sampler.Evaluate(ring[..count], piece)));
    }

    /// <summary>The integral of (r/Radius)^−exponent over the core, times the cell's extent along the other axes.</summary>
    private double CoreIntegral(ReadOnlySpan<Interval> sides, double exponent)
    {
        // The area of the unit sphere in the singular axes.
        double measure = Codimension switch { 1 => 2, 2 => 2 * Math.PI, _ => 4 * Math.PI };
        for (int axis = 0; axis < sides.Length; axis++)
            measure *= Axes.Has(axis) ? Radius : sides[axis].Length;
        double power = Math.Max(Codimension - exponent, Divergence);
        return measure * Math.Pow(Core, power) / power;
    }
}
