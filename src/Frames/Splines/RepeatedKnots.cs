namespace Frames;

/// <summary>
/// Collects the planes on which a problem's splines need repeated knots. Where data jump, the solution is less smooth. And
/// where the Dirichlet boundary turns inwards or ends, smooth splines would have dependent traces, which fitting the data
/// could not tell apart.
/// </summary>
internal static class RepeatedKnots
{
    /// <param name="domain">The domain.</param>
    /// <param name="jumps">For each of the data, where it jumps.</param>
    /// <param name="hasConditions">Whether there are boundary conditions other than u = 0.</param>
    public static AxisPlane[] Of(Domain domain, IEnumerable<Facet[]> jumps, bool hasConditions) =>
    [
        .. jumps
            .SelectMany(facets => facets.Select(facet => facet.Plane).Distinct().GroupBy(plane => plane.Axis))
            .Where(lines => lines.Count() <= MostLines(domain.Dimension))
            .SelectMany(lines => lines)
            .Concat(hasConditions ? ThroughCorners(domain) : [])
            .Distinct(),
    ];

    /// <summary>Beyond so many lines along an axis, a grid through all of them would cost more than it saves.</summary>
    private static int MostLines(int dimension) => dimension == 1 ? 2000 : 100;

    private static IEnumerable<AxisPlane> ThroughCorners(Domain domain) =>
        from side in Side.All(domain.Dimension)
        from patch in domain.Patches
        where domain.Patches.Any(other => other[side.Axis].Surrounds(side.Of(patch))
            || (side with { Upper = !side.Upper }).Of(other) == side.Of(patch))
        select new AxisPlane(side.Axis, side.Of(patch));
}
