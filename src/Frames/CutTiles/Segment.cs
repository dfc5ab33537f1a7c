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

    /// <summary>The whole of an axis.</summary>
    /// <param name="lines">The places where the domain ends or data jump, in rising order, from end to end.</param>
    public Segment(double[] lines)
        : this(lines, parent: null, lines[0], lines[^1])
    {
    }

    private Segment(double[] lines, Segment? parent, double lower, double upper)
    {
        this.lines = lines;
        Parent = parent;
        Depth = parent is null ? 0 : parent.Depth + 1;
        Lower = lower;
        Upper = upper;
    }

    /// <summary>The side of every tile along an axis that the domain lacks.</summary>
    public static Segment Unit { get; } = new([0, 1]);

    public Segment? Parent { get; }

    public int Depth { get; }

    public double Lower { get; }

    public double Upper { get; }

    public double Width => Upper - Lower;

    public Interval Range => new(Lower, Upper);

    public bool CanBeCut => Width > Math.Max(FewestUnits * Range.Resolution(), Narrowest * (lines[^1] - lines[0]));

    /// <summary>Its lower and its upper part.</summary>
    public Segment[] Children => field ??= CutAt(Cut());

    public double End(bool upper) => upper ? Upper : Lower;

    public bool Surrounds(double x) => Lower < x && x < Upper;

    private Segment[] CutAt(double cut) => [new(lines, this, Lower, cut), new(lines, this, cut, Upper)];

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
