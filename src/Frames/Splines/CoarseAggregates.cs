using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// Stands in for a coarsest level that is too large to factorise. B-splines sum to 1, so the sums of those on each root
/// span the functions of low energy, such as the far end of an insulated rod or a floating conductor.
/// </summary>
internal sealed unsafe class CoarseAggregates
{
    /// <summary>Added to the diagonal: the aggregates of overlapping patches may be dependent.</summary>
    private const double Shift = 1e-11;

    /// <summary>A root counts as stiffer than another from this ratio on, so that round-off decides nothing.</summary>
    private const double Stiffer = 1.01;

    private readonly Tiling tiling;
    private readonly IndexSet set;

    /// <summary>For each coarsest entry, its aggregate or −1, and its coefficient in that aggregate.</summary>
    private readonly int[] aggregateOf;
    private readonly double[] shares;
    private readonly double[] work;
    private readonly SkylineCholesky cholesky;

    public CoarseAggregates(SplineElements elements, int[] springs)
    {
        tiling = elements.Tiling;
        set = elements.Coarsest;
        int length = set.Blocks.Length * tiling.TileSize;
        aggregateOf = new int[length];
        shares = new double[length];
        work = new double[Assign(elements.Problem)];
        Dictionary<int, double>[] rows = Assemble(elements.Problem.Norm);

        // An aggregate that is a whole floating part has no energy at all, so the unit is that of its elements taken apart.
        var apart = new double[work.Length];
        for (int i = 0; i < length; i++)
        {
            if (aggregateOf[i] >= 0)
                apart[aggregateOf[i]] += shares[i] * shares[i];
        }

        foreach (int held in springs.Select(entry => aggregateOf[entry]))
            rows[held][held] += apart[held];
        for (int i = 0; i < length; i++)
            shares[i] = aggregateOf[i] < 0 ? 0 : shares[i] / Math.Sqrt(apart[aggregateOf[i]]);
        cholesky = SkylineCholesky.Factorise(
            [.. rows.Select((row, i) => row.Select(at => (at.Key, at.Value / Math.Sqrt(apart[i] * apart[at.Key]))).ToList())],
            Shift, double.PositiveInfinity)!;
    }

    /// <summary>Adds to the coarsest entries of a residual the solution for it among the aggregates.</summary>
    public void Correct(Span<double> vector)
    {
        Array.Clear(work);
        for (int i = 0; i < aggregateOf.Length; i++)
        {
            if (aggregateOf[i] >= 0)
                work[aggregateOf[i]] += shares[i] * vector[i];
        }

        cholesky.Solve(work);
        for (int i = 0; i < aggregateOf.Length; i++)
        {
            if (aggregateOf[i] >= 0)
                vector[i] += shares[i] * work[aggregateOf[i]];
        }
    }

    /// <summary>
    /// Gives each element to the stiffest root that it reaches, so that an aggregate falls to 0 where that is cheap.
    /// Returns the number of aggregates.
    /// </summary>
    private int Assign(TiledProblem problem)
    {
        var numbers = new Dictionary<(int Patch, int Root), int>();
        var stiffest = new double[tiling.TileSize];
        Array.Fill(aggregateOf, -1);
        foreach ((int i, Block block) in set.Blocks.Index())
        {
            Array.Clear(stiffest);
            var roots = new int[tiling.TileSize];
            for (int at = 0; at < block.Tiles.Length; at++)
            {
                if (block.Tiles[at] < 0)
                    continue;
                double a = problem.Coefficients.On(problem.Form.Ellipticity.Least, tiling.Forest[block.Tiles[at]]).Mean;
                foreach (int entry in (set.Masks[i] & Block.Reaching(block.Axes, Block.Place(block.Axes, at))).Entries)
                {
                    if (a > Stiffer * stiffest[entry])
                    {
                        stiffest[entry] = a;
                        roots[entry] = block.Tiles[at];
                    }
                }
            }

            foreach (int entry in set.Masks[i].Entries)
            {
                numbers.TryAdd((block.Patch.Id, roots[entry]), numbers.Count);
                aggregateOf[i * tiling.TileSize + entry] = numbers[(block.Patch.Id, roots[entry])];
                shares[i * tiling.TileSize + entry] = 1 / (block.Scale * block.Weights.Span[entry]);
            }
        }

        return numbers.Count;
    }

    /// <summary>The lower triangle of the aggregates' matrix, root by root.</summary>
    private Dictionary<int, double>[] Assemble(FormCache norm)
    {
        (Mesh mesh, _, LinkTable byRoot) = set.LinkToRoots(tiling.Forest);
        MeshForm form = norm.On(mesh);

        TileKernels kernels = tiling.Kernels;
        TileBuffer ones = new(kernels.Size), part = new(kernels.Size), moments = new(kernels.Size);
        Dictionary<int, double>[] rows = [.. work.Select(_ => new Dictionary<int, double>())];
        var functions = new Dictionary<int, double[]>();
        for (int root = 0; root < mesh.Count; root++)
        {
            Deadline.Check();
            functions.Clear();
            foreach (Link link in byRoot[root])
            {
                int[] aggregates = aggregateOf[(link.Source * kernels.Size)..((link.Source + 1) * kernels.Size)];
                foreach (int aggregate in aggregates.Distinct().Where(aggregate => aggregate >= 0))
                {
                    for (int entry = 0; entry < aggregates.Length; entry++)
                        ones.Span[entry] = aggregates[entry] == aggregate ? 1 : 0;
                    part.Span.Clear();
                    kernels.Gather([link with { Source = 0 }], tiling.Matrices.Pointer, ones.Pointer, part.Pointer);
                    if (!part.Span.ContainsAnyExcept(0))
                        continue;
                    if (!functions.TryGetValue(aggregate, out double[]? sum))
                    {
                        sum = new double[kernels.Size];
                        functions.Add(aggregate, sum);
                    }

                    TensorPrimitives.Add(sum, part.Span, sum);
                }
            }

            foreach ((int aggregate, double[] function) in functions)
            {
                function.CopyTo(part.Span);
                form.ApplyAlone(root, part.Pointer, moments.Pointer);
                foreach ((int other, double[] test) in functions.Where(other => other.Key <= aggregate))
                    rows[aggregate][other] = rows[aggregate].GetValueOrDefault(other) + VectorMath.Dot(test, moments.Span);
            }
        }

        return rows;
    }
}
