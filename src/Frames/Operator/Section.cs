using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// Writes the moments on the leaf at a position, given a function's modes there, perhaps over them. Returns any number.
/// </summary>
internal unsafe delegate double LeafIntegral(int position, double* function, double* moments);

/// <summary>
/// A finite section of the stiffness matrix G, applied exactly in O(N) without forming it. Going down the mesh, each
/// tile takes its parent's function and adds the elements of its own layer. On the leaves the energy turns the function
/// into moments. Going up, each tile sums its children's moments, and the elements of its layer read theirs from it.
/// </summary>
internal sealed unsafe class Section
{
    private readonly Frame frame;
    private readonly Workers workers;
    private readonly ILeafForm form;
    private readonly OverlapCoupling coupling;
    private readonly LinkTable synthesis = new(), analysis = new(), overlaps = new();
    private readonly TileBuffer scaled = new(), values = new(), separateMoments = new(), energies = new();
    private readonly int halves;

    public Section(Frame frame, int? lanes = null, ILeafForm? form = null)
    {
        (this.frame, this.workers) = (frame, frame.Workers);
        Kernels = TileKernels.Create(frame.Dimension, lanes);
        this.form = form ?? (lanes is null ? frame.Operator : new TileStiffness(frame, Kernels));
        coupling = new OverlapCoupling(frame);
        halves = frame.Matrices.Add(frame.Reference.Halves);
        Rows = IndexSet.Empty(frame);
        Mesh = new Mesh(frame.Forest, []);
    }

    public TileKernels Kernels { get; }

    public IndexSet Rows { get; private set; }

    public Mesh Mesh { get; private set; }

    private int Size => Kernels.Size;

    private double* Halves => new Band(halves).Rows(frame.Matrices.Pointer);

    // Without overlaps a tile's function is needed by nobody else, and its moments can replace it.
    private double* Moments => frame.Forest.HasOverlaps ? separateMoments.Pointer : values.Pointer;

    /// <summary>Prepares for products, which then neither search nor allocate. The mesh must carry both sets.</summary>
    public void Plan(IndexSet rows, IndexSet columns, Mesh mesh)
    {
        (Rows, Mesh) = (rows, mesh);
        analysis.LinkBlocks(columns, mesh);
        synthesis.Transpose(analysis, mesh.Count);
        if (rows != columns)
            analysis.LinkBlocks(rows, mesh);

        form.Prepare(mesh);
        scaled.Resize((long)columns.Blocks.Length * Size);

        // The trunk, which one thread walks, would otherwise be the first to touch nearly every large page.
        values.Resize((long)mesh.Count * Size, workers);
        if (frame.Forest.HasOverlaps)
        {
            coupling.Link(mesh, overlaps);
            separateMoments.Resize(values.Length);
        }
    }

    /// <summary>Sets y = G x on the rows, for x on the columns.</summary>
    public void Multiply(FrameVector x, FrameVector y) => Run(x, MultiplyOnLeaf, y);

    /// <summary>Sets r = f − G u on the rows, and returns the energy 2f(u) − a(u, u).</summary>
    public double Residual(Load load, FrameVector u, FrameVector r)
    {
        load.Prepare(Mesh);
        return Integrate(u, (position, function, moments) => ResidualOnLeaf(position, load, function, moments), r);
    }

    /// <summary>Sets y to the rows' sums of any moments on the leaves, and returns the sum of the leaves' numbers.</summary>
    public double Integrate(FrameVector x, LeafIntegral integral, FrameVector y)
    {
        energies.Resize(Mesh.Count);
        energies.Span.Clear();
        void OnLeaf(int position)
        {
            long offset = (long)position * Size;
            energies.Pointer[position] = integral(position, values.Pointer + offset, Moments + offset);
        }

        Run(x, OnLeaf, y);
        return CompensatedSum.Of(energies.Span);
    }

    /// <summary>The function with these coefficients on the columns, as the modes of every tile of the mesh.</summary>
    public ReadOnlySpan<double> Synthesise(FrameVector x)
    {
        Descend(x, DownAll);
        return values.Span;
    }

    private void Run(FrameVector x, Action<int> onLeaf, FrameVector y)
    {
        if (frame.Forest.HasOverlaps)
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

        foreach (int position in Mesh.Trunk)
            Restrict(position);
        y.Reshape(Rows);
        workers.For(Rows.Blocks.Length, (start, end) => Analyse(start, end, y));
        GC.KeepAlive(this);
    }

    private void Descend(FrameVector x, Action<int> onBranch)
    {
        workers.For(x.Set.Blocks.Length, (start, end) =>
        {
            for (long i = start; i < end; i++)
            {
                Block block = x.Set.Blocks[i];
                Kernels.Scale(block.Scale, block.Weights.Pointer, x.Pointer + i * Size, scaled.Pointer + i * Size);
            }
        });

        values.Span[..(frame.Forest.RootCount * Size)].Clear();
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
            Kernels.Gather(links, frame.Matrices.Pointer, scaled.Pointer, tile);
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

    [SkipLocalsInit]
    private void MultiplyOnLeaf(int position)
    {
        double* scratch = stackalloc double[512 + 8];
        double* u = values.Pointer + (long)position * Size, moments = Moments + (long)position * Size;
        double* product = u != moments || form.WorksInPlace ? moments : TileBuffer.Align(scratch);
        Product(position, u, product);
        if (product != moments)
            Kernels.Copy(product, moments);
    }

    [SkipLocalsInit]
    private double ResidualOnLeaf(int position, Load load, double* u, double* moments)
    {
        double* scratch = stackalloc double[2 * 512 + 8];
        double* product = TileBuffer.Align(scratch), f = product + 512;
        Product(position, u, product);
        load.Moments(Mesh[position], f);
        return Kernels.Residual(f, product, u, moments);
    }

    private void Product(int position, double* u, double* product)
    {
        form.Apply(Mesh[position], u, product);
        if (frame.Forest.HasOverlaps)
            Kernels.Gather(overlaps[position], frame.Matrices.Pointer, values.Pointer, product);
    }

    private void Analyse(int start, int end, FrameVector y)
    {
        for (int i = start; i < end; i++)
        {
            Block block = Rows.Blocks[i];
            double* tile = y.Pointer + (long)i * Size;
            new Span<double>(tile, Size).Clear();
            Kernels.GatherTransposed(analysis[i], frame.Matrices.Pointer, Moments, tile);
            Kernels.ScaleAndMask(block.Scale, block.Weights.Pointer, Rows.Masks[i], tile);
        }
    }
}
