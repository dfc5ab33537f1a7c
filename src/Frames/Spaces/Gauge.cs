namespace Frames;

/// <summary>
/// What a relative tolerance is measured against. The unknown is u less a reference value, and its size is the least norm of
/// u − t for a constant t in the range of the data; but never more than the norm of u.
/// </summary>
/// <param name="Reference">The constant that has been taken off u.</param>
/// <param name="Range">That of the values which the boundary gives u, or draws it to.</param>
internal sealed record Gauge(double Reference, Interval Range)
{
    /// <summary>A square below this share of its terms is their round-off.</summary>
    private const double RoundOff = 1e-14;

    public static Gauge Plain { get; } = new(0, (0, 0));

    /// <summary>The surroundings of singularities of infinite energy. They do not count in the size.</summary>
    public Box[] Excluded { get; init; } = [];

    /// <summary>The error outside those that comes from rounding the singularities off.</summary>
    public double RoundingError { get; init; }

    /// <summary>
    /// False if the problem as it was stated has Dirichlet data that the shift has taken away, or infinite energy.
    /// </summary>
    public bool HasEnergy { get; init; } = true;

    /// <summary>Whether any constant but zero comes into question.</summary>
    public bool Shifts => Reference != 0 || Range != (0, 0);

    /// <summary>The size of the unknown w, from the norm's products (w, w), (w, 1) and (1, 1).</summary>
    public double Size(double square, double moment, double mass)
    {
        double Less(double t) => square - 2 * t * moment + t * t * mass;
        double best = mass > 0 ? Math.Clamp(moment / mass, Range.Lower - Reference, Range.Upper - Reference) : 0;
        double least = Math.Min(Less(best), Less(-Reference));
        return least > RoundOff * square ? Math.Sqrt(least) : 0;
    }

    /// <summary>2f(u) − a(u, u) less the same for w, from w's load on the constant 1 and a(1, 1).</summary>
    public double EnergyOffset(double load, double mass) => Reference * (2 * load + Reference * mass);
}
