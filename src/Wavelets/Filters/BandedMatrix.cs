using MathNet.Numerics.LinearAlgebra;

namespace Frames.Wavelets;

/// <summary>A filter family at one size, times a scale, without the rows and columns that the ends leave out.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="FirstRow">The filter index of row 0.</param>
/// <param name="Scale">The factor on all taps.</param>
/// <param name="Column">The filter of each column.</param>
internal sealed record BandedMatrix(int Rows, int Columns, int FirstRow, double Scale, Func<int, Filter> Column)
{
    /// <summary>y += Ax.</summary>
    public void AddProduct(ReadOnlySpan<double> x, Span<double> y)
    {
        for (int column = 0; column < Columns; column++)
        {
            (long first, double[] taps) = Column(column);
            Span<double> target = y.Slice((int)first - FirstRow, taps.Length);
            for (int r = 0; r < taps.Length; r++)
                target[r] += Scale * x[column] * taps[r];
        }
    }

    /// <summary>y = Aᵀx.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> x, Span<double> y)
    {
        for (int column = 0; column < Columns; column++)
        {
            (long first, double[] taps) = Column(column);
            ReadOnlySpan<double> source = x.Slice((int)first - FirstRow, taps.Length);
            double sum = 0;
            for (int r = 0; r < taps.Length; r++)
                sum += taps[r] * source[r];
            y[column] = Scale * sum;
        }
    }

    public Matrix<double> ToSparse() => Matrix<double>.Build.SparseOfIndexed(Rows, Columns,
        from column in Enumerable.Range(0, Columns)
        let filter = Column(column)
        from r in Enumerable.Range(0, filter.Taps.Length)
        select ((int)filter.First - FirstRow + r, column, Scale * filter.Taps[r]));
}
