namespace Frames.Recovery;

/// <summary>A matrix in compressed sparse columns.</summary>
internal sealed class SparseMatrix : StoredMatrix
{
    private readonly int[] starts;
    private readonly int[] rowOf;
    private readonly double[] values;

    public SparseMatrix(int rows, int columns, IEnumerable<(int Row, int Column, double Value)> entries)
        : base(rows, columns)
    {
        (int Row, int Column, double Value)[] all = [.. entries];
        long[] places = Array.ConvertAll(all, entry => (uint)entry.Row < rows && (uint)entry.Column < columns
            ? (long)entry.Column * rows + entry.Row
            : throw new ProblemException($"the entry [{entry.Row}, {entry.Column}] lies outside the {rows} × {columns} matrix"));
        Array.Sort(places, all);

        (starts, rowOf, values) = (new int[columns + 1], new int[all.Length], new double[all.Length]);
        for (int j = 0, next = 0, count = 0; j < columns; j++)
        {
            for (; next < all.Length && all[next].Column == j; next++)
            {
                if (next == 0 || places[next] != places[next - 1])
                    rowOf[count++] = all[next].Row;
                if (!double.IsFinite(values[count - 1] += all[next].Value))
                    throw NotFinite(all[next].Row, j);
            }

            starts[j + 1] = count;
            Norms[j] = Vectors.Norm(values.AsSpan(starts[j]..count));
        }
    }

    public override long Entries => starts[^1];

    public override void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        for (int j = 0; j < Columns; j++)
        {
            if (x[j] != 0)
                AddColumn(j, x[j], result);
        }
    }

    public override void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        for (int j = 0; j < Columns; j++)
            result[j] = DotColumn(j, y);
    }

    public override double DotColumn(int column, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int k = starts[column], end = starts[column + 1]; k < end; k++)
            sum += values[k] * y[rowOf[k]];
        return sum;
    }

    public override void AddColumn(int column, double factor, Span<double> y)
    {
        for (int k = starts[column], end = starts[column + 1]; k < end; k++)
            y[rowOf[k]] += factor * values[k];
    }

    public override StoredMatrix Scaled(double[] rowFactors, double[] columnFactors) => new SparseMatrix(
        Rows,
        Columns,
        from j in Enumerable.Range(0, Columns)
        from k in Enumerable.Range(starts[j], starts[j + 1] - starts[j])
        select (rowOf[k], j, values[k] * rowFactors[rowOf[k]] * columnFactors[j]));
}
