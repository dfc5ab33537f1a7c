namespace Frames;

/// <summary>
/// A finite section of the stiffness matrix G, applied exactly in O(N) without forming it. Going down the mesh, each
/// tile takes its parent's function and adds the elements of its own level. On the leaves a form turns the function
/// into moments. Going up, each tile sums its children's moments, and the elements of its level read theirs from it.
/// </summary>
internal sealed unsafe class Section(Tiling tiling, TileKernels? kernels = null) : ISection
{
    private readonly Workers workers = tiling.Workers;
    private readonly LinkTable synthesis = new(), analysis = new();
    private readonly TileBuffer scaled = new(), values = new(), separateMoments = new(), sums = new();
    private IndexSet columns = IndexSet.Empty(tiling);

    public TileKernels Kernels { get; } = kernels ?? tiling.Kernels;

    public IndexSet Rows { get; private set; } = IndexSet.Empty(tiling);

    public Mesh Mesh { get; private set; } = new(tiling.Forest, []);

    private int Size => Kernels.Size;

    private double* Halves => new Band(tiling.Halves).Rows(tiling.Matrices.Pointer);

    // Without overlaps a tile's function is needed by nobody else, and its moments can replace it.
    private double* Moments => tiling.Forest.HasOverlaps ? separateMoments.Pointer : values.Pointer;

    /// <summary>Prepares for products, which then neither search nor allocate, unless it is prepared already.</summary>
    /// <param name="rows">The test functions.</param>
    /// <param name="columns">The elements of the functions.</param>
    /// <param name="mesh">It must carry both sets.</param>
    public Section Plan(IndexSet rows, IndexSet columns, Mesh mesh)
    {
        if (rows == Rows && columns == this.columns && mesh == Mesh)
            return this;

        // A plan that is stopped half way must not pass for the one before.
        this.columns = IndexSet.Empty(tiling);
        columns.Link(analysis, mesh);
        synthesis.Transpose(analysis, mesh.Count);
        if (rows != columns && rows != columns.Free)
            rows.Link(analysis, mesh);
        scaled.Resize((long)columns.Blocks.Length * Size);

        // The trunk, which one thread walks, would otherwise be the first to touch nearly every large page.
        values.Resize((long)mesh.Count * Size, workers);
        if (tiling.Forest.HasOverlaps)
            separateMoments.Resize(values.Length);
        Rows = rows;
        this.columns = columns;
        Mesh = mesh;
        return this;
    }

    public void Multiply(ILeafOperator form, TileVector x, TileVector y) => Run(x, y, position =>
    {
        long offset = (long)position * Size;
        form.Apply(position, values.Pointer + offset, Moments + offset);
    });

    public double Integrate(TileVector x, LeafIntegral integral, TileVector y)
    {
        sums.Resize(Mesh.Count);
        sums.Span.Clear();
        Run(x, y, position =>
        {
            long offset = (long)position * Size;
            sums.Pointer[position] = integral(position, values.Pointer + offset, Moments + offset);
        });
        return CompensatedSum.Of(sums.Span);
    }

    public ReadOnlySpan<double> Synthesise(TileVector x)
    {
        Descend(x, DownAll);
        return values.Span;
    }

    public void Analyse(LeafMoments moments, TileVector y)
    {
        ForBranches(branch => UpAll(branch, position => moments(position, Moments + (long)position * Size)));
        Finish(y);
    }

    private void Run(TileVector x, TileVector y, Action<int> onLeaf)
    {
        if (tiling.Forest.HasOverlaps)
        {
            Synthesise(x);
            ForBranches(branch => UpAll(branch, onLeaf));
        }
        else
        {
            Descend(x, branch =>
            {
                DownAll(branch);
                UpAll(branch, onLeaf);
            });
        }

        Finish(y);
    }

    /// <summary>Takes the branches' moments up the trunk, and lets the rows read theirs.</summary>
    private void Finish(TileVector y)
    {
        foreach (int position in Mesh.Trunk)
            Restrict(position);
        if (y is FrameVector coefficients)
            coefficients.Reshape(Rows);
        else
            y.Resize(Rows.Blocks.Length);
        workers.For(Rows.Blocks.Length, (start, end) => Test(start, end, y));
        GC.KeepAlive(this);
    }

    private void Descend(TileVector x, Action<int> onBranch)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Tiles, columns.Blocks.Length);
        workers.For(columns.Blocks.Length, (start, end) =>
        {
            for (long i = start; i < end; i++)
            {
                Block block = columns.Blocks[i];
                Kernels.Scale(block.Scale, block.Weights.Pointer, x.Pointer + i * Size, scaled.Pointer + i * Size);
            }
        });

        values.Span[..(tiling.Forest.RootCount * Size)].Clear();
        for (int i = Mesh.Trunk.Count - 1; i >= 0; i--)
            Down(Mesh.Trunk[i]);
        ForBranches(onBranch);
    }

    private void ForBranches(Action<int> onBranch) =>
        workers.ForEach(Mesh.Branches.Count, Mesh.Count, i => onBranch(Mesh.Branches[i]));

    private void Down(int position)
    {
        double* tile = values.Pointer + (long)position * Size;
        ReadOnlySpan<Link> links = synthesis[position];
        if (!links.IsEmpty)
            Kernels.Gather(links, tiling.Matrices.Pointer, scaled.Pointer, tile);
        if (!Mesh.IsLeaf(position))
            Kernels.Refine(Mesh.SplitAxes(position), Halves, tile, values.Pointer + (long)Mesh.FirstChild(position) * Size);
    }

    private void DownAll(int position)
    {
        Down(position);
        for (int child = Mesh.FirstChild(position), end = Mesh.EndOfChildren(position); child < end; child++)
            DownAll(child);
    }

    private void UpAll(int position, Action<int> onLeaf)
    {
        if (Mesh.IsLeaf(position))
        {
            onLeaf(position);
            return;
        }

        for (int child = Mesh.FirstChild(position), end = Mesh.EndOfChildren(position); child < end; child++)
            UpAll(child, onLeaf);
        Restrict(position);
    }

    private void Restrict(int position) => Kernels.Restrict(
        Mesh.SplitAxes(position), Halves, Moments + (long)Mesh.FirstChild(position) * Size, Moments + (long)position * Size);

    private void Test(int start, int end, TileVector y)
    {
        for (int i = start; i < end; i++)
        {
            Block block = Rows.Blocks[i];
            double* tile = y.Pointer + (long)i * Size;
            new Span<double>(tile, Size).Clear();
            Kernels.GatherTransposed(analysis[i], tiling.Matrices.Pointer, Moments, tile);
            Kernels.ScaleAndMask(block.Scale, block.Weights.Pointer, Rows.Masks[i], tile);
        }
    }
}
