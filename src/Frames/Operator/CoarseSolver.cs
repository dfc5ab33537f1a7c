namespace Frames;

/// <summary>The inverse of the stiffness matrix on the coarsest generators, by a sparse Cholesky factorisation.</summary>
internal sealed class CoarseSolver
{
    /// <summary>Added to the unit diagonal, since generators of overlapping patches may be dependent, or nearly so.</summary>
    private const double Shift = 1e-6;

    private readonly Frame frame;
    private readonly int[] entries, unknownOf;
    private readonly SkylineCholesky cholesky;
    private readonly double[] work;

    public CoarseSolver(Frame frame)
    {
        this.frame = frame;
        IndexSet set = frame.Coarsest;
        (entries, unknownOf, work) = (new int[set.Count], new int[set.Blocks.Length * frame.TileSize], new double[set.Count]);
        for (int block = 0, unknown = 0; block < set.Blocks.Length; block++)
        {
            foreach (int entry in set.Masks[block].Entries)
                (entries[unknown], unknownOf[block * frame.TileSize + entry]) = (block * frame.TileSize + entry, unknown++);
        }

        cholesky = new SkylineCholesky(Assemble(), Shift);
    }

    /// <summary>Replaces the coarsest entries of a vector, which must hold them all, by the solution for them.</summary>
    public void Solve(Span<double> vector)
    {
        for (int i = 0; i < entries.Length; i++)
            work[i] = vector[entries[i]];
        cholesky.Solve(work);
        for (int i = 0; i < entries.Length; i++)
            vector[entries[i]] = work[i];
    }

    /// <summary>The lower triangle, block pair by block pair, from one-dimensional Gram matrices.</summary>
    private List<(int Column, double Value)>[] Assemble()
    {
        Block[] blocks = frame.Coarsest.Blocks;
        var onRoot = new List<Block>[frame.Forest.RootCount];
        foreach (Block block in blocks)
        {
            foreach (int root in block.Tiles)
                (onRoot[root] ??= []).Add(block);
        }

        List<(int, double)>[] rows = [.. entries.Select(_ => new List<(int, double)>())];
        var grams = new Dictionary<(AxisBlock, AxisBlock), double[][]>();
        foreach (Block block in blocks)
        {
            IEnumerable<int> near = block.Tiles.SelectMany(root => frame.Forest[root].Root.Overlaps.Append(root));
            foreach (Block other in near.SelectMany(root => onRoot[root] ?? []).Where(other => other.Id <= block.Id).Distinct())
            {
                PerAxis<double[][]> gram = default;
                for (int axis = 0; axis < frame.Dimension; axis++)
                {
                    (AxisBlock, AxisBlock) pair = (block.Axes[axis], other.Axes[axis]);
                    gram[axis] = grams.GetValueOrDefault(pair) ?? (grams[pair] = Gram(pair.Item1, pair.Item2));
                }

                AddEntries(block, other, gram, rows);
            }
        }

        return rows;
    }

    private void AddEntries(Block block, Block other, PerAxis<double[][]> gram, List<(int, double)>[] rows)
    {
        PerAxis<byte> overlapping = default;
        foreach (int entry in block.Elements.Entries)
        {
            for (int axis = 0; axis < 3; axis++)
                overlapping[axis] = axis < frame.Dimension ? NonZero(gram[axis][0].AsSpan(8 * Block.Slot(entry, axis), 8)) : (byte)1;
            int row = unknownOf[block.Id * frame.TileSize + entry];
            foreach (int otherEntry in (other.Elements & Mask.Product(overlapping)).Entries)
            {
                int column = unknownOf[other.Id * frame.TileSize + otherEntry];
                if (column > row)
                    break;
                double sum = 0;
                foreach (EnergyTerm term in frame.Form.Terms)
                {
                    double product = term.Weight;
                    for (int axis = 0; axis < frame.Dimension; axis++)
                        product *= gram[axis][term.Derivatives[axis]][8 * Block.Slot(entry, axis) + Block.Slot(otherEntry, axis)];
                    sum += product;
                }

                rows[row].Add((column, sum * block.Weights.Span[entry] * other.Weights.Span[otherEntry]));
            }
        }
    }

    private static byte NonZero(ReadOnlySpan<double> row)
    {
        int bits = 0;
        for (int slot = 0; slot < 8; slot++)
            bits |= row[slot] != 0 ? 1 << slot : 0;
        return (byte)bits;
    }

    /// <summary>By derivative, the integrals of the products of two blocks' functions; exactly zero where supports are disjoint.</summary>
    private double[][] Gram(AxisBlock a, AxisBlock b)
    {
        ReferenceTile reference = frame.Reference;
        double[][] grams = [.. reference.Gram.Select(_ => new double[64])];
        Span<double> mixed = stackalloc double[64];
        for (int s = 0; s < a.SlotsOnTile.Length; s++)
        {
            for (int t = 0; t < b.SlotsOnTile.Length; t++)
            {
                Interval mine = a.TileSide(s), theirs = b.TileSide(t);
                for (int derivative = 0; mine.Overlaps(theirs) && derivative < grams.Length; derivative++)
                {
                    var local = new Interval((theirs.Lower - mine.Lower) / mine.Length, (theirs.Upper - mine.Lower) / mine.Length);
                    if (mine == theirs)
                        reference.Gram[derivative].CopyTo(mixed);
                    else
                        reference.Integrate(reference.Evaluate, local, reference.Cells, (derivative, derivative), mixed);
                    AddProduct(frame.Matrices[a.Expansion!.FirstMatrix + s], mixed, frame.Matrices[b.Expansion!.FirstMatrix + t],
                        Math.Pow(mine.Length, 1 - 2 * derivative), grams[derivative]);
                }
            }
        }

        for (int i = 0; i < 64; i++)
        {
            foreach (double[] gram in grams)
                gram[i] = a.Support(i / 8).Overlaps(b.Support(i % 8)) ? gram[i] : 0;
        }

        return grams;
    }

    /// <summary>sum += factor · A Mᵀ Bᵀ.</summary>
    private static void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> m, ReadOnlySpan<double> b, double factor, Span<double> sum)
    {
        Span<double> half = stackalloc double[64];
        for (int i = 0; i < 512; i++)
            half[i / 8] += a[i / 64 * 8 + i % 8] * m[i % 64];
        for (int i = 0; i < 512; i++)
            sum[i / 8] += factor * half[i / 64 * 8 + i % 8] * b[i % 64];
    }
}
