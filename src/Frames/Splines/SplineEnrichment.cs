namespace Frames;

/// <summary>The elements on a space's mesh with every leaf split once more.</summary>
internal sealed class SplineEnrichment : IEnrichment
{
    private readonly SplineFrame frame;
    private readonly SplineSpace space;
    private readonly IndexSet all;

    public SplineEnrichment(SplineFrame frame, SplineSpace space)
    {
        this.frame = frame;
        this.space = space;
        Mesh = space.Mesh.Refined();
        all = frame.Elements.TestFunctionsOn(Mesh);
    }

    public Mesh Mesh { get; }

    public ISection Section => frame.TestSection.Plan(all, space.Set, Mesh);

    public double SquaredDualNorm(TileVector residual) => frame.SquaredDualNorm(residual);

    public ISpace Span() => new SplineSpace(frame, all, Mesh, new MeshBuilder(frame.Tiling.Forest));

    public bool TryRestrict(TileVector residual, ISpace to, TileVector r)
    {
        if (!Mesh.Contains(to.Mesh))
            return false;
        ((SplineSpace)to).Set.Free.Take(residual, all, r);
        return true;
    }

    public IEnumerable<Split>? Mark(TileVector residual, double share)
    {
        IndexSet inactive = all.Without(space.Set);
        IndexSet marked = share < 1 ? Binning.Largest(residual, all, inactive, total => (1 - share * share) * total) : inactive;
        return marked.FinestLevel < frame.Tiling.FinestLevel ? marked.TilesToSplit().Select(Split.Whole) : null;
    }

    /// <summary>The elements of a leaf's level need its neighbours too.</summary>
    public IEnumerable<Split> Mark(IEnumerable<Tile> leaves, TileVector residual, TileBuffer oscillations) =>
        leaves.SelectMany(frame.Tiling.Forest.ParentsOfNeighbours).Select(id => Split.Whole(frame.Tiling.Forest[id]));
}
