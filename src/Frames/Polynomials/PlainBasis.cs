using System.Runtime.CompilerServices;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>The free <see cref="PlainElements"/> of a set at unit energy: first the parts', then the bubbles.</summary>
[SkipLocalsInit]
internal sealed unsafe class PlainBasis : ILocalBasis
{
    private readonly ElementSet set;
    private readonly ElementTransform transform;
    private readonly PolynomialFamily family;
    private readonly Part[] parts;

    /// <summary>The number of each part's first element, and then that of the first bubble.</summary>
    private readonly int[] firstOfPart;
    private readonly IndexLists partsOfLeaf;

    /// <summary>Each element's place in the rows, and one over the root of its energy.</summary>
    private readonly int[] places;
    private readonly double[] scales;

    /// <param name="set">The elements.</param>
    /// <param name="transform">The work space for vectors.</param>
    public PlainBasis(ElementSet set, ElementTransform transform)
    {
        this.set = set;
        this.transform = transform;
        family = set.Family;
        var plain = new PlainElements(set);
        places = [.. plain.Places(withFixed: false)];
        scales = Array.ConvertAll(places, place => 1 / Math.Sqrt(plain.Energies[place]));

        parts = Array.FindAll(set.Parts, part => !part.IsFixed);
        firstOfPart = new int[parts.Length + 1];
        for (int i = 0; i < parts.Length; i++)
            firstOfPart[i + 1] = firstOfPart[i] + family.Layouts[parts[i].PointAxes].Plain.Length;
        partsOfLeaf = new IndexLists(
            set.Leaves.Length,
            [.. parts.SelectMany(part => part.Leaves, (_, leaf) => set.NumberOf(leaf.Tile))],
            [.. parts.SelectMany((part, i) => Enumerable.Repeat(i, part.Leaves.Length))]);
    }

    public int Count => places.Length;

    private (int Place, int Entry)[] Bubbles => family.Layouts[0].Plain;

    private int Size => family.Tiling.TileSize;

    public int[] On(int position)
    {
        int leaf = set.NumberOf(set.Mesh[position]);
        List<int> numbers = new(Size);
        foreach (int part in partsOfLeaf[leaf])
            numbers.AddRange(Enumerable.Range(firstOfPart[part], firstOfPart[part + 1] - firstOfPart[part]));
        numbers.AddRange(Enumerable.Range(FirstBubble(leaf), Bubbles.Length));
        return [.. numbers];
    }

    public void Modes(int position, double* modes)
    {
        int leaf = set.NumberOf(set.Mesh[position]);
        foreach (int part in partsOfLeaf[leaf])
        {
            WritePart(part, set.Leaves[leaf], modes);
            modes += (firstOfPart[part + 1] - firstOfPart[part]) * Size;
        }

        double* shapes = stackalloc double[TileEntry.Most];
        double* toModes = new Band(family.Shapes.ToModes).Rows(family.Tiling.Matrices.Pointer);
        for (int i = 0; i < Bubbles.Length; i++)
        {
            new Span<double>(shapes, Size).Clear();
            shapes[Bubbles[i].Entry] = scales[FirstBubble(leaf) + i];
            transform.AlongAll(toModes, shapes, modes + i * Size);
        }
    }

    public void Analyse(TileVector residual, Span<double> values)
    {
        transform.Analyse(set, residual);
        Span<double> rows = transform.Coefficients;
        for (int i = 0; i < places.Length; i++)
            values[i] = scales[i] * rows[places[i]];
    }

    public void Synthesise(ReadOnlySpan<double> weights, TileVector u)
    {
        transform.Prepare(set);
        Span<double> rows = transform.Coefficients;
        rows.Clear();
        for (int i = 0; i < places.Length; i++)
            rows[places[i]] = scales[i] * weights[i];
        transform.Synthesise(set, u);
    }

    private int FirstBubble(int leaf) => firstOfPart[^1] + leaf * Bubbles.Length;

    /// <summary>Makes each element of a part on the cell that holds a leaf, and restricts it to the leaf.</summary>
    private void WritePart(int number, Leaf leaf, double* modes)
    {
        Part part = parts[number];
        Spot spot = part.SpotFrom(leaf);
        Layout layout = family.Layouts[part.PointAxes];
        var link = new PartLink(part, spot, family.Shapes, firstRow: 0, partRow: 0);
        double* scratch = stackalloc double[4 * 64 + TileEntry.Most + 8];
        double* rows = TileBuffer.Align(scratch), toLeaf = rows + 64, tile = toLeaf + 3 * 64;
        for (int axis = 0; axis < family.Tiling.Dimension; axis++)
        {
            Restriction restriction = family.Shapes.Restriction(part.CellSide(spot, axis), leaf.Sides[axis]);
            restriction.ToModes.CopyTo(new Span<double>(toLeaf + 64 * axis, 64));
        }

        for (int i = 0; i < layout.Plain.Length; i++, modes += Size)
        {
            new Span<double>(rows, 64).Clear();
            new Span<double>(modes, Size).Clear();
            rows[layout.Plain[i].Place] = scales[firstOfPart[number] + i];
            family.Kernels.Exchange<Synthesis>([link], (Row*)rows, modes);
            for (int axis = 0; axis < family.Tiling.Dimension; axis++)
            {
                family.Tiling.Kernels.Along(axis, toLeaf + 64 * axis, modes, tile, add: false);
                family.Tiling.Kernels.Copy(tile, modes);
            }
        }
    }
}
