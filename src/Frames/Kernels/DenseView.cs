namespace Frames;

/// <summary>A view of a dense matrix whose rows lie <paramref name="stride"/> doubles apart.</summary>
internal readonly unsafe struct DenseView(double* first, int rows, int columns, int stride)
{
    public int Rows => rows;

    public int Columns => columns;

    public int Stride => stride;

    public double* this[int row] => first + (long)row * stride;

    public DenseView this[Range someRows, Range someColumns]
    {
        get
        {
            (int top, int height) = someRows.GetOffsetAndLength(rows);
            (int left, int width) = someColumns.GetOffsetAndLength(columns);
            return new DenseView(this[top] + left, height, width, stride);
        }
    }

    public Span<double> Row(int row) => new(this[row], columns);
}
