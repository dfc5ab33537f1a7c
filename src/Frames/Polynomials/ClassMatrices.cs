using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// The Gram matrices, in the leaves' materials, of the parts with one <see cref="Layout"/>. A <i>class</i> is the elements
/// that differ only in their hats, and only entries within a class are kept. Each entry is a sum over leaves of products of
/// integrals along one axis, and is listed leaf by leaf.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class ClassMatrices
{
    /// <summary>The rows that hold one factor on a leaf: its eight modes, and its values at both ends.</summary>
    private const int FactorRows = 10;

    private readonly ElementSet set;
    private readonly Layout layout;
    private readonly Shapes shapes;
    private readonly Row[] endValues;

    /// <summary>For each leaf, the parts that reach it, as places in <see cref="Parts"/>.</summary>
    private readonly IndexLists partsOnLeaf;
    private readonly int[] firstPairs;

    /// <param name="set">The elements.</param>
    /// <param name="layout">Which kind of part to take.</param>
    /// <param name="parts">The numbers of some parts of that kind.</param>
    /// <param name="arena">Where the entries are to lie.</param>
    public ClassMatrices(ElementSet set, Layout layout, int[] parts, Arena arena)
    {
        this.set = set;
        this.layout = layout;
        Tiling tiling = set.Family.Tiling;
        shapes = set.Family.Shapes;
        endValues = [tiling.Reference.At(0, 0), tiling.Reference.At(1, 0)];
        Parts = parts;
        int count = parts.Sum(part => set.Parts[part].Leaves.Length);
        int[] leaves = new int[count], owners = new int[count];
        for (int i = 0, next = 0; i < parts.Length; i++)
        {
            Deadline.CheckAt(i);
            foreach (Leaf leaf in PartAt(i).Leaves)
            {
                leaves[next] = set.NumberOf(leaf.Tile);
                owners[next++] = i;
            }
        }

        partsOnLeaf = new IndexLists(set.Leaves.Length, leaves, owners);
        firstPairs = new int[set.Leaves.Length + 1];
        Pairs = ListPairs();
        Values = (Row*)arena.Take(8L * layout.RowCount * Pairs.Length);
        tiling.Workers.For(set.Leaves.Length, Integrate);
    }

    public int[] Parts { get; }

    /// <summary>Two places in <see cref="Parts"/> for each entry, and the axes along which the parts lie alike.</summary>
    public (int First, int Second, int SameAxes)[] Pairs { get; }

    /// <summary>The entries of all pairs for the first row of elements, then those for the second, and so on.</summary>
    public Row* Values { get; }

    private Part PartAt(int place) => set.Parts[Parts[place]];

    private (int, int, int)[] ListPairs()
    {
        List<(int, int, int)> pairs = new(2 * partsOnLeaf.Items.Length);
        for (int leaf = 0; leaf < set.Leaves.Length; leaf++)
        {
            Deadline.CheckAt(leaf);
            ReadOnlySpan<int> here = partsOnLeaf[leaf];
            for (int i = 0; i < here.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    int same = SameAxes(PartAt(here[i]), PartAt(here[j]));
                    if ((same | layout.PointAxes) == 7)
                        pairs.Add((here[i], here[j], same));
                }
            }

            firstPairs[leaf + 1] = pairs.Count;
        }

        return [.. pairs];
    }

    private static int SameAxes(Part a, Part b)
    {
        int same = 0;
        for (int axis = 0; axis < 3; axis++)
            same |= (a.IsPoint(axis) ? a.At[axis] == b.At[axis] : a.Above[axis] == b.Above[axis]) ? 1 << axis : 0;
        return same;
    }

    private void Integrate(int firstLeaf, int endLeaf)
    {
        int most = 0, perRow = layout.Points.Length * FactorRows, perPart = layout.RowCount * perRow;
        for (int leaf = firstLeaf; leaf < endLeaf; leaf++)
            most = Math.Max(most, partsOnLeaf[leaf].Length);
        fixed (double* room = GC.AllocateUninitializedArray<double>(8 * (most * perPart + 1)))
        {
            var factors = (Row*)TileBuffer.Align(room);
            for (int leaf = firstLeaf; leaf < endLeaf; leaf++)
            {
                ReadOnlySpan<int> here = partsOnLeaf[leaf];
                for (int i = 0; i < here.Length; i++)
                    WriteFactors(PartAt(here[i]), set.Leaves[leaf], factors + i * perPart);
                for (int pair = firstPairs[leaf]; pair < firstPairs[leaf + 1]; pair++)
                {
                    int first = here.IndexOf(Pairs[pair].First), second = here.IndexOf(Pairs[pair].Second);
                    WriteEntries(pair, set.Leaves[leaf], factors + first * perPart, factors + second * perPart);
                }
            }
        }
    }

    /// <summary>Writes the hats and spikes of a part on a leaf: row after row of elements, and in each axis after axis.</summary>
    private void WriteFactors(Part part, Leaf leaf, Row* factors)
    {
        double* scratch = stackalloc double[64 + 8];
        var profile = (Row*)TileBuffer.Align(scratch);
        Spot spot = part.SpotFrom(leaf);
        var link = new PartLink(part, spot, shapes, 0, 0);
        for (int point = 0; point < layout.Points.Length; point++)
        {
            int axis = layout.Points[point];
            fixed (double* toModes = shapes.Restriction(part.CellSide(spot, axis), leaf.Sides[axis]).ToModes)
            {
                for (int row = 0; row < layout.RowCount; row++)
                {
                    Row* modes = factors + (row * layout.Points.Length + point) * FactorRows;
                    set.Family.Kernels.Profile(spot.End(axis), Mu(link, row, axis), profile);
                    set.Family.Tiling.Kernels.Product(toModes, (double*)profile, (double*)modes);
                    for (int end = 0; end < 2; end++)
                        modes[8 + end] = leaf.Material.Robin(new Side(axis, end == 1)) > 0 ? ValueAt(end, modes) : default;
                }
            }
        }
    }

    private Row Mu(in PartLink link, int row, int axis)
    {
        if (layout.Intervals.Length == 0)
            return link.VertexMu(axis);
        int spikes = layout.SpikeAxes(row);
        if ((spikes >> axis & 1) != 0)
            return Vector512.Create(PartLink.Spike);
        double ofSpike = spikes == 0 ? 0 : link.Rates[int.Log2(spikes)];
        return link.Scales[axis] * (set.Family.Kernels.Quotient(link, layout, row) + Vector512.Create(ofSpike));
    }

    private Row ValueAt(int end, Row* modes)
    {
        Row sum = default;
        for (int mode = 0; mode < 8; mode++)
            sum += endValues[end][mode] * modes[mode];
        return sum;
    }

    /// <summary>
    /// Builds c Π m + Σ k Π m, over the axes, from the integrals m of the factors' product and k of their energy.
    /// </summary>
    private void WriteEntries(int pair, Leaf leaf, Row* first, Row* second)
    {
        Material material = leaf.Material;
        PerAxis<double> rates = leaf.Rates;
        Row eigenvalues = shapes.ModeEigenvalues;
        Row laneMass = Vector512.Create(leaf.Tile.Volume), laneEnergy = material.Reaction * laneMass;
        if (layout.Intervals is [int lanes, ..] && rates[lanes] > 0)
        {
            Restriction bubbles = shapes.Restriction(PartAt(Pairs[pair].First).Above[lanes]!, leaf.Sides[lanes]);
            laneEnergy = laneEnergy * bubbles.Mass + laneMass * rates[lanes] * bubbles.Stiffness;
            laneMass *= bubbles.Mass;
        }

        Restriction? rowBubbles = layout.Intervals is [_, int along] && rates[along] > 0
            ? shapes.Restriction(PartAt(Pairs[pair].First).Above[along]!, leaf.Sides[along])
            : null;
        for (int row = 0; row < layout.RowCount; row++)
        {
            Row mass = laneMass, energy = laneEnergy;
            if (rowBubbles is not null)
            {
                double m = rowBubbles.Mass[Shapes.FirstBubble + row], k = rowBubbles.Stiffness[Shapes.FirstBubble + row];
                energy = m * energy + rates[layout.Intervals[1]] * k * mass;
                mass *= m;
            }

            foreach (int axis in layout.Points)
            {
                Row m = default, k = default;
                for (int mode = 0; mode < 8; mode++)
                {
                    Row product = first[mode] * second[mode];
                    m += product;
                    k = Rows.MultiplyAdd(Vector512.Create(((double*)&eigenvalues)[mode]), product, k);
                }

                k *= rates[axis];
                for (int end = 0; end < 2 && leaf.HasWalls; end++)
                    k += material.Robin(new Side(axis, end == 1)) / leaf.Sides[axis].Width * first[8 + end] * second[8 + end];
                energy = Rows.MultiplyAdd(energy, m, mass * k);
                mass *= m;
                first += FactorRows;
                second += FactorRows;
            }

            // Lanes without elements get the identity.
            Row unused = Pairs[pair].First == Pairs[pair].Second ? Row.One - layout.Lanes : default;
            Values[(long)row * Pairs.Length + pair] = layout.Masked(energy) + unused;
        }
    }
}
