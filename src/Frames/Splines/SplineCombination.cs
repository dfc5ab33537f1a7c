namespace Frames;

/// <summary>A solution's coefficients in a spline frame, and the family of that frame.</summary>
internal sealed record SplineCombination(FrameVector Vector, ElementFamily Family) : ICombination
{
    public IEnumerable<Element> Elements => Vector.Elements;

    /// <summary>
    /// Whether another frame has the same functions, up to their scaling and to those that the boundary excludes.
    /// </summary>
    public bool Fits(SplineElements other)
    {
        static bool HaveSameGrids(Patch a, Patch b) =>
            a.Grids.Length == b.Grids.Length && a.Grids.Zip(b.Grids).All(grids => grids.First.IsSameAs(grids.Second));
        Patch[] own = Vector.Set.Tiling.Patches, others = other.Tiling.Patches;
        return Family.Basis.LeftBoundaryOrder == other.Family.Basis.LeftBoundaryOrder
            && own.Length == others.Length
            && own.Zip(others, HaveSameGrids).All(same => same);
    }
}
