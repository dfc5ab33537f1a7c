using Frames.Approximation;

namespace Frames;

/// <summary>
/// An interval in the one binary tree of an axis. All tiles take their sides from that tree, so two sides are nested or
/// disjoint, and polynomials on a side are polynomials on every side within it.
/// </summary>
internal sealed class Segment
{
    /// <summary>Solutions are singular on lines, and geometric grading towards them is best with about this ratio.</summary>
    public const double Grading = 0.2;

    /// <summary>The narrowest segment that is still cut, in units of round-off, and relative to the whole axis.</summary>
    private const double FewestUnits = 16, Narrowest = 1e-40;

    private readonly double[] lines;
    private readonly bool isPeriodic;

    /// <summary>The whole of an axis.</summary>
    /// <param name="lines">The places where the domain ends or data jump, in rising order, from end to end.</param>
    /// <param name="isPeriodic">Whether its ends are joined.</param>
    public Segment(double[] lines, bool isPeriodic = false)
        : this(lines, isPeriodic, parent: null, lines[0], lines[^1])
    {
    }

    private Segment(double[] lines, bool isPeriodic, Segment? parent, double lower, double upper)
    {
        this.lines = lines;
        this.isPeriodic = isPeriodic;
        Parent = parent;
        Depth = parent is null ? 0 : parent.Depth + 1;
        Lower = lower;
        Upper = upper;
        UpperPoint = isPeriodic && upper == lines[^1] ? lines[0] : upper;
        IsBeforeSeam = isPeriodic && parent is not null && (Depth == 1 ? upper == lines[^1] : parent.IsBeforeSeam);
    }

    /// <summary>The side of every tile along an axis that the domain lacks.</summary>
    public static Segment Unit { get; } = new([0, 1]);

    public Segment? Parent { get; }

    public int Depth { get; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>Its upper end as a point of the axis. A seam is one point, and has the coordinate of the axis's start.</summary>
    public double UpperPoint { get; }

    /// <summary>Whether it lies in the upper child of a periodic axis, which is below the seam as the lower is above.</summary>
    public bool IsBeforeSeam { get; }

    public double Width => Upper - Lower;

    public Interval Range => new(Lower, Upper);

    public bool CanBeCut => Width > Math.Max(FewestUnits * Range.Resolution(), Narrowest * (lines[^1] - lines[0]));

    /// <summary>Its lower and its upper part.</summary>
    public Segment[] Children => field ??= CutAt(Cut());

    public double End(bool upper) => upper ? Upper : Lower;

    /// <summary>An end as a point of the axis; see <see cref="UpperPoint"/>.</summary>
    public double Point(bool upper) => upper ? UpperPoint : Lower;

    public bool Surrounds(double x) => Lower < x && x < Upper;

    public bool IsSeam(double point) => isPeriodic && point == lines[0];

    /// <summary>The last coordinate before a point of the axis.</summary>
    public double Before(double point) => Math.BitDecrement(IsSeam(point) ? lines[^1] : point);

    private Segment[] CutAt(double cut) => [new(lines, isPeriodic, this, Lower, cut), new(lines, isPeriodic, this, cut, Upper)];

    /// <summary>At the line nearest to the middle; without one, near the end that is a line; or else in the middle.</summary>
    private double Cut()
    {
        double middle = Range.Middle();
        int found = Array.BinarySearch(lines, middle), next = found < 0 ? ~found : found;
        double below = lines[next - 1], above = lines[next];
        if (Surrounds(below) || Surrounds(above))
            return !Surrounds(above) || (Surrounds(below) && middle - below <= above - middle) ? below : above;
        return (below == Lower, above == Upper) switch
        {
            (true, false) => Lower + Grading * Width,
            (false, true) => Upper - Grading * Width,
            _ => middle,
        };
    }
}
