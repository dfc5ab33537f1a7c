namespace Frames.Adaptive;

/// <summary>
/// A growing finite section of G, whose elements are sorted by how many levels it reaches beyond them. Planning it costs
/// several products, so it serves one call after another for as long as it is large enough.
/// </summary>
internal sealed class Window(Frame frame, Section section)
{
    /// <summary>The mesh that carries <see cref="Inner"/>. The section's has every leaf split once more.</summary>
    private readonly MeshBuilder tiles = new(frame.Forest);

    /// <summary>The rows and columns.</summary>
    public IndexSet All { get; private set; } = IndexSet.Empty(frame);

    /// <summary>The elements on the last level. Every element outside the window lies below some of these.</summary>
    public IndexSet Rim { get; private set; } = IndexSet.Empty(frame);

    /// <summary>The others, which the window outreaches by at least one level.</summary>
    public IndexSet Inner { get; private set; } = IndexSet.Empty(frame);

    /// <summary>Elements that it is known to outreach by two levels.</summary>
    public IndexSet Deep { get; private set; } = IndexSet.Empty(frame);

    /// <summary>Whether <see cref="TryPlan"/> has been called since the last change.</summary>
    public bool IsPlanned { get; private set; }

    /// <summary>Makes elements inner ones.</summary>
    public void Include(IndexSet elements)
    {
        if (elements.FinestLayer >= frame.FinestLayer - 1)
            throw new StoppedException(SolverStatus.RoundOff);
        IsPlanned = false;
        tiles.Carry(elements);
        if (frame.Forest.HasOverlaps)
            Mirror(Mesh.Carrying(elements));
    }

    /// <summary>Makes elements deep ones.</summary>
    public void Deepen(IndexSet elements)
    {
        (IsPlanned, Deep) = (false, Deep.Union(elements));
        Mesh mesh = Mesh.Carrying(elements);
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
        if ((long)inner.Count << frame.Dimension > maxTiles)
            return false;
        Mesh outer = inner.Refined();
        (All, Inner) = (IndexSet.CarriedBy(frame, outer), IndexSet.CarriedBy(frame, inner));
        Rim = All.Without(Inner);
        section.Plan(All, All, outer);
        return IsPlanned = true;
    }

    private void Split(Tile tile)
    {
        if (tile.Depth >= frame.FinestLayer - 2)
            throw new StoppedException(SolverStatus.RoundOff);
        IsPlanned = false;
        tiles.Split(tile);
    }

    /// <summary>Where grids do not match, each patch has tiles of its own. They must be as fine as the other patches'.</summary>
    private void Mirror(Mesh mesh)
    {
        for (int root = 0; root < frame.Forest.RootCount; root++)
        {
            foreach (int other in mesh[root].Root.Overlaps)
                Mirror(mesh, root, frame.Forest[other]);
        }
    }

    /// <summary>Splits another patch's tile down to the size of the leaves that it overlaps below a position.</summary>
    private void Mirror(Mesh mesh, int position, Tile other)
    {
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            if (!other.ToLocal(axis, mesh[position]).Overlaps(new Interval(0, 1)))
                return;
        }

        if (other.Width(0) > Math.Sqrt(2) * mesh[position].Width(0))
        {
            Split(other);
            for (int child = 0; child < other.ChildCount; child++)
                Mirror(mesh, position, frame.Forest.Child(other, child));
            return;
        }

        for (int child = mesh.FirstChild(position); child < mesh.EndOfChildren(position); child++)
            Mirror(mesh, child, other);
    }
}
