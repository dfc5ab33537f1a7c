namespace Frames;

/// <summary>
/// A <see cref="Section"/> one dimension down: the traces, on the Dirichlet faces, of the elements that carry the data.
/// The tiles that touch a face form a tree of their own, and an element's trace is its tangential factors times a number.
/// </summary>
internal sealed unsafe class TraceSection
{
    private readonly Tiling tiling;
    private readonly TileKernels kernels;
    private readonly Band identity;
    private readonly TileBuffer onNodes = new(), onSlices = new();
    private readonly Dictionary<(int Tile, int Side, int Derivative), int> numbers = [];
    private readonly List<Node> nodes = [];
    private readonly List<(int Node, Link FromSlice)> links = [];

    /// <summary>The matrix from the unknowns to the slices: the traces of each block, in its tangential functions.</summary>
    private readonly List<(int Unknown, int Entry, double Value)> slicing = [];
    private int slices;

    public TraceSection(Tiling tiling)
    {
        this.tiling = tiling;
        kernels = TileKernels.Create(Math.Max(1, tiling.Dimension - 1));
        identity = new Band(tiling.Matrices.Add([1, .. new double[63]]), 0, 1);
    }

    /// <summary>Writes the moments of a penalty, over the trace that it is given. Returns any number.</summary>
    public delegate double TraceIntegral(int node, Penalty penalty, Span<double> trace);

    /// <summary>For each unknown, its place in the vectors of the set.</summary>
    public List<int> Unknowns { get; } = [];

    private double* Halves => new Band(tiling.Halves).Rows(tiling.Matrices.Pointer);

    /// <summary>Prepares for the lifting elements of a set, on a mesh that carries it.</summary>
    public void Plan(IndexSet set, Mesh mesh, MeshMisfit misfit)
    {
        nodes.Clear();
        numbers.Clear();
        for (int root = 0; root < mesh.Forest.RootCount; root++)
        {
            foreach (Face face in mesh[root].Faces.Where(face => face.IsEssential))
            {
                for (int derivative = 0; derivative < face.FixedDerivatives; derivative++)
                    AddTree(mesh, misfit, root, face, derivative);
            }
        }

        links.Clear();
        slicing.Clear();
        Unknowns.Clear();
        slices = 0;
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            if (set.Blocks[i].Lifting is { } lifting)
                AddBlock(set.Blocks[i], set.Masks[i] & lifting.Value, i * tiling.TileSize);
        }

        links.Sort((a, b) => a.Node != b.Node ? a.Node - b.Node : a.FromSlice.Source - b.FromSlice.Source);
        onNodes.Resize((long)nodes.Count * kernels.Size);
        onSlices.Resize((long)slices * kernels.Size);
    }

    /// <summary>As <see cref="ISection.Integrate"/>, for the traces of x.</summary>
    public double Integrate(ReadOnlySpan<double> x, TraceIntegral integral, Span<double> y)
    {
        onSlices.Span.Clear();
        foreach ((int unknown, int entry, double value) in slicing)
            onSlices.Pointer[entry] += value * x[unknown];

        // Parents come before their children, so one sweep goes down and one up.
        double sum = 0;
        for (int i = 0, link = 0; i < nodes.Count; i++)
        {
            Node node = nodes[i];
            var trace = new Span<double>(At(i), kernels.Size);
            if (node.IsRoot)
                trace.Clear();
            for (; link < links.Count && links[link].Node == i; link++)
                kernels.Gather([links[link].FromSlice], tiling.Matrices.Pointer, onSlices.Pointer, At(i));
            if (node.Penalty is Penalty penalty)
                sum += integral(i, penalty, trace);
            else
                kernels.Refine(node.SplitAxes, Halves, At(i), At(node.FirstChild));
        }

        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            if (nodes[i].Penalty is null)
                kernels.Restrict(nodes[i].SplitAxes, Halves, At(nodes[i].FirstChild), At(i));
        }

        onSlices.Span.Clear();
        foreach ((int node, Link link) in links)
        {
            double* slice = onSlices.Pointer + (long)link.Source * kernels.Size;
            kernels.GatherTransposed([link with { Source = node }], tiling.Matrices.Pointer, onNodes.Pointer, slice);
        }

        y.Clear();
        foreach ((int unknown, int entry, double value) in slicing)
            y[unknown] += value * onSlices.Pointer[entry];
        return sum;
    }

    private static int Number(Side side) => 2 * side.Axis + (side.Upper ? 1 : 0);

    private double* At(int node) => onNodes.Pointer + (long)node * kernels.Size;

    /// <summary>Adds the tiles below a root that touch a face, breadth first.</summary>
    private void AddTree(Mesh mesh, MeshMisfit misfit, int root, Face face, int derivative)
    {
        int first = nodes.Count, normal = face.Side.Axis;
        List<int> positions = [root];
        for (int i = 0; i < positions.Count; i++)
        {
            int position = positions[i], split = mesh.SplitAxes(position);
            int tangential = split & ((1 << normal) - 1) | split >> (normal + 1) << normal;
            Penalty? penalty = mesh.IsLeaf(position) ? misfit.PenaltyOn(position, face.Side, derivative) : null;
            numbers.Add((mesh[position].Id, Number(face.Side), derivative), nodes.Count);
            nodes.Add(new Node(i == 0, first + positions.Count, tangential, penalty));
            for (int child = mesh.FirstChild(position); child < mesh.EndOfChildren(position); child++)
            {
                if (mesh[child].Touches(face))
                    positions.Add(child);
            }
        }
    }

    /// <summary>Adds some elements of a block as unknowns, and links their slices to the tiles that they reach.</summary>
    private void AddBlock(Block block, Mask elements, int offset)
    {
        int firstUnknown = Unknowns.Count;
        foreach (int entry in elements.Entries)
            Unknowns.Add(offset + entry);

        // Tiles along one face share a slice. The key is the matrix across it, the side and the derivative.
        List<(int, int, int)> keys = [];
        for (var support = new SupportTiles(block, in elements); support.MoveNext();)
        {
            Tile tile = tiling.Forest[block.Tiles[support.Place]];
            Link link = support.Link(source: 0);
            foreach (Face face in tile.Root.Faces)
            {
                if (!(face.IsEssential && tile.Touches(face)))
                    continue;
                Side side = face.Side;
                int normal = side.Axis, across = link[normal].Matrix;
                Band first = tiling.Dimension == 1 ? identity : link[normal == 0 ? 1 : 0];
                Band second = link[normal == 2 ? 1 : 2];
                for (int derivative = 0; derivative < face.FixedDerivatives; derivative++)
                {
                    (int, int, int) key = (across, Number(side), derivative);
                    if (!keys.Contains(key))
                    {
                        double[] endValues = EndValues(across, tile, side, derivative);
                        AddSlice(slices + keys.Count, block, elements, firstUnknown, endValues, normal);
                        keys.Add(key);
                    }

                    var fromSlice = new Link(slices + keys.IndexOf(key), first, second, default);
                    links.Add((numbers[(tile.Id, Number(side), derivative)], fromSlice));
                }
            }
        }

        slices += keys.Count;
    }

    /// <summary>A derivative, on a side of a tile, of the eight functions that a matrix expands in the tile's modes.</summary>
    private double[] EndValues(int matrix, Tile tile, Side side, int derivative)
    {
        Span<double> modes = stackalloc double[8];
        tiling.Reference.Evaluate(side.Upper ? 1 : 0, derivative, modes);
        double chainRule = Math.Pow(tile.Width(side.Axis), -derivative);
        var values = new double[8];
        for (int slot = 0; slot < 8; slot++)
            values[slot] = chainRule * VectorMath.Dot(tiling.Matrices[matrix].Slice(8 * slot, 8), modes);
        return values;
    }

    private void AddSlice(int slice, Block block, Mask elements, int unknown, double[] endValues, int normal)
    {
        foreach (int entry in elements.Entries)
        {
            double value = block.Scale * block.Weights.Span[entry] * endValues[TileEntry.Slot(entry, normal)];
            slicing.Add((unknown++, slice * kernels.Size + TileEntry.Without(entry, normal), value));
        }
    }

    /// <summary>A tile's side on a face, for one derivative across it.</summary>
    /// <param name="IsRoot">Whether it has no parent.</param>
    /// <param name="FirstChild">The number of its first child; the others follow.</param>
    /// <param name="SplitAxes">The axes of the face along which they halve it.</param>
    /// <param name="Penalty">The misfit there, if it is a leaf.</param>
    private readonly record struct Node(bool IsRoot, int FirstChild, int SplitAxes, Penalty? Penalty);
}
