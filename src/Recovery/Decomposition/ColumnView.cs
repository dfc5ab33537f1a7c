namespace Frames.Recovery;

/// <summary>Some columns of an operator, each times a factor. Threads may use different views of one operator at once.</summary>
internal sealed class ColumnView(ILinearOperator a, int[] columns, double[] factors) : ILinearOperator
{
    private readonly double[] whole = a is StoredMatrix ? [] : new double[a.Columns];

    public ColumnView(ILinearOperator a, int start, int count)
        : this(a, [.. Enumerable.Range(start, count)], Vectors.Filled(count, 1))
    {
    }

    public int Rows => a.Rows;

    public int Columns => columns.Length;

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        if (a is StoredMatrix stored)
        {
            result.Clear();
            for (int j = 0; j < columns.Length; j++)
            {
                if (x[j] != 0)
                    stored.AddColumn(columns[j], factors[j] * x[j], result);
            }

            return;
        }

        Array.Clear(whole);
        for (int j = 0; j < columns.Length; j++)
            whole[columns[j]] = factors[j] * x[j];

        // The caller's operator may keep scratch space.
        lock (a)
            a.Apply(whole, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        if (a is StoredMatrix stored)
        {
            for (int j = 0; j < columns.Length; j++)
                result[j] = factors[j] * stored.DotColumn(columns[j], y);
            return;
        }

        lock (a)
            a.ApplyAdjoint(y, whole);
        for (int j = 0; j < columns.Length; j++)
            result[j] = factors[j] * whole[columns[j]];
    }
}
