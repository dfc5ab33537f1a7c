namespace Frames;

/// <summary>
/// The inverse of the norm's matrix on the coarsest generators, by a sparse Cholesky factorisation.
/// Where that is too dear, as in a thin slab, it is only an approximation.
/// </summary>
internal sealed unsafe class CoarseSolver
{
    /// <summary>The entries to assemble, and the multiplications to factorise them. Each takes a few seconds.</summary>
    private const double MostEntries = 6e6, MostWork = 1e10;

    private readonly Frame frame;
    private readonly int[] entries, unknownOf;
    private readonly SkylineCholesky? cholesky;
    private readonly CoarseLumps? lumps;
    private readonly double[] work;

    /// <param name="frame">The frame.</param>
    /// <param name="pins">
    /// An entry in each part where u is fixed only up to a constant. A spring holds it, lest the round-off in the
    /// residual's sum be magnified. That changes the solution by a constant only.
    /// </param>
    /// <param name="stop">Cuts the set-up short, which leaves the identity.</param>
    public CoarseSolver(Frame frame, int[] pins, Func<bool> stop)
    {
        this.frame = frame;
        IndexSet set = frame.Coarsest;
        (entries, unknownOf, work) = (new int[set.Count], new int[set.Blocks.Length * frame.TileSize], new double[set.Count]);
        for (int block = 0, unknown = 0; block < set.Blocks.Length; block++)
        {
            foreach (int entry in set.Masks[block].Entries)
                (entries[unknown], unknownOf[block * frame.TileSize + entry]) = (block * frame.TileSize + entry, unknown++);
        }

        // Generators of overlapping patches may be dependent, and on separate grids nearly so, which must not be exploited.
        double shift = frame.Matching && frame.Family.Kind == FrameKind.Generators ? 1e-9 : 1e-6;
        if (set.Count * Math.Pow(2 * frame.Family.Order - 1, frame.Dimension) / 2 <= MostEntries && Assemble(stop) is { } lower)
        {
            foreach (int pin in pins.Select(entry => unknownOf[entry]))
                lower[pin] = [.. lower[pin].Select(at => at.Column == pin ? (pin, 2 * at.Value) : at)];
            cholesky = SkylineCholesky.Factorise(lower, shift, MostWork, stop);
        }

        // The plain problem needs no stand-in: u = 0 within a few cells of every point, so no function has low energy.
        if (cholesky is null && frame.Pde is Pde pde)
            lumps = new CoarseLumps(frame, pde, pins, stop);
    }

    /// <summary>Replaces the coarsest entries of a vector, which must hold them all, by the solution for them.</summary>
    public void Solve(Span<double> vector)
    {
        lumps?.Correct(vector);
        if (cholesky is null)
            return;
        for (int i = 0; i < entries.Length; i++)
            work[i] = vector[entries[i]];
        cholesky.Solve(work);
        for (int i = 0; i < entries.Length; i++)
            vector[entries[i]] = work[i];
    }

    /// <summary>The lower triangle, root by root: each element's moments there, tested with every other element.</summary>
    private List<(int Column, double Value)>[]? Assemble(Func<bool> stop)
    {
        IndexSet set = frame.Coarsest;
        var mesh = new Mesh(frame.Forest, []);
        LinkTable byBlock = new(), byRoot = new(), overlaps = new();
        byBlock.LinkBlocks(set, mesh);
        byRoot.Transpose(byBlock, mesh.Count);
        new OverlapCoupling(frame).Link(mesh, overlaps);
        frame.Norm.Prepare(mesh);

        var kernels = TileKernels.Create(frame.Dimension);
        var buffer = new TileBuffer(4 * kernels.Size);
        double* unit = buffer.Pointer, function = unit + kernels.Size;
        double* moments = function + kernels.Size, tested = moments + kernels.Size;
        var row = new SparseRow(entries.Length);
        var rows = new List<(int, double)>[entries.Length];
        for (int unknown = 0; unknown < rows.Length; unknown++)
        {
            if (unknown % SkylineCholesky.Poll == SkylineCholesky.Poll - 1 && stop())
                return null;
            (int block, int entry) = Math.DivRem(entries[unknown], kernels.Size);
            void Test(int root)
            {
                foreach (Link link in byRoot[root])
                {
                    if (link.Source > block)
                        continue;
                    Block other = set.Blocks[link.Source];
                    new Span<double>(tested, kernels.Size).Clear();
                    kernels.GatherTransposed([link with { Source = 0 }], frame.Matrices.Pointer, moments, tested);
                    foreach (int at in (set.Masks[link.Source] & other.Overlapping(set.Blocks[block], entry)).Entries)
                        row.Add(unknownOf[link.Source * kernels.Size + at], other.Scale * other.Weights.Span[at] * tested[at]);
                }
            }

            foreach (Link link in byBlock[block])
            {
                buffer.Span.Clear();
                unit[entry] = set.Blocks[block].Scale * set.Blocks[block].Weights.Span[entry];
                kernels.Gather([link with { Source = 0 }], frame.Matrices.Pointer, unit, function);
                if (!new Span<double>(function, kernels.Size).ContainsAnyExcept(0))
                    continue;
                frame.Norm.Apply(mesh[link.Source], function, moments);
                Test(link.Source);
                foreach (int other in mesh[link.Source].Root.Overlaps)
                {
                    new Span<double>(moments, kernels.Size).Clear();
                    Link[] coupling = [.. overlaps[other].ToArray()
                        .Where(term => term.Source == link.Source)
                        .Select(term => term with { Source = 0 })];
                    kernels.Gather(coupling, frame.Matrices.Pointer, function, moments);
                    Test(other);
                }
            }

            rows[unknown] = row.Take(upTo: unknown);
        }

        return rows;
    }

    /// <summary>Sums the contributions to one row.</summary>
    private sealed class SparseRow(int length)
    {
        private readonly double[] values = new double[length];
        private readonly List<int> columns = [];

        public void Add(int column, double value)
        {
            if (values[column] == 0)
                columns.Add(column);
            values[column] += value;
        }

        public List<(int, double)> Take(int upTo)
        {
            var row = new List<(int, double)>();
            foreach (int column in columns)
            {
                if (column <= upTo && values[column] != 0)
                    row.Add((column, values[column]));
                values[column] = 0;
            }

            columns.Clear();
            return row;
        }
    }
}
