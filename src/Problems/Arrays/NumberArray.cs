namespace Frames.Problems;

/// <summary>The numbers of a file, in at least one row and one column.</summary>
internal abstract class NumberArray(int rows, int columns)
{
    /// <summary>A longer side is taken for a damaged header.</summary>
    private const int LongestSide = 50_000_000;

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>Rejects the sizes that a damaged header gives, before memory is spent on them.</summary>
    public static (int Rows, int Columns) CheckedSize(long rows, long columns)
    {
        if (rows < 1 || columns < 1)
            throw new ProblemException($"the matrix is {rows} × {columns}, and so holds no numbers");
        if (Math.Max(rows, columns) > LongestSide)
            throw new ProblemException($"a {rows} × {columns} matrix is too large");
        return ((int)rows, (int)columns);
    }

    /// <summary>Every entry, column by column. The arrays may be this object's own, and must not be changed.</summary>
    public abstract double[][] ToColumns();
}

/// <summary>An array that stores every entry.</summary>
internal sealed class DenseArray(double[][] columns) : NumberArray(columns[0].Length, columns.Length)
{
    public static DenseArray Of(int rows, int columns, Func<int, int, double> entry)
    {
        var all = new double[columns][];
        for (int j = 0; j < columns; j++)
        {
            all[j] = new double[rows];
            for (int i = 0; i < rows; i++)
                all[j][i] = entry(i, j);
        }

        return new DenseArray(all);
    }

    public override double[][] ToColumns() => columns;
}

/// <summary>An array that lists its non-zero entries. Those at one place add up.</summary>
internal sealed class SparseArray(int rows, int columns, IReadOnlyList<(int Row, int Column, double Value)> entries)
    : NumberArray(rows, columns)
{
    public IReadOnlyList<(int Row, int Column, double Value)> Entries => entries;

    public override double[][] ToColumns()
    {
        double[][] dense = [.. Enumerable.Range(0, Columns).Select(_ => new double[Rows])];
        foreach ((int row, int column, double value) in entries)
            dense[column][row] += value;
        return dense;
    }
}
