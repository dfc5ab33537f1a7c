namespace Frames;

/// <summary>
/// Grows a graded mesh: wherever a tile is split, its neighbours of the same level are there too. So the elements
/// around a fine feature are never cut off on the levels in between.
/// </summary>
internal sealed class MeshBuilder
{
    /// <summary>See <see cref="StepLevel"/>.</summary>
    private const int MostStepLevelsIn3D = 2;

    private readonly Forest forest;
    private bool[] split = [];

    /// <summary>Starts from the coarsest mesh that carries elements in every part of the domain, however narrow.</summary>
    public MeshBuilder(Forest forest)
    {
        this.forest = forest;
        foreach (Root root in forest.Roots.Checked())
        {
            int resolved = root.Owners.Where(owner => !owner.Patch.IsHull).Min(owner => owner.Patch.ResolvedLevel);
            SplitDownTo(forest[root.Id], resolved, null);
            foreach (Face face in root.Faces.Where(face => face.IsEssential))
                SplitDownTo(forest[root.Id], StepLevel(root, face), face);
        }
    }

    /// <summary>Gives a tile children.</summary>
    public void Split(Tile tile)
    {
        if (tile.Id >= split.Length)
            Array.Resize(ref split, 2 * forest.Count);
        if (split[tile.Id])
            return;
        split[tile.Id] = true;

        // The tile and its neighbours must be in the mesh.
        foreach (int id in forest.ParentsOfNeighbours(tile))
            Split(forest[id]);
    }

    /// <summary>Splits some tiles.</summary>
    public MeshBuilder Split(IEnumerable<Tile> tiles)
    {
        foreach (Tile tile in tiles.Checked())
            Split(tile);
        return this;
    }

    public Mesh Build() => new(forest, split);

    /// <summary>
    /// The level that resolves a narrow step of the Dirichlet boundary. All coarser functions around it are fixed by the
    /// data, so no residual would show the error there. In 3D a step is long, and only a few levels are affordable.
    /// </summary>
    private int StepLevel(Root root, Face face) => Side.All(forest.Dimension)
        .Where(end => end.Axis != face.Side.Axis && root.Neighbours(end).Any(next => !next.Faces.Contains(face)))
        .Select(end => Math.Min(root.Delays[end.Axis], forest.Dimension == 3 ? MostStepLevelsIn3D : DyadicTile.MaxLevel))
        .DefaultIfEmpty().Max();

    /// <summary>Splits a tile's descendants, or those of them that touch a face.</summary>
    private void SplitDownTo(Tile tile, int level, Face? face)
    {
        if (tile.Level == level || (face is not null && !tile.Touches(face)))
            return;
        Split(tile);
        for (int child = 0; child < tile.ChildCount; child++)
            SplitDownTo(forest.Child(tile, child), level, face);
    }
}
