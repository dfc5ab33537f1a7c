using System.Buffers;

namespace Frames;

/// <summary>
/// The LU factorisation of a form's matrix in a space, by the multifrontal method. Pivots are sought within each front only,
/// so it is a preconditioner, and an iteration must check it.
/// </summary>
internal sealed unsafe class MultifrontalLU
{
    /// <summary>
    /// Added to the diagonal, as a share of the row's length, since the functions may be dependent. The kernel is then the
    /// zero function, so what round-off puts there does no harm.
    /// </summary>
    private const double Shift = 1e-12;

    /// <summary>Matrices up to this length are reused. Larger ones are few, and a pool would round their lengths up.</summary>
    private const int LongestPooled = 1 << 21, MostPooled = 64;

    /// <summary>A front is in memory together with its two children, or with others that wait for their parents.</summary>
    private const int LiveFronts = 3;

    private readonly Tiling tiling;
    private readonly ILocalBasis basis;
    private readonly AssemblyTree tree;
    private readonly FrontFactors[] factors;
    private readonly double[] vector, work;
    private readonly ArrayPool<double> pool = ArrayPool<double>.Create(LongestPooled, MostPooled);

    /// <summary>Plans the factorisation, which tells its cost.</summary>
    /// <param name="tiling">The tiles.</param>
    /// <param name="mesh">The space's mesh.</param>
    /// <param name="basis">Its functions.</param>
    public MultifrontalLU(Tiling tiling, Mesh mesh, ILocalBasis basis)
    {
        this.tiling = tiling;
        this.basis = basis;
        tree = new AssemblyTree(mesh, basis, tiling.Workers);
        factors = new FrontFactors[tree.Fronts.Count];
        vector = new double[basis.Count];
        work = new double[tree.Fronts.Max(front => front.Size)];
        Entries = tree.Fronts.Sum(front => front.Entries);
        Products = tree.Leaves.Sum(leaf => (double)leaf.Size) / tree.Leaves.Count;
        Operations = tree.Fronts.Sum(front => front.Operations)
            + tree.Leaves.Sum(leaf => 2.0 * leaf.Size * leaf.Size * tiling.TileSize);
    }

    /// <summary>The entries of L and U.</summary>
    public long Entries { get; }

    /// <summary>The multiplications and additions of a factorisation, apart from those of the form.</summary>
    public double Operations { get; }

    /// <summary>How often a factorisation applies the form on the average leaf.</summary>
    public double Products { get; }

    /// <summary>About the most doubles that it holds at a time; or infinity, if a front is too large for an array.</summary>
    public double Memory => LargestFront > Array.MaxLength ? double.PositiveInfinity : Entries + LiveFronts * LargestFront;

    private long LargestFront => (long)work.Length * work.Length;

    /// <summary>Factorises a form on the mesh, in the place of any earlier one.</summary>
    public void Factorise(ILeafOperator form) => Eliminate(tree.Root, form);

    /// <summary>Sets z to the function that has a residual, in the form or in its adjoint.</summary>
    public void Solve(TileVector residual, TileVector z, bool isAdjoint)
    {
        basis.Analyse(residual, vector);
        foreach (FrontFactors front in factors)
        {
            if (isAdjoint)
                front.SolveUpperTransposed(vector, work);
            else
                front.SolveLower(vector, work);
        }

        for (int i = factors.Length - 1; i >= 0; i--)
        {
            if (isAdjoint)
                factors[i].SolveLowerTransposed(vector, work);
            else
                factors[i].SolveUpper(vector, work);
        }

        basis.Synthesise(vector, z);
    }

    /// <summary>Adds a child's Schur complement to its parent's matrix.</summary>
    private static void ExtendAdd(Front child, double[] source, DenseView target)
    {
        int count = child.Places.Length;
        fixed (int* places = child.Places)
        fixed (double* entries = source)
        {
            for (int i = 0; i < count; i++)
            {
                double* from = entries + (long)(child.Pivots + i) * child.Size + child.Pivots, to = target[places[i]];
                for (int j = 0; j < count; j++)
                    to[places[j]] += from[j];
            }
        }
    }

    /// <summary>A front's matrix after its elimination, from the pool.</summary>
    private double[] Eliminate(Front front, ILeafOperator form)
    {
        if (front.Children.Length == 0)
            return LeafMatrix(front, form);

        // A leaf takes a product for each of its modes, or more.
        var complements = new double[]?[front.Children.Length];
        long tiles = (long)front.Leaves * tiling.TileSize;
        tiling.Workers.ForEach(complements.Length, tiles, i => complements[i] = Eliminate(front.Children[i], form));

        double[] entries = pool.Rent(front.Size * front.Size);
        entries.AsSpan(0, front.Size * front.Size).Clear();
        fixed (double* first = entries)
        {
            var matrix = new DenseView(first, front.Size, front.Size, front.Size);
            for (int i = 0; i < complements.Length; i++)
            {
                ExtendAdd(front.Children[i], complements[i]!, matrix);
                pool.Return(complements[i]!);
                complements[i] = null;
            }

            FrontFactors own = factors[front.Number] ??= new FrontFactors(front);
            new PartialLU(matrix, own.Order, tiling.Kernels.Lanes, tiling.Workers).Run();
            own.Take(matrix);
        }

        return entries;
    }

    /// <summary>a(φⱼ, φᵢ) on a leaf, in row i and column j: the modes of the φᵢ times the moments of the φⱼ.</summary>
    private double[] LeafMatrix(Front leaf, ILeafOperator form)
    {
        int count = leaf.Size, size = tiling.TileSize;
        double[] entries = pool.Rent(count * count), scratch = pool.Rent(3 * count * size + 8);
        entries.AsSpan(0, count * count).Clear();
        fixed (double* first = entries, room = scratch)
        {
            var matrix = new DenseView(first, count, count, count);
            var modes = new DenseView(TileBuffer.Align(room), count, size, size);
            var products = new DenseView(modes[count], count, size, size);
            var moments = new DenseView(products[count], size, count, count);
            basis.Modes(leaf.Number, modes[0]);
            form.Apply(leaf.Number, modes, products);
            for (int j = 0; j < count; j++)
            {
                for (int mode = 0; mode < size; mode++)
                    moments[mode][j] = products[j][mode];
            }

            DenseProduct.Add(1, modes, moments, matrix, tiling.Kernels.Lanes, tiling.Workers);
            for (int i = 0; i < count; i++)
                matrix[i][i] += Shift * Math.Sqrt(VectorMath.Dot(matrix.Row(i), matrix.Row(i)));
        }

        pool.Return(scratch);
        return entries;
    }
}
