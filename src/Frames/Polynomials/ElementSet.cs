using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The elements of one closed mesh: the bubbles inside each leaf, and those of each part. Their coefficients lie in rows of
/// eight, first the leaves' and then the links'. It refers to nothing of the problem, and later cuts do not change it.
/// </summary>
internal sealed class ElementSet
{
    private readonly int[] leafOfPosition;
    private readonly PartLink[] links;
    private readonly int[] linkStarts;

    /// <param name="family">The functions along an axis.</param>
    /// <param name="tree">The tree, just closed.</param>
    /// <param name="mesh">Its mesh.</param>
    /// <param name="withFixed">Whether to keep the parts on which u is given, to carry its data.</param>
    public ElementSet(PolynomialFamily family, ClosedTree tree, Mesh mesh, bool withFixed)
    {
        Family = family;
        Mesh = mesh;
        Positions = [.. Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf)];
        Leaves = Array.ConvertAll(Positions, position => tree[mesh[position]]);
        leafOfPosition = new int[mesh.Count];
        for (int leaf = 0; leaf < Positions.Length; leaf++)
            leafOfPosition[Positions[leaf]] = leaf;

        Part[] all = OwnedParts();
        Parts = Array.FindAll(all, part => withFixed || !part.IsFixed);
        Vertices = Array.FindAll(all, part => part.PointAxes == family.Layouts.Length - 1);
        Cells = new CellGraph(family.Shapes, Leaves.Length, NumberOf);
        PartRows = new int[Parts.Length + 1];
        PartRows[0] = InteriorRow(Leaves.Length);
        Count = (long)Leaves.Length * family.Layouts[0].Plain.Length;
        List<int> cellOfLink = [];
        for (int i = 0; i < Parts.Length; i++)
        {
            Part part = Parts[i];
            Deadline.CheckAt(i);
            Layout layout = family.Layouts[part.PointAxes];
            for (int cells = part.Cells; cells != 0; cells &= cells - 1)
                cellOfLink.Add(Cells.Find(part, new Spot(part.PointAxes, int.TrailingZeroCount(cells))));
            PartRows[i + 1] = PartRows[i] + int.PopCount(part.Cells) * layout.RowCount;
            Count += layout.Plain.Length;
        }

        Cells.Complete();
        (links, linkStarts) = LinksByCell(CollectionsMarshal.AsSpan(cellOfLink));
    }

    public PolynomialFamily Family { get; }

    public Mesh Mesh { get; }

    /// <summary>In the order of the tiles of a vector.</summary>
    public Leaf[] Leaves { get; }

    /// <summary>The position of each in the mesh.</summary>
    public int[] Positions { get; }

    public Part[] Parts { get; }

    /// <summary>All vertices, be they fixed or not.</summary>
    public Part[] Vertices { get; }

    /// <summary>The first row of each part, and then the number of all rows.</summary>
    public int[] PartRows { get; }

    public CellGraph Cells { get; }

    /// <summary>The number of elements without spikes, which is the dimension of the span.</summary>
    public long Count { get; }

    public int NumberOf(Tile leaf) => leafOfPosition[Mesh.PositionOf(leaf.Id)];

    /// <summary>The first row of a leaf's own bubbles.</summary>
    public int InteriorRow(int leaf) => leaf * Family.Layouts[0].RowCount;

    public ReadOnlySpan<PartLink> LinksOf(int cell) => links.AsSpan(linkStarts[cell], linkStarts[cell + 1] - linkStarts[cell]);

    private Part[] OwnedParts()
    {
        List<Part> owned = [];
        Spot[] spots = Spot.OnBoundary(Mesh.Forest.Dimension);
        foreach (Leaf leaf in Leaves.Checked())
        {
            foreach (Spot spot in spots)
            {
                Part part = leaf.Parts[spot.Number]!;
                if (part.Owner == leaf && part.PointAxes == spot.PointAxes)
                    owned.Add(part);
            }
        }

        return [.. owned];
    }

    private (PartLink[] Links, int[] Starts) LinksByCell(ReadOnlySpan<int> cellOfLink)
    {
        int[] starts = new IndexLists(Cells.Count, cellOfLink).Starts, filled = [.. starts];
        PartLink[] all = GC.AllocateUninitializedArray<PartLink>(cellOfLink.Length);
        for (int i = 0, link = 0; i < Parts.Length; i++)
        {
            Part part = Parts[i];
            Deadline.CheckAt(i);
            int rowCount = Family.Layouts[part.PointAxes].RowCount;
            for (int cells = part.Cells, row = PartRows[i]; cells != 0; cells &= cells - 1, row += rowCount)
            {
                var spot = new Spot(part.PointAxes, int.TrailingZeroCount(cells));
                all[filled[cellOfLink[link++]]++] = new PartLink(part, spot, Family.Shapes, row, PartRows[i]);
            }
        }

        return (all, starts);
    }
}
