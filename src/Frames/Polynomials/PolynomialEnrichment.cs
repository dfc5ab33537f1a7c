namespace Frames;

/// <summary>
/// A polynomial space's own elements, and on each leaf those of <see cref="HigherDegrees"/> along each axis. A residual holds
/// the leaves' moments, and after them one dual norm for each leaf and axis: the indicators, which say where to cut.
/// </summary>
internal sealed unsafe class PolynomialEnrichment(PolynomialSpace space, HigherDegrees higher, Arena scratch) : IEnrichment
{
    /// <summary>A leaf with rough data is cut along each axis whose indicator is at least this share of its largest.</summary>
    private const double Comparable = 0.25;

    private readonly ElementSet set = space.Set;
    private readonly Tiling tiling = space.Set.Family.Tiling;
    private readonly int dimension = space.Mesh.Forest.Dimension;

    public Mesh Mesh => set.Mesh;

    public ISection Section => field ??= new LeafSection(set, furtherTiles: dimension * space.Tiles / tiling.TileSize + 1);

    public double SquaredDualNorm(TileVector residual) =>
        space.SquaredDualNorm(residual) + VectorMath.Dot(Indicators(residual), Indicators(residual));

    public double? Complete(MeshForm form, MeshLoad? load, TileVector u, TileVector residual)
    {
        double[] factors = [], hidden = NarrowOpenings.Of(set, u);
        var chains = new Equilibration[dimension];
        tiling.Workers.Both(space.Tiles, () => higher.Prepare(set.Leaves), () => factors = Saturation.Of(set));
        var jumps = new FluxJumps[dimension];
        tiling.Workers.ForEach(dimension, space.Tiles, axis =>
        {
            chains[axis] = new Equilibration(set, higher, axis);
            jumps[axis] = new FluxJumps(set, higher, axis, form, u);
        });
        var hanging = new int[space.Tiles];
        foreach (Equilibration across in chains)
            across.MarkHangingSides(hanging);
        long size = tiling.TileSize;
        scratch.Reset();
        double* tiles = scratch.Take(size * space.Tiles);
        for (int axis = 0; axis < dimension; axis++)
        {
            ForLeaves(leaf => higher.WriteResidual(
                set.Leaves[leaf], set.Positions[leaf], axis, hanging[leaf], form, load, u.Pointer + leaf * size,
                tiles + leaf * size));
            foreach (FluxJumps across in jumps.Where((_, other) => other != axis))
                across.Apply(tiles, axis);
            var inWalls = new double[space.Tiles];
            foreach (Equilibration across in chains.Where((_, other) => other != axis))
                across.Apply(tiles, axis, inWalls);
            ForLeaves(leaf =>
            {
                double square = inWalls[leaf] + higher.SquaredDualNorm(set.Leaves[leaf], axis, tiles + leaf * size);
                int place = dimension * leaf + axis;
                Indicators(residual)[place] = Math.Sqrt(factors[place] * square + hidden[place]);
            });
        }

        return VectorMath.Dot(Indicators(residual), Indicators(residual));
    }

    public IEnumerable<Split>? Mark(TileVector residual, double share)
    {
        double[] indicators = [.. Indicators(residual)];
        int[] order = InRisingOrder(indicators);
        double wanted = share * share * VectorMath.Dot(indicators, indicators), taken = 0, lost = 0;
        List<Split> marked = [];
        for (int i = order.Length - 1; i >= 0 && (taken < wanted || share == 1); i--)
        {
            (int leaf, int axis) = Math.DivRem(order[i], dimension);
            double square = indicators[order[i]] * indicators[order[i]];
            taken += square;
            if (set.Leaves[leaf].Sides[axis].CanBeCut)
                marked.Add(new Split(set.Leaves[leaf].Tile, 1 << axis));
            else
                lost += square;
        }

        return lost > taken / 2 ? null : marked;
    }

    public IEnumerable<Split> Mark(IEnumerable<Tile> leaves, TileVector residual, TileBuffer oscillations) =>
        from tile in leaves.Cast<CutTile>()
        let axes = RoughAxes(set.NumberOf(tile), residual, oscillations)
        from axis in Enumerable.Range(0, dimension)
        where (axes >> axis & 1) != 0 && tile.Sides[axis].CanBeCut
        select new Split(tile, 1 << axis);

    /// <summary>
    /// Mirror images in a symmetric problem tie. Sorting by the upper half of the bits keeps round-off out of it.
    /// </summary>
    private static int[] InRisingOrder(double[] indicators)
    {
        long[] keys = [.. indicators.Select((size, i) => BitConverter.DoubleToInt64Bits(size) >> 32 << 32 | (uint)i)];
        Array.Sort(keys);
        return Array.ConvertAll(keys, key => (int)key);
    }

    /// <summary>A source tells them. Other data that a leaf cannot resolve along an axis show in the residual along it.</summary>
    private int RoughAxes(int leaf, TileVector residual, TileBuffer oscillations)
    {
        if (higher.RoughAxes(set.Leaves[leaf], oscillations.Span[set.Positions[leaf]]) is not 0 and int axes)
            return axes;
        double[] sizes = [.. Indicators(residual).Slice(dimension * leaf, dimension)];
        if (sizes.Max() == 0)
            sizes = [.. Enumerable.Range(0, dimension).Select(set.Leaves[leaf].Tile.Width)];
        int shown = Enumerable.Range(0, dimension).Sum(axis => sizes[axis] >= Comparable * sizes.Max() ? 1 << axis : 0);

        // A coefficient needs no cut along an axis on which it does not vary.
        int varying = set.Leaves[leaf].Material.RoughAxes;
        return varying == 0 ? shown : (shown & varying) == 0 ? varying : shown & varying;
    }

    private void ForLeaves(Action<int> onLeaf) => tiling.Workers.For(space.Tiles, (start, end) =>
    {
        for (int leaf = start; leaf < end; leaf++)
            onLeaf(leaf);
    });

    private Span<double> Indicators(TileVector residual) =>
        residual.Values.Slice(space.Tiles * tiling.TileSize, dimension * space.Tiles);
}
