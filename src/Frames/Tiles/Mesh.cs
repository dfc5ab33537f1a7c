namespace Frames;

/// <summary>
/// A finite tree of tiles, whose leaves cover every patch. The tiles have positions: first the roots, then the children
/// of each split tile side by side, depth first, so that a subtree is contiguous in memory. Immutable.
/// </summary>
internal sealed class Mesh
{
    /// <summary>The most tiles in a subtree that one thread takes whole: it stays in the cache between the two passes.</summary>
    private const int Grain = 256;

    private readonly int[] ids, firstChildren, positions;
    private readonly List<int> trunk = [], branches = [];

    /// <param name="forest">The tiles.</param>
    /// <param name="split">By number, the tiles that have children here. The parent of a split tile is split.</param>
    public Mesh(Forest forest, ReadOnlySpan<bool> split)
    {
        Forest = forest;
        Count = forest.RootCount;
        for (int id = 0; id < split.Length; id++)
            Count += split[id] ? forest[id].ChildCount : 0;
        (ids, firstChildren) = (new int[Count], new int[Count]);
        int next = forest.RootCount;
        for (int root = 0; root < forest.RootCount; root++)
        {
            if (Place(forest[root], root, split, ref next))
                branches.Add(root);
        }

        positions = new int[forest.Count];
        Array.Fill(positions, -1);
        for (int position = 0; position < Count; position++)
            positions[ids[position]] = position;
    }

    public Forest Forest { get; }

    public int Count { get; }

    /// <summary>The positions of the tiles with large subtrees, children before parents.</summary>
    public List<int> Trunk => trunk;

    /// <summary>The positions of the small subtrees that hang from the trunk or are whole trees.</summary>
    public List<int> Branches => branches;

    public Tile this[int position] => Forest[ids[position]];

    /// <summary>The coarsest graded mesh on which every element of the set is a spline, tile by tile.</summary>
    public static Mesh Carrying(IndexSet set) => new MeshBuilder(set.Frame.Forest).Carry(set).Build();

    /// <summary>The position of a tile's first child, or 0 for a leaf.</summary>
    public int FirstChild(int position) => firstChildren[position];

    /// <summary>The position after a tile's last child, or 0 for a leaf.</summary>
    public int EndOfChildren(int position) => IsLeaf(position) ? 0 : firstChildren[position] + this[position].ChildCount;

    public bool IsLeaf(int position) => firstChildren[position] == 0;

    /// <summary>The position of the tile with this number, or −1 if it is not in the mesh.</summary>
    public int PositionOf(int id) => (uint)id < (uint)positions.Length ? positions[id] : -1;

    /// <summary>The mesh in which every leaf is split too.</summary>
    public Mesh Refined()
    {
        var split = new bool[Forest.Count];
        foreach (int id in ids)
            split[id] = true;
        return new Mesh(Forest, split);
    }

    /// <summary>Places a subtree, and tells whether it is small.</summary>
    private bool Place(Tile tile, int position, ReadOnlySpan<bool> split, ref int next)
    {
        ids[position] = tile.Id;
        if (tile.Id >= split.Length || !split[tile.Id])
            return true;

        int first = firstChildren[position] = next, small = 0;
        next += tile.ChildCount;
        for (int child = 0; child < tile.ChildCount; child++)
            small |= Place(Forest.Child(tile, child), first + child, split, ref next) ? 1 << child : 0;
        if (next - first <= Grain)
            return true;

        for (int child = 0; child < tile.ChildCount; child++)
        {
            if ((small >> child & 1) != 0)
                branches.Add(first + child);
        }

        trunk.Add(position);
        return false;
    }
}
