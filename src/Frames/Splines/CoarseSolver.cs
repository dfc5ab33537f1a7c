namespace Frames;

/// <summary>
/// The inverse of the norm's matrix on the coarsest generators, by a sparse Cholesky factorisation.
/// Where that is too dear, as in a thin slab, it is only an approximation.
/// </summary>
internal sealed unsafe class CoarseSolver
{
    /// <summary>The entries to assemble, and the multiplications to factorise them. Each takes a few seconds.</summary>
    private const double MostEntries = 6e6, MostWork = 1e10;

    /// <summary>
    /// Added to the diagonal. Generators of overlapping patches may be dependent, and on separate grids nearly so, which
    /// must not be exploited.
    /// </summary>
    private const double ShiftIfDependent = 1e-9, ShiftIfNearlyDependent = 1e-6;

    private readonly Tiling tiling;
    private readonly IndexSet set;
    private readonly int[] entries, unknownOf;
    private readonly SkylineCholesky? cholesky;
    private readonly CoarseAggregates? aggregates;
    private readonly double[] work;

    public CoarseSolver(SplineElements elements)
    {
        TiledProblem problem = elements.Problem;
        tiling = elements.Tiling;
        set = elements.Coarsest;
        entries = new int[set.Count];
        unknownOf = new int[set.Blocks.Length * tiling.TileSize];
        work = new double[set.Count];
        for (int block = 0, unknown = 0; block < set.Blocks.Length; block++)
        {
            foreach (int entry in set.Masks[block].Entries)
            {
                entries[unknown] = block * tiling.TileSize + entry;
                unknownOf[entries[unknown]] = unknown;
                unknown++;
            }
        }

        int[] springs = Array.ConvertAll(problem.Load.NullSpace.SingularParts, part => StiffestEntry(part[0].Component));
        double expectedEntries = set.Count * Math.Pow(2 * elements.Family.Order - 1, tiling.Dimension) / 2;
        if (expectedEntries <= MostEntries)
        {
            List<(int Column, double Value)>[] lower = Assemble(problem.Norm);
            foreach (int held in springs.Select(entry => unknownOf[entry]))
                lower[held] = [.. lower[held].Select(at => at.Column == held ? (held, 2 * at.Value) : at)];
            bool isOneBasis = tiling.Matching && elements.Family.Kind == FrameKind.Generators;
            cholesky = SkylineCholesky.Factorise(lower, isOneBasis ? ShiftIfDependent : ShiftIfNearlyDependent, MostWork);
        }

        // In a uniform, isotropic material with u = 0 within a few cells of every point, no function has low energy.
        bool hasLowEnergies = problem.Boundary.Faces.Length > 0 || !problem.Form.IsConstant
            || problem.Form.Ellipticity.Anisotropy > 1;
        if (cholesky is null && hasLowEnergies && tiling.Matching)
            aggregates = new CoarseAggregates(elements, springs);
    }

    /// <summary>Replaces the coarsest entries of a vector, which must hold them all, by the solution for them.</summary>
    public void Solve(Span<double> vector)
    {
        aggregates?.Correct(vector);
        if (cholesky is null)
            return;
        for (int i = 0; i < entries.Length; i++)
            work[i] = vector[entries[i]];
        cholesky.Solve(work);
        for (int i = 0; i < entries.Length; i++)
            vector[entries[i]] = work[i];
    }

    /// <summary>
    /// The coarsest entry with the greatest share in the constant on a connected part. Where that constant is in the null
    /// space, a spring holds the entry, lest the round-off in the residual's sum be magnified.
    /// </summary>
    private int StiffestEntry(int component)
    {
        int stiffest = 0;
        double leastWeight = double.PositiveInfinity;
        foreach ((int i, Block block) in set.Blocks.Index())
        {
            if (block.Patch.Component != component || block.Patch.Original is not null)
                continue;
            foreach (int entry in set.Masks[i].Entries)
            {
                double weight = block.Weights.Span[entry];
                if (!(weight > 0 && weight < leastWeight))
                    continue;
                stiffest = i * tiling.TileSize + entry;
                leastWeight = weight;
            }
        }

        return stiffest;
    }

    /// <summary>The lower triangle, root by root: each element's moments there, tested with every other element.</summary>
    private List<(int Column, double Value)>[] Assemble(FormCache norm)
    {
        (Mesh mesh, LinkTable byBlock, LinkTable byRoot) = set.LinkToRoots(tiling.Forest);
        MeshForm form = norm.On(mesh);

        TileKernels kernels = tiling.Kernels;
        var buffer = new TileBuffer(4 * kernels.Size);
        double* unit = buffer.Pointer, function = unit + kernels.Size;
        double* moments = function + kernels.Size, tested = moments + kernels.Size;
        var row = new SparseRow(entries.Length);
        var rows = new List<(int, double)>[entries.Length];
        for (int unknown = 0; unknown < rows.Length; unknown++)
        {
            Deadline.Check();
            (int block, int entry) = Math.DivRem(entries[unknown], kernels.Size);
            void Test(int root)
            {
                foreach (Link link in byRoot[root])
                {
                    if (link.Source > block)
                        continue;
                    Block other = set.Blocks[link.Source];
                    new Span<double>(tested, kernels.Size).Clear();
                    kernels.GatherTransposed([link with { Source = 0 }], tiling.Matrices.Pointer, moments, tested);
                    foreach (int at in (set.Masks[link.Source] & other.Overlapping(set.Blocks[block], entry)).Entries)
                        row.Add(unknownOf[link.Source * kernels.Size + at], other.Scale * other.Weights.Span[at] * tested[at]);
                }
            }

            foreach (Link link in byBlock[block])
            {
                buffer.Span.Clear();
                unit[entry] = set.Blocks[block].Scale * set.Blocks[block].Weights.Span[entry];
                kernels.Gather([link with { Source = 0 }], tiling.Matrices.Pointer, unit, function);
                if (!new Span<double>(function, kernels.Size).ContainsAnyExcept(0))
                    continue;
                form.ApplyAlone(link.Source, function, moments);
                Test(link.Source);
                foreach (int other in mesh[link.Source].Root.Overlaps)
                {
                    new Span<double>(moments, kernels.Size).Clear();
                    Link[] coupling = [.. form.Overlaps(other).ToArray()
                        .Where(term => term.Source == link.Source)
                        .Select(term => term with { Source = 0 })];
                    kernels.Gather(coupling, tiling.Matrices.Pointer, function, moments);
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
