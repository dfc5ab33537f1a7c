namespace Frames.Recovery;

/// <summary>A full matrix, stored by columns so that a product with a sparse vector reads only the columns it needs.</summary>
internal sealed class DenseMatrix : StoredMatrix
{
    private readonly double[][] columns;

    /// <summary>Takes over columns of equal length.</summary>
    public DenseMatrix(double[][] columns)
        : base(columns.FirstOrDefault()?.Length ?? 0, columns.Length)
    {
        this.columns = columns;
        for (int j = 0; j < Columns; j++)
        {
            Norms[j] = Vectors.Norm(columns[j]);
            if (!double.IsFinite(Norms[j]) && Array.FindIndex(columns[j], entry => !double.IsFinite(entry)) is >= 0 and int row)
                throw NotFinite(row, j);
        }
    }

    public override long Entries => (long)Rows * Columns;

    public static DenseMatrix Of(int rows, int columns, Func<int, int, double> entry)
    {
        var all = new double[columns][];
        for (int j = 0; j < columns; j++)
        {
            all[j] = new double[rows];
            for (int i = 0; i < rows; i++)
                all[j][i] = entry(i, j);
        }

        return new DenseMatrix(all);
    }

    public override void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        ColumnKernels.AddCombination(columns, x, 1, result);
    }

    public override void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) => ColumnKernels.Dots(columns, y, result);

    public override double DotColumn(int column, ReadOnlySpan<double> y) => Vectors.Dot(columns[column], y);

    public override void AddColumn(int column, double factor, Span<double> y) => Vectors.AddScaled(y, factor, columns[column]);

    public override StoredMatrix Scaled(double[] rowFactors, double[] columnFactors) =>
        Of(Rows, Columns, (i, j) => columns[j][i] * rowFactors[i] * columnFactors[j]);
}
