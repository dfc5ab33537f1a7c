namespace Frames.Recovery;

/// <summary>A matrix whose single columns are cheap to reach. It never changes, so threads may share it.</summary>
internal abstract class StoredMatrix : ILinearOperator
{
    protected StoredMatrix(int rows, int columns)
    {
        if (rows < 1 || columns < 1)
            throw new ProblemException($"the matrix is {rows} × {columns}, and needs at least one row and one column");
        (Rows, Columns, Norms) = (rows, columns, new double[columns]);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The columns' lengths.</summary>
    public double[] Norms { get; }

    /// <summary>The number of stored entries, which is what a product costs.</summary>
    public abstract long Entries { get; }

    public abstract void Apply(ReadOnlySpan<double> x, Span<double> result);

    public abstract void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result);

    /// <summary>The inner product of a column with y.</summary>
    public abstract double DotColumn(int column, ReadOnlySpan<double> y);

    /// <summary>Adds a multiple of a column to y.</summary>
    public abstract void AddColumn(int column, double factor, Span<double> y);

    /// <summary>A copy with each entry multiplied by the factors of its row and its column.</summary>
    public abstract StoredMatrix Scaled(double[] rowFactors, double[] columnFactors);

    protected static ProblemException NotFinite(int row, int column) =>
        new($"the matrix entry [{row}, {column}] is not a finite number");
}
