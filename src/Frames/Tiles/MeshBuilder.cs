namespace Frames;

/// <summary>
/// Grows a graded mesh: wherever a tile is split, its neighbours of the same depth are there too. So the elements
/// around a fine feature are never cut off on the levels in between.
/// </summary>
internal sealed class MeshBuilder
{
    private readonly Forest forest;
    private bool[] split = [];

    /// <summary>Starts from the coarsest mesh that carries elements in every part of the domain, however narrow.</summary>
    public MeshBuilder(Forest forest)
    {
        this.forest = forest;
        for (int root = 0; root < forest.RootCount; root++)
            SplitDownTo(forest[root], forest[root].Root.Owners.Where(owner => !owner.Patch.IsHull).Min(owner => owner.Patch.ResolvedDepth));
    }

    /// <summary>Gives a tile children.</summary>
    public void Split(Tile tile)
    {
        if (tile.Id >= split.Length)
            Array.Resize(ref split, 2 * forest.Count);
        if (split[tile.Id])
            return;
        split[tile.Id] = true;
        Include(tile);
    }

    /// <summary>Makes sure that a tile and its neighbours are in the mesh.</summary>
    public void Include(Tile tile)
    {
        foreach (int id in forest.ParentsOfNeighbours(tile))
            Split(forest[id]);
    }

    /// <summary>Adds the tiles on which the elements of a set are splines.</summary>
    public MeshBuilder Carry(IndexSet set)
    {
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            for (var reach = new Reach(set.Blocks[i], in set.Masks[i]); reach.MoveNext();)
            {
                if (set.Frame.TileOf(set.Blocks[i], reach.Place).Parent is Tile parent)
                    Split(parent);
            }
        }

        return this;
    }

    public Mesh Build() => new(forest, split);

    private void SplitDownTo(Tile tile, int depth)
    {
        if (tile.Depth == depth)
            return;
        Split(tile);
        for (int child = 0; child < tile.ChildCount; child++)
            SplitDownTo(forest.Child(tile, child), depth);
    }
}
