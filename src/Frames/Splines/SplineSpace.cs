namespace Frames;

/// <summary>The span of some elements of a <see cref="SplineFrame"/>.</summary>
/// <param name="frame">The frame.</param>
/// <param name="set">The elements.</param>
/// <param name="mesh">A mesh that carries them.</param>
/// <param name="builder">What made the mesh. It grows with each refinement.</param>
internal sealed class SplineSpace(SplineFrame frame, IndexSet set, Mesh mesh, MeshBuilder builder) : ISpace
{
    private readonly IndexSet free = set.Free;

    public IndexSet Set => set;

    public Mesh Mesh => mesh;

    public ISection Section => frame.TrialSection.Plan(free, set, mesh);

    public long Count => set.Count;

    public int FinestLevel => frame.Tiling.AbsoluteLevel(set.FinestLevel);

    public int Tiles => set.Blocks.Length;

    /// <summary>Spread over two levels, even a constant would be lost.</summary>
    public ISpace? Coarsest => frame.Elements.Problem.Misfit is not null && mesh.Count > mesh.Forest.RootCount
        ? frame.SpaceOn(new Mesh(mesh.Forest, []), builder)
        : null;

    public double SquaredDualNorm(TileVector residual) => frame.SquaredDualNorm(residual);

    public double Precondition(TileVector residual, TileVector z) => frame.Precondition(residual, z);

    public ILocalBasis? Basis() =>
        mesh.Forest.HasOverlaps ? null : new HierarchicalBasis(free, mesh, frame.Elements.Family.Kind);

    public double Magnitude(TileVector u) => u.Norm;

    public void Embed(Iterate coarser, TileVector u) => set.Take(coarser.Vector, ((SplineSpace)coarser.Space).Set, u);

    public bool TryRestrict(TileVector residual, ISpace to, TileVector r)
    {
        if (!Mesh.Contains(to.Mesh))
            return false;
        ((SplineSpace)to).free.Take(residual, free, r);
        return true;
    }

    public bool FitBoundary(MeshMisfit misfit, TileVector u, double enough) =>
        frame.BoundaryFit.Improve(misfit, u, set, mesh, enough);

    public IEnrichment Enrich() => new SplineEnrichment(frame, this);

    /// <summary>
    /// Every element that fits on the new mesh becomes active, and not just the marked ones. It costs next to nothing there,
    /// and without its coarser neighbours a fine element would have to do their work.
    /// </summary>
    public ISpace Refine(IEnumerable<Split> marked) =>
        frame.SpaceOn(builder.Split(marked.Select(split => split.Tile)).Build(), builder);

    public Iterate Truncate(TileVector u, long most)
    {
        var all = FrameVector.Of(u, set, set);
        IndexSet kept = Binning.Largest(all, set, _ => 0, most);
        return new Iterate(new SplineSpace(frame, kept, mesh, builder), all.On(kept));
    }

    public ICombination Keep(TileVector u) => new SplineCombination(FrameVector.Of(u, set, set), frame.Elements.Family);
}
