namespace Frames;

/// <summary>Lays the tiles that a family of splines needs for a form on a domain.</summary>
internal static class SplineGrid
{
    /// <summary>The narrowest tile, relative to the others, in which round-off leaves an energy of order 1 or 2 intact.</summary>
    private const double NarrowestForMembrane = 1e-10, NarrowestForPlate = 1e-4;

    /// <summary>A plate that cannot do without one grid bears narrower ones, at the price of errors below a millionth.</summary>
    private const double NarrowestIfNeeded = 1e-5;

    /// <param name="domain">The patches.</param>
    /// <param name="family">The functions along each axis.</param>
    /// <param name="form">The equation.</param>
    /// <param name="hasConditions">Whether there are boundary conditions other than u = 0.</param>
    /// <param name="knots">Where knots should be repeated.</param>
    /// <param name="threads">The most threads for work on the tiles.</param>
    /// <param name="match">Whether to give the patches matching grids where the geometry allows.</param>
    /// <exception cref="ProblemException">The problem needs matching grids, and there are none.</exception>
    public static Tiling Plan(
        Domain domain, ElementFamily family, WeakForm form, bool hasConditions, AxisPlane[] knots, int threads, bool match = true)
    {
        var planner = new GridPlanner(domain.Patches, family.RootsAcross(domain.Dimension), family.CellsPerTile)
        {
            RepeatedKnots = family.Need == GridNeed.Nested ? knots : [],
            Seams = domain.Seams,
            Multiplicity = family.Order - form.Order,
            NeedsOneGrid = hasConditions || !form.IsHomogeneous,
            WithHulls = hasConditions,
        };
        double narrowest = form.Order == 1 ? NarrowestForMembrane : planner.NeedsOneGrid ? NarrowestIfNeeded : NarrowestForPlate;
        (Patch[] patches, bool matching) = planner.Plan(family.Need, narrowest, match);
        var reference = new ReferenceTile(family.Order, family.CellsPerTile, form.Order);
        var tiling = new Tiling(patches, matching, reference, new Workers(threads))
        {
            RepeatedKnots = [.. planner.RepeatedKnots],
            Seams = domain.Seams,
            LevelLag = family.HasWavelets(level: 1) ? 1 : 0,
            Need = family.Need,
        };
        if (planner.NeedsOneGrid)
            tiling.RequireOneGrid("coefficients and boundary conditions need");
        return tiling;
    }
}
