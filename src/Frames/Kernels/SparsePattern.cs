namespace Frames;

/// <summary>Where the entries of a sparse symmetric matrix and of its factor lie, in the order of elimination.</summary>
internal sealed class SparsePattern
{
    /// <param name="size">The number of unknowns.</param>
    /// <param name="entries">The places of the entries in one triangle. Those that repeat are added up.</param>
    public SparsePattern(int size, ReadOnlySpan<(int Row, int Column)> entries)
    {
        var ordering = new MinimumDegree(size, entries);
        Order = ordering.Order;
        var rank = new int[size];
        for (int step = 0; step < size; step++)
            rank[Order[step]] = step;

        var entryRows = new int[entries.Length];
        EntryColumns = new int[entries.Length];
        for (int i = 0; i < entries.Length; i++)
        {
            entryRows[i] = Math.Max(rank[entries[i].Row], rank[entries[i].Column]);
            EntryColumns[i] = Math.Min(rank[entries[i].Row], rank[entries[i].Column]);
        }

        Entries = new IndexLists(size, entryRows);
        int fill = Order.Sum(unknown => ordering.Column(unknown).Length);
        int[] rows = GC.AllocateUninitializedArray<int>(fill), columns = GC.AllocateUninitializedArray<int>(fill);
        for (int step = 0, next = 0; step < size; step++)
        {
            Deadline.CheckAt(step);
            foreach (int later in ordering.Column(Order[step]))
            {
                rows[next] = rank[later];
                columns[next++] = step;
            }
        }

        // Transposing twice sorts the rows and the columns.
        Rows = new IndexLists(size, rows, columns);
        Deadline.Check();
        for (int row = 0; row < size; row++)
            rows.AsSpan(Rows.Starts[row]..Rows.Starts[row + 1]).Fill(row);
        Columns = new IndexLists(size, Rows.Items, rows);
    }

    /// <inheritdoc cref="MinimumDegree.Order"/>
    public int[] Order { get; }

    /// <summary>The numbers of the given entries in each row.</summary>
    public IndexLists Entries { get; }

    /// <summary>The column of each given entry.</summary>
    public int[] EntryColumns { get; }

    /// <summary>For each row of the factor, its columns before the diagonal.</summary>
    public IndexLists Rows { get; }

    /// <summary>For each column of the factor, its rows below the diagonal.</summary>
    public IndexLists Columns { get; }
}
