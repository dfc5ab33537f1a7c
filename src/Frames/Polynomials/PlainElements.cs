using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// The elements of a set that have no spikes, one by one. They are a basis, and are what users see of the frame.
/// </summary>
internal sealed unsafe class PlainElements
{
    private readonly ElementSet set;

    public PlainElements(ElementSet set)
    {
        this.set = set;
        Layout[] layouts = set.Family.Layouts;
        Energies = new double[8L * set.PartRows[^1]];
        var scratch = new Arena();
        fixed (double* energies = Energies)
        {
            var rows = (Row*)energies;
            for (int leaf = 0; leaf < set.Leaves.Length; leaf++)
                set.Leaves[leaf].BubbleEnergies(set.Family.Shapes, layouts[0], rows + set.InteriorRow(leaf));
            var kinds = new IndexLists(layouts.Length, Array.ConvertAll(set.Parts, part => part.PointAxes));
            for (int kind = 1; kind < layouts.Length; kind++)
            {
                scratch.Reset();
                var matrices = new ClassMatrices(set, layouts[kind], [.. kinds[kind]], scratch);
                foreach ((int pair, (int first, int second, _)) in matrices.Pairs.Index())
                {
                    Row* own = rows + set.PartRows[matrices.Parts[first]];
                    for (int row = 0; row < layouts[kind].RowCount && first == second; row++)
                        own[row] += matrices.Values[(long)row * matrices.Pairs.Length + pair];
                }
            }
        }

        GC.KeepAlive(scratch);
    }

    /// <summary>By place in the rows, each element's energy in the leaves' materials.</summary>
    public double[] Energies { get; }

    /// <summary>The place of each in the rows.</summary>
    /// <param name="withFixed">Whether those that carry Dirichlet data count.</param>
    public IEnumerable<int> Places(bool withFixed) => Groups(withFixed).SelectMany(group => group.Places);

    /// <summary>The same elements, with their coefficients from the rows, at unit energy.</summary>
    public IEnumerable<Element> With(double[] coefficients, bool withFixed) =>
        from elements in Groups(withFixed)
        let support = SupportOf(elements.Leaves)
        let patch = set.Family.Grid.PatchAround(support)
        let level = set.Family.Tiling.AbsoluteLevel(elements.Owner.Tile.Level)
        from place in elements.Places
        select new Element(patch, level, support, WaveletAxes: 0, coefficients[place] * Math.Sqrt(Energies[place]));

    private static Box SupportOf(Leaf[] leaves) => Box.Around(leaves.Select(leaf => leaf.Tile.Box));

    private IEnumerable<(Leaf Owner, Leaf[] Leaves, IEnumerable<int> Places)> Groups(bool withFixed)
    {
        IEnumerable<int> PlacesFrom(int row, int pointAxes) =>
            set.Family.Layouts[pointAxes].Plain.Select(one => 8 * row + one.Place);
        foreach ((int i, Part part) in set.Parts.Index().Where(part => withFixed || !part.Item.IsFixed))
            yield return (part.Owner!, part.Leaves, PlacesFrom(set.PartRows[i], part.PointAxes));
        foreach ((int i, Leaf leaf) in set.Leaves.Index())
            yield return (leaf, [leaf], PlacesFrom(set.InteriorRow(i), 0));
    }
}
