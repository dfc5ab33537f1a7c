namespace Frames;

/// <summary>
/// Stands in for a coarsest level that is too large to factorise. B-splines sum to 1, so the sums of those on each root
/// span the functions of low energy, such as the far end of an insulated rod or a floating conductor.
/// </summary>
internal sealed unsafe class CoarseLumps
{
    private readonly Frame frame;

    /// <summary>For each coarsest entry, its lump or −1, and its coefficient in that lump.</summary>
    private readonly int[] lumpOf;
    private readonly double[] shares;
    private readonly double[] work;
    private readonly SkylineCholesky? cholesky;

    public CoarseLumps(Frame frame, Pde pde, int[] pins, Func<bool> stop)
    {
        this.frame = frame;
        int length = frame.Coarsest.Blocks.Length * frame.TileSize;
        (lumpOf, shares) = (new int[length], new double[length]);
        work = new double[Assign(pde)];
        if (Assemble(stop) is not Dictionary<int, double>[] rows)
            return;

        // A lump that is a whole floating part has no energy at all, so the unit is that of its elements taken apart.
        var apart = new double[work.Length];
        for (int i = 0; i < length; i++)
        {
            if (lumpOf[i] >= 0)
                apart[lumpOf[i]] += shares[i] * shares[i];
        }

        foreach (int pin in pins.Select(entry => lumpOf[entry]))
            rows[pin][pin] += apart[pin];
        for (int i = 0; i < length; i++)
            shares[i] = lumpOf[i] < 0 ? 0 : shares[i] / Math.Sqrt(apart[lumpOf[i]]);
        cholesky = SkylineCholesky.Factorise(
            [.. rows.Select((row, i) => row.Select(at => (at.Key, at.Value / Math.Sqrt(apart[i] * apart[at.Key]))).ToList())],
            shift: 1e-11, double.PositiveInfinity, stop);
    }

    /// <summary>Adds to the coarsest entries of a residual the solution for it among the lumps.</summary>
    public void Correct(Span<double> vector)
    {
        if (cholesky is null)
            return;
        Array.Clear(work);
        for (int i = 0; i < lumpOf.Length; i++)
        {
            if (lumpOf[i] >= 0)
                work[lumpOf[i]] += shares[i] * vector[i];
        }

        cholesky.Solve(work);
        for (int i = 0; i < lumpOf.Length; i++)
        {
            if (lumpOf[i] >= 0)
                vector[i] += shares[i] * work[lumpOf[i]];
        }
    }

    /// <summary>
    /// Gives each element to the stiffest root that it reaches, so that a lump falls to 0 where that is cheap.
    /// Returns the number of lumps.
    /// </summary>
    private int Assign(Pde pde)
    {
        var numbers = new Dictionary<(int Patch, int Root), int>();
        var stiffest = new double[frame.TileSize];
        Array.Fill(lumpOf, -1);
        foreach ((int i, Block block) in frame.Coarsest.Blocks.Index())
        {
            Array.Clear(stiffest);
            var roots = new int[frame.TileSize];
            foreach ((int at, (PerAxis<int> place, _)) in Block.Places(block.Axes).Index())
            {
                if (block.Tiles[at] < 0)
                    continue;
                double a = frame.Data.On(pde.Diffusion, frame.Forest[block.Tiles[at]], keepSign: true).Mean;
                foreach (int entry in (frame.Coarsest.Masks[i] & Block.Reaching(block.Axes, place)).Entries)
                {
                    if (a > 1.01 * stiffest[entry])
                        (stiffest[entry], roots[entry]) = (a, block.Tiles[at]);
                }
            }

            foreach (int entry in frame.Coarsest.Masks[i].Entries)
            {
                numbers.TryAdd((block.Patch.Id, roots[entry]), numbers.Count);
                lumpOf[i * frame.TileSize + entry] = numbers[(block.Patch.Id, roots[entry])];
                shares[i * frame.TileSize + entry] = 1 / (block.Scale * block.Weights.Span[entry]);
            }
        }

        return numbers.Count;
    }

    /// <summary>The lower triangle of the lumps' matrix, root by root; null if stopped.</summary>
    private Dictionary<int, double>[]? Assemble(Func<bool> stop)
    {
        var mesh = new Mesh(frame.Forest, []);
        LinkTable byBlock = new(), byRoot = new();
        byBlock.LinkBlocks(frame.Coarsest, mesh);
        byRoot.Transpose(byBlock, mesh.Count);
        frame.Norm.Prepare(mesh);

        var kernels = TileKernels.Create(frame.Dimension);
        TileBuffer ones = new(kernels.Size), part = new(kernels.Size), moments = new(kernels.Size);
        Dictionary<int, double>[] rows = [.. work.Select(_ => new Dictionary<int, double>())];
        var functions = new Dictionary<int, double[]>();
        for (int root = 0; root < mesh.Count; root++)
        {
            if (stop())
                return null;
            functions.Clear();
            foreach (Link link in byRoot[root])
            {
                int[] lumps = lumpOf[(link.Source * kernels.Size)..((link.Source + 1) * kernels.Size)];
                foreach (int lump in lumps.Distinct().Where(lump => lump >= 0))
                {
                    for (int entry = 0; entry < lumps.Length; entry++)
                        ones.Span[entry] = lumps[entry] == lump ? 1 : 0;
                    part.Span.Clear();
                    kernels.Gather([link with { Source = 0 }], frame.Matrices.Pointer, ones.Pointer, part.Pointer);
                    if (!part.Span.ContainsAnyExcept(0))
                        continue;
                    if (!functions.TryGetValue(lump, out double[]? sum))
                        functions[lump] = sum = new double[kernels.Size];
                    System.Numerics.Tensors.TensorPrimitives.Add(sum, part.Span, sum);
                }
            }

            foreach ((int lump, double[] function) in functions)
            {
                function.CopyTo(part.Span);
                frame.Norm.Apply(mesh[root], part.Pointer, moments.Pointer);
                foreach ((int other, double[] test) in functions.Where(other => other.Key <= lump))
                    rows[lump][other] = rows[lump].GetValueOrDefault(other) + VectorMath.Dot(test, moments.Span);
            }
        }

        return rows;
    }
}
