namespace Frames;

/// <summary>A factorised matrix whose unknowns lie scattered in a longer vector.</summary>
internal unsafe interface ISparseSolver
{
    /// <summary>Replaces a right-hand side by the solution, and returns the product of the two.</summary>
    double Solve(double* vector);
}

/// <summary>
/// The factors L D Lᵀ of as many positive definite matrices with one pattern as a register has lanes, one in each lane.
/// </summary>
internal sealed unsafe class SparseCholesky<T> : ISparseSolver
    where T : unmanaged, ILanes<T>
{
    /// <summary>A pivot below this share of its diagonal entry is round-off, and is raised to it.</summary>
    private const double LeastPivot = 1e-15;

    private readonly IndexLists columns;
    private readonly int[] places;

    /// <summary>−L below its diagonal, by columns; 1/D; and a vector in the order of elimination.</summary>
    private readonly T* factor, inversePivots, work;

    /// <param name="pattern">The pattern.</param>
    /// <param name="values">The first entry's lanes.</param>
    /// <param name="valuePlaces">Where each entry lies, from there on.</param>
    /// <param name="unknownPlaces">Where each unknown lies in the vectors to solve for.</param>
    /// <param name="arena">Where the factors are to lie.</param>
    public SparseCholesky(SparsePattern pattern, double* values, int[] valuePlaces, int[] unknownPlaces, Arena arena)
    {
        int size = pattern.Order.Length;
        columns = pattern.Columns;
        places = Array.ConvertAll(pattern.Order, unknown => unknownPlaces[unknown]);
        factor = (T*)arena.Take((long)T.Count * columns.Items.Length);
        inversePivots = (T*)arena.Take((long)T.Count * size);
        work = (T*)arena.Take((long)T.Count * size);
        new Span<T>(work, size).Clear();

        int[] filled = columns.Starts[..size];
        for (int row = 0; row < size; row++)
        {
            Deadline.CheckAt(row);
            foreach (int entry in pattern.Entries[row])
            {
                ref T sum = ref work[pattern.EntryColumns[entry]];
                sum = T.MultiplyAdd(T.Broadcast(1), T.Load(values + valuePlaces[entry]), sum);
            }

            EliminateRow(row, pattern.Rows[row], filled);
        }
    }

    public double Solve(double* vector)
    {
        T* x = work, entries = factor;
        T product = default;
        fixed (int* starts = columns.Starts, rows = columns.Items)
        {
            for (int i = 0; i < places.Length; i++)
                x[i] = T.Load(vector + places[i]);
            for (int column = 0; column < places.Length; column++)
            {
                T known = x[column];
                for (int i = starts[column], end = starts[column + 1]; i < end; i++)
                    x[rows[i]] = T.MultiplyAdd(entries[i], known, x[rows[i]]);
            }

            for (int column = places.Length - 1; column >= 0; column--)
            {
                T sum = T.Multiply(x[column], inversePivots[column]);
                product = T.MultiplyAdd(sum, x[column], product);
                for (int i = starts[column + 1] - 1, first = starts[column]; i >= first; i--)
                    sum = T.MultiplyAdd(entries[i], x[rows[i]], sum);
                x[column] = sum;
                T.Store(sum, vector + places[column]);
            }
        }

        T lanes = product;
        return CompensatedSum.Of(new ReadOnlySpan<double>(&lanes, T.Count));
    }

    /// <summary>
    /// Finds a row of the factor by a triangular solve with those above. The matrix's row is in the work vector.
    /// </summary>
    private void EliminateRow(int row, ReadOnlySpan<int> before, int[] filled)
    {
        T* x = work, entries = factor;
        T diagonal = x[row], pivot = diagonal;
        fixed (int* rows = columns.Items)
        {
            foreach (int column in before)
            {
                T known = x[column];
                x[column] = default;
                int end = filled[column]++;
                for (int i = columns.Starts[column]; i < end; i++)
                    x[rows[i]] = T.MultiplyAdd(entries[i], known, x[rows[i]]);
                entries[end] = T.Multiply(T.Multiply(T.Broadcast(-1), known), inversePivots[column]);
                pivot = T.MultiplyAdd(entries[end], known, pivot);
            }
        }

        x[row] = default;
        inversePivots[row] = T.Divide(T.Broadcast(1), T.Max(pivot, T.Multiply(T.Broadcast(LeastPivot), diagonal)));
    }
}
