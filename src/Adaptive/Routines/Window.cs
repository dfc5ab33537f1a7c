namespace Frames.Adaptive;

/// <summary>
/// A growing finite section of G, whose elements are sorted by how many levels it reaches beyond them. Planning it costs
/// several products, so it serves one call after another for as long as it is large enough.
/// </summary>
internal sealed class Window(SplineElements splines, Section section)
{
    private readonly Tiling tiling = splines.Tiling;

    /// <summary>The mesh that carries <see cref="Inner"/>. The section's has every leaf split once more.</summary>
    private readonly MeshBuilder tiles = new(splines.Tiling.Forest);

    /// <summary>The rows and columns.</summary>
    public IndexSet All { get; private set; } = IndexSet.Empty(splines.Tiling);

    /// <summary>The elements on the last level. Every element outside the window lies below some of these.</summary>
    public IndexSet Rim { get; private set; } = IndexSet.Empty(splines.Tiling);

    /// <summary>The others, beyond which the window has at least one more level.</summary>
    public IndexSet Inner { get; private set; } = IndexSet.Empty(splines.Tiling);

    /// <summary>Elements beyond which it is known to have two more levels.</summary>
    public IndexSet Deep { get; private set; } = IndexSet.Empty(splines.Tiling);

    /// <summary>Whether <see cref="TryPlan"/> has been called since the last change.</summary>
    public bool IsPlanned { get; private set; }

    /// <summary>Makes elements inner ones.</summary>
    public void Include(IndexSet elements)
    {
        if (elements.FinestLevel >= tiling.FinestLevel - 1)
            throw new StoppedException(SolverStatus.RoundOff);
        IsPlanned = false;
        tiles.Split(elements.TilesToSplit());
        if (tiling.Forest.HasOverlaps)
            Mirror(elements.CarryingMesh());
    }

    /// <summary>Makes elements deep ones.</summary>
    public void Deepen(IndexSet elements)
    {
        IsPlanned = false;
        Deep = Deep.Union(elements);
        Mesh mesh = elements.CarryingMesh();
        for (int position = 0; position < mesh.Count; position++)
            tiles.Split(mesh[position]);
    }

    /// <summary>Makes the elements on some of the section's leaves inner ones.</summary>
    public void Include(IEnumerable<Tile> leaves)
    {
        foreach (Tile leaf in leaves)
            Split(leaf.Parent!);
    }

    /// <summary>Plans the section, unless it is too large.</summary>
    public bool TryPlan(long maxTiles)
    {
        Mesh inner = tiles.Build();
        if ((long)inner.Count << tiling.Dimension > maxTiles)
            return false;
        Mesh outer = inner.Refined();
        All = splines.CarriedBy(outer);
        Inner = splines.CarriedBy(inner);
        Rim = All.Without(Inner);
        section.Plan(All, All, outer);
        IsPlanned = true;
        return true;
    }

    private void Split(Tile tile)
    {
        if (tile.Level >= tiling.FinestLevel - 2)
            throw new StoppedException(SolverStatus.RoundOff);
        IsPlanned = false;
        tiles.Split(tile);
    }

    /// <summary>Where grids do not match, each patch has tiles of its own. They must be as fine as the other patches'.</summary>
    private void Mirror(Mesh mesh)
    {
        for (int root = 0; root < tiling.Forest.RootCount; root++)
        {
            foreach (int other in mesh[root].Root.Overlaps)
                Mirror(mesh, root, tiling.Forest[other]);
        }
    }

    /// <summary>Splits another patch's tile down to the size of the leaves that it overlaps below a position.</summary>
    private void Mirror(Mesh mesh, int position, Tile other)
    {
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (!other.ToLocal(axis, mesh[position]).Overlaps(new Interval(0, 1)))
                return;
        }

        if (other.Width(0) > Math.Sqrt(2) * mesh[position].Width(0))
        {
            Split(other);
            for (int child = 0; child < other.ChildCount; child++)
                Mirror(mesh, position, tiling.Forest.Child(other, child));
            return;
        }

        for (int child = mesh.FirstChild(position); child < mesh.EndOfChildren(position); child++)
            Mirror(mesh, child, other);
    }
}
