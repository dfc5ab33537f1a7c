using Frames.Approximation;

namespace Frames.Problems;

/// <summary>A point or a line at which the solution has infinite energy.</summary>
/// <param name="Kind">Why.</param>
/// <param name="Place">Where: a box that is flat along at least two axes.</param>
/// <param name="Strength">About the energy norm of its part of the solution, between distances ρ and 3ρ.</param>
/// <param name="Exponent">Rounding it off over a width ε changes that part, beyond ρ, by a share of (ε/ρ) to this power.</param>
internal sealed record SingularSpot(SingularityKind Kind, Interval[] Place, Func<double, double> Strength, double Exponent)
{
    /// <summary>Varying coefficients and terms of lower order keep any symmetry from cancelling more than this.</summary>
    private const double HighestExponent = 2;

    /// <summary>
    /// Under Laplace's equation a ramp's limit is set by the data's own slope, and a bump's by its square shape.
    /// </summary>
    private const double HighestForRamp = 3, HighestForBump = 4;

    /// <summary>Materials that differ by less than this share are one, and are sampled at this share of the clearance.</summary>
    private const double SameMaterial = 1e-4, Near = 1e-7;

    /// <summary>For a jump, the value that the data are drawn to.</summary>
    public double Middle { get; init; }

    /// <summary>How many times stronger the change is. The softest material bears a jump, but a ramp disturbs them all.</summary>
    public double Disturbance { get; init; } = 1;

    /// <summary>
    /// Between two Dirichlet faces at an angle ω a disturbance dies away with the power π/ω. That mode is symmetric, and in a
    /// uniform material the ramp is not, so the next counts. A plate's powers are at least 2, 1 and ½.
    /// </summary>
    public static SingularSpot OfJump(DataJump jump, Interval[] place, Domain domain, WeakForm form, double clearance)
    {
        double[] materials = [.. Orthants(place, domain, form, clearance).Select(orthant => orthant.Material)];
        int quadrants = jump.Junction.Quadrants;
        bool isUniform = materials.Max() <= (1 + SameMaterial) * materials.Min();
        double exponent = quadrants > 2 && !(isUniform && form.Order == 1) ? AtCrossing(materials) : 2.0 / quadrants;
        if (isUniform && jump.IsUniform && form.Ellipticity.Anisotropy == 1)
            exponent *= 2;
        double strength = Math.Abs(jump.Height) * Math.Sqrt(materials.Min() * form.Measure.Of(place));
        double highest = IsLaplace(place, domain, form, clearance) ? HighestForRamp : HighestExponent;
        return new SingularSpot(SingularityKind.Jump, place, _ => strength, Math.Min(exponent, highest))
        {
            Middle = jump.Middle,
            Disturbance = Math.Sqrt(materials.Max() / materials.Min()),
        };
    }

    /// <summary>
    /// A load that is spread over a bump in proportion to the diffusion has no dipole, be it on an interface or an
    /// insulated wall.
    /// </summary>
    /// <param name="load">The load.</param>
    /// <param name="domain">The domain.</param>
    /// <param name="form">The equation.</param>
    /// <param name="clearance">The distance to other features.</param>
    /// <param name="isOnOpenWall">Whether it lies on a boundary that lets a flux through, or on a periodic seam.</param>
    public static SingularSpot OfLoad(PointLoad load, Domain domain, WeakForm form, double clearance, bool isOnOpenWall)
    {
        Interval[] place = [.. load.At.Select(x => new Interval(x, x))];
        Dictionary<int, double> materials = Orthants(place, domain, form, clearance).ToDictionary();
        int[] axes = [.. Enumerable.Range(0, place.Length)];
        int walls = axes.Count(axis => materials.Keys.Select(sides => sides.Has(axis)).Distinct().Count() == 1);
        int interfaces = axes.Count(axis => materials.Any(orthant =>
            materials.GetValueOrDefault(orthant.Key ^ 1 << axis) > (1 + SameMaterial) * orthant.Value));
        bool isConvex = materials.Count == 1 << (place.Length - walls);
        bool hasDipole = isOnOpenWall
            || (form.Ellipticity.Anisotropy > 1 && (interfaces > 0 || (walls > 0 && form.HasMixedTerms)));
        double exponent = !isConvex || interfaces > 1 ? AtCrossing([.. materials.Values])
            : hasDipole ? 1
            : IsLaplace(place, domain, form, clearance) ? HighestForBump
            : HighestExponent;

        // At a distance r, the energy of a source Q is Q²/(a · area) for each length.
        double Area(double r) => form.Measure.At(load.At[0] + r) * 2 * Math.PI * (place.Length == 3 ? 2 * r * r : r);
        double conductivity = materials.Values.Sum() / (1 << place.Length);
        return new(SingularityKind.PointLoad, place, r => Math.Abs(load.Value) * Math.Sqrt(r / Area(r) / conductivity), exponent);
    }

    /// <summary>The diffusion in each orthant around a place that lies in the domain, by its upper sides, a bit each.</summary>
    public static IEnumerable<(int Sides, double Material)> Orthants(
        Interval[] place, Domain domain, WeakForm form, double clearance)
    {
        for (int sides = 0; sides < 1 << place.Length; sides++)
        {
            double[] point = [.. place.Select((side, axis) => side.Middle() + (sides.Has(axis) ? Near : -Near) * clearance)];
            if (domain.Contains(point))
                yield return (sides, form.Ellipticity.Least.Field.ValueAt(point));
        }
    }

    /// <summary>The box of the points within a distance of it along every axis.</summary>
    public Box Around(double distance) =>
        new([.. Place.Select(side => new Interval(side.Lower - distance, side.Upper + distance))]);

    /// <summary>Whether the equation is Laplace's in each orthant around a place.</summary>
    private static bool IsLaplace(Interval[] place, Domain domain, WeakForm form, double clearance) =>
        form is { Order: 1, Ellipticity.Anisotropy: 1, Measure.IsRevolved: false } && !form.HasLowerOrderTerms
        && Orthants(place, domain, form, clearance).SequenceEqual(Orthants(place, domain, form, clearance / Near / 3));

    /// <summary>
    /// The power at the tip of a slit, or that at the centre of a chequerboard of these materials if it is lower.
    /// </summary>
    private static double AtCrossing(double[] materials) =>
        Math.Min(0.5, 4 / Math.PI * Math.Atan(Math.Sqrt(materials.Min() / materials.Max())));
}
