using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// A finite tree of tiles, whose leaves cover every patch. The tiles have positions: first the roots, then the children
/// of each split tile side by side, level first, so that a subtree is contiguous in memory. Immutable.
/// </summary>
internal sealed class Mesh
{
    /// <summary>The most tiles in a subtree that one thread takes whole: it stays in the cache between the two passes.</summary>
    private const int Grain = 256;

    /// <summary>A squared error of this share of the largest is worth refining too.</summary>
    private const double NearLargest = 1.0 / 16;

    private readonly Tile[] tiles;
    private readonly Node[] nodes;
    private readonly int[] positions;
    private readonly List<int> trunk = [], branches = [];

    /// <param name="forest">The tiles.</param>
    /// <param name="split">By number, the tiles that have children here. The parent of a split tile is split.</param>
    public Mesh(Forest forest, ReadOnlySpan<bool> split)
    {
        Forest = forest;
        int count = forest.RootCount, unmade = 0;
        for (int id = 0; id < split.Length; id++)
        {
            if (!split[id])
                continue;
            count += forest[id].ChildCount;
            unmade += forest[id].FirstChild == 0 ? forest[id].ChildCount : 0;
        }

        tiles = new Tile[count];
        nodes = new Node[count];
        positions = new int[forest.Count + unmade];
        Array.Fill(positions, -1);
        int next = forest.RootCount;
        for (int root = 0; root < forest.RootCount; root++)
        {
            Deadline.CheckAt(root);
            if (Place(forest[root], root, split, ref next))
                branches.Add(root);
        }
    }

    public Forest Forest { get; }

    public int Count => tiles.Length;

    /// <summary>The positions of the tiles with large subtrees, children before parents.</summary>
    public List<int> Trunk => trunk;

    /// <summary>The positions of the small subtrees that hang from the trunk or are whole trees.</summary>
    public List<int> Branches => branches;

    public Tile this[int position] => tiles[position];

    public IEnumerable<Tile> Leaves => tiles.Where((_, position) => IsLeaf(position));

    /// <summary>The leaves whose squared error, given by position, is near the largest: the maximum strategy.</summary>
    public IEnumerable<Tile> LeavesWithMost(TileBuffer squares)
    {
        double threshold = NearLargest * TensorPrimitives.Max<double>(squares.Span);
        return tiles.Where((_, position) => IsLeaf(position) && squares.Span[position] >= threshold);
    }

    /// <summary>The position of a tile's first child, or 0 for a leaf.</summary>
    public int FirstChild(int position) => nodes[position].FirstChild;

    /// <summary>The position after a tile's last child, or 0 for a leaf.</summary>
    public int EndOfChildren(int position) => nodes[position].FirstChild + nodes[position].Children;

    /// <summary>As <see cref="Tile.SplitAxes"/>, for a tile that is split here.</summary>
    public int SplitAxes(int position) => nodes[position].Axes;

    public bool IsLeaf(int position) => nodes[position].FirstChild == 0;

    /// <summary>The position of the tile with this number, or −1 if it is not in the mesh.</summary>
    public int PositionOf(int id) => (uint)id < (uint)positions.Length ? positions[id] : -1;

    /// <summary>Whether it has every tile of another mesh.</summary>
    public bool Contains(Mesh other)
    {
        for (int id = 0; id < other.positions.Length; id++)
        {
            if (other.positions[id] >= 0 && PositionOf(id) < 0)
                return false;
        }

        return true;
    }

    /// <summary>The mesh in which every leaf is split too.</summary>
    public Mesh Refined()
    {
        var split = new bool[Forest.Count];
        for (int id = 0; id < positions.Length; id++)
            split[id] = positions[id] >= 0;
        return new Mesh(Forest, split);
    }

    /// <summary>The positions of the tiles that pass a test, and whose ancestors all do.</summary>
    public List<int> Descend(Predicate<Tile> test)
    {
        List<int> found = [.. Enumerable.Range(0, Forest.RootCount).Where(root => test(tiles[root]))];
        for (int i = 0; i < found.Count; i++)
        {
            for (int child = FirstChild(found[i]); child < EndOfChildren(found[i]); child++)
            {
                if (test(tiles[child]))
                    found.Add(child);
            }
        }

        return found;
    }

    /// <summary>Places a subtree, and tells whether it is small.</summary>
    private bool Place(Tile tile, int position, ReadOnlySpan<bool> split, ref int next)
    {
        tiles[position] = tile;
        positions[tile.Id] = position;
        if (tile.Id >= split.Length || !split[tile.Id])
            return true;

        int first = next, small = 0;
        nodes[position] = new Node(first, (byte)tile.ChildCount, (byte)tile.SplitAxes);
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

    /// <summary>All that a product needs to walk the tree, so that it reads no tile's object.</summary>
    private readonly record struct Node(int FirstChild, byte Children, byte Axes);
}
