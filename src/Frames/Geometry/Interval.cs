using System.Globalization;

namespace Frames;

/// <summary>The real numbers from <paramref name="Lower"/> to <paramref name="Upper"/>.</summary>
/// <param name="Lower">The left end.</param>
/// <param name="Upper">The right end.</param>
public readonly record struct Interval(double Lower, double Upper)
{
    /// <summary>The distance between the ends.</summary>
    public double Length => Upper - Lower;

    /// <summary>With one more double at each end, so that it overlaps what it touches.</summary>
    internal Interval Widened => new(Math.BitDecrement(Lower), Math.BitIncrement(Upper));

    /// <summary>Lets a pair such as <c>(-1, 0)</c> stand for an interval.</summary>
    public static implicit operator Interval((double Lower, double Upper) ends) => new(ends.Lower, ends.Upper);

    /// <inheritdoc/>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"[{Lower}, {Upper}]");

    internal bool Overlaps(Interval other) => Lower < other.Upper && other.Lower < Upper;

    internal bool Contains(Interval other) => Lower <= other.Lower && other.Upper <= Upper;

    internal bool Surrounds(double x) => Lower < x && x < Upper;

    internal Interval Intersect(Interval other) => new(Math.Max(Lower, other.Lower), Math.Min(Upper, other.Upper));

    internal Interval Hull(Interval other) => new(Math.Min(Lower, other.Lower), Math.Max(Upper, other.Upper));
}
