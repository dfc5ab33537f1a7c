namespace Frames;

/// <summary>
/// The growing k-d tree of a <see cref="PolynomialFrame"/>, kept free of what <see cref="ClosureRules"/> forbid. A cut puts
/// only the leaves that shared a part with it on the work list, so a refinement costs no more than it changes.
/// </summary>
internal sealed class ClosedTree
{
    private readonly TiledProblem problem;
    private readonly Tiling tiling;
    private readonly Spot[] spots;

    /// <summary>By the numbers of their tiles.</summary>
    private readonly List<Leaf> leaves = [];
    private readonly List<Leaf> pending = [];
    private readonly PartSearch search;

    public ClosedTree(TiledProblem problem, CutGrid grid)
    {
        this.problem = problem;
        tiling = grid.Tiling;
        spots = Spot.OnBoundary(tiling.Dimension);
        search = new PartSearch(leaves);
        foreach (TreeNode node in grid.Roots)
            Add(node, side => WallOf(node.Tile!.Root, side), root: null);
    }

    public Leaf this[Tile tile] => leaves[tile.Id];

    /// <summary>Makes some cuts of a mesh on the same grid, given by position, as the very first. It adds no collars.</summary>
    public void Repeat(Mesh mesh, Predicate<int> isCut)
    {
        var open = new Stack<(int Position, Leaf Leaf)>(leaves.Index());
        while (open.TryPop(out (int Position, Leaf Leaf) next))
        {
            if (!isCut(next.Position))
                continue;
            Halve(next.Leaf, int.Log2(mesh.SplitAxes(next.Position)));
            open.Push((mesh.FirstChild(next.Position), leaves[^2]));
            open.Push((mesh.FirstChild(next.Position) + 1, leaves[^1]));
        }
    }

    /// <summary>Adds the collars of all leaves along all axes, for a mesh that was cut without them.</summary>
    public void AddCollars()
    {
        for (int id = 0; id < leaves.Count; id++)
        {
            for (int axis = 0; axis < tiling.Dimension && leaves[id].Node.IsLeaf; axis++)
                AddCollar(leaves[id], axis);
        }
    }

    /// <summary>Makes sure that a tile, or what it has become, is cut along an axis.</summary>
    public void Cut(Tile tile, int axis) => CutDownTo(this[tile].Node, axis, this[tile].Sides[axis].Children[0]);

    /// <summary>Cuts until every part is sound, and returns the mesh.</summary>
    public Mesh Close()
    {
        while (pending.Count > 0)
        {
            Leaf[] round = [.. pending];
            pending.Clear();
            foreach (Leaf leaf in round)
                leaf.IsPending = false;
            SettleLowerSpots(round);
            foreach (Leaf leaf in round)
            {
                Deadline.Check();
                foreach (Spot spot in spots)
                {
                    if (IsUnsettled(leaf, spot))
                        Settle(leaf, spot, search.Grow(leaf, spot));
                }
            }
        }

        return new Mesh(tiling.Forest, [.. leaves.Select(leaf => !leaf.Node.IsLeaf)]);
    }

    /// <summary>Without boundary data, a root has no faces and u is zero wherever it ends.</summary>
    private static Wall WallOf(Root root, Side side) => !root.EndsAt(side) ? Wall.Open
        : root.Faces.Find(face => face.Side == side) is { IsEssential: false } ? Wall.Free
        : Wall.Fixed;

    private void Add(TreeNode node, Func<Side, Wall> wall, Leaf? root)
    {
        Deadline.Check();
        leaves.Add(new Leaf(node, new Material(problem, node.Tile!), wall, root));
        Revisit(leaves[^1]);
    }

    private void Revisit(Leaf leaf)
    {
        if (!leaf.IsPending)
            pending.Add(leaf);
        leaf.IsPending = true;
    }

    private static bool IsUnsettled(Leaf leaf, Spot spot) =>
        leaf.Node.IsLeaf && leaf.Parts[spot.Number] is null or { IsStale: true };

    /// <summary>
    /// Nearly every part is at the lower ends of just one leaf, so threads can grow those without doing any twice. A result
    /// holds unless one of its leaves is cut before its turn.
    /// </summary>
    private void SettleLowerSpots(Leaf[] round)
    {
        Spot[] lower = Array.FindAll(spots, spot => spot.UpperEnds == 0);
        var grown = new Part?[round.Length * lower.Length];
        tiling.Workers.ForBatches(round.Length, grown.Length, (start, end) =>
        {
            var own = new PartSearch(leaves);
            for (int i = start; i < end; i++)
            {
                round[i].Supports.RemoveAll(part => part.IsStale);
                for (int k = 0; k < lower.Length; k++)
                {
                    if (IsUnsettled(round[i], lower[k]) && own.Grow(round[i], lower[k]) is (Part part, true))
                        grown[i * lower.Length + k] = part;
                }
            }
        });
        foreach ((int i, Part? part) in grown.Index())
        {
            Deadline.CheckAt(i);
            (Leaf leaf, Spot spot) = (round[i / lower.Length], lower[i % lower.Length]);
            if (part?.Owner is not Leaf owner || !Array.TrueForAll(part.Leaves, other => other.Node.IsLeaf))
                continue;
            if (IsUnsettled(owner, part.SpotFrom(owner)))
                Settle(leaf, spot, (part, IsNew: true));
        }
    }

    private void Settle(Leaf leaf, Spot spot, (Part Part, bool IsNew) grown)
    {
        (Part part, bool isNew) = grown;
        if (isNew && ClosureRules.Violation(part, problem.Boundary.NeedsLifting) is (int axis, Segment side))
        {
            Cut(Array.Find(part.Leaves, other => other.Sides[axis] == side)!.Tile, axis);
            Revisit(leaf);
            return;
        }

        leaf.Parts[spot.Number] = part;
        foreach (Leaf other in isNew ? part.Leaves : [])
        {
            other.Supports.Add(part);
            if (part.IsOwnedBy(other))
                other.Parts[part.SpotFrom(other).Number] = part;
        }
    }

    /// <summary>Cuts every leaf below a node whose side along an axis is longer than a segment and holds it.</summary>
    private void CutDownTo(TreeNode node, int axis, Segment target)
    {
        Segment side = node.Sides[axis];
        if (side.Depth >= target.Depth || !side.Range.Contains(target.Range))
            return;
        if (node.IsLeaf)
        {
            Halve(this[node.Tile!], axis);
            AddCollar(this[node.Lower!.Tile!], axis);
            AddCollar(this[node.Upper!.Tile!], axis);
        }

        CutDownTo(node.Lower!, axis, target);
        CutDownTo(node.Upper!, axis, target);
    }

    private void Halve(Leaf leaf, int axis)
    {
        foreach (Part part in leaf.Supports)
        {
            foreach (Leaf other in part.IsStale ? [] : part.Leaves)
                Revisit(other);
            part.IsStale = true;
        }

        leaf.Supports = [];
        leaf.Parts = [];
        TreeNode node = leaf.Node;
        node.Cut(axis);
        CutTile[] tiles = leaf.Tile.Cut(axis, tiling.Forest);
        node.Lower!.Tile = tiles[0];
        node.Upper!.Tile = tiles[1];
        Add(node.Lower, side => side == new Side(axis, Upper: true) ? Wall.Open : leaf[side], leaf.Root);
        Add(node.Upper, side => side == new Side(axis, Upper: false) ? Wall.Open : leaf[side], leaf.Root);
    }

    /// <summary>Cuts the neighbours that would pin a leaf's trace along an axis.</summary>
    private void AddCollar(Leaf leaf, int axis)
    {
        Deadline.Check();
        List<TreeNode> near = [];
        leaf.Node.FindLeaves(leaf.Node.Surroundings(exceptAxes: 1 << axis | -1 << tiling.Dimension), near);
        foreach (TreeNode node in near)
        {
            bool isLonger = node.Sides[axis].Depth < leaf.Sides[axis].Depth;
            if (isLonger && ClosureRules.Pins(this[node.Tile!], leaf, axis, tiling.Dimension))
                CutDownTo(node, axis, leaf.Sides[axis]);
        }
    }
}
