namespace Frames.Problems;

/// <summary>
/// Reads the values of a table. Its size is not stated anywhere, so a row too many or too few would silently move every
/// cell, and a file that can be read in two ways is refused.
/// </summary>
internal static class GridFile
{
    /// <summary>The length of each axis, and the values with the last index fastest.</summary>
    /// <param name="path">A file of any format that <see cref="MatrixFile"/> knows.</param>
    /// <param name="axes">How many axes it should have. For one, a row or a column will do.</param>
    /// <exception cref="ProblemException">The file cannot be read; the message names the place.</exception>
    public static (int[] Shape, double[] Values) Read(string path, int axes) => MatrixFile.Open(path, Limits.TableBytes, bytes =>
    {
        (int[] shape, double[] values) =
            bytes.AsSpan().StartsWith(NumPyFormat.Magic) ? NumPyFormat.ReadArray(bytes, mostAxes: 3) : ReadText(bytes, axes);
        RequireWithinLimit(values.Length);
        return (axes == 1 && shape is [1, _] or [_, 1] ? [values.Length] : shape, values);
    });

    public static void RequireWithinLimit(long count)
    {
        if (count > Limits.TableValues)
            throw new ProblemException($"there are {count} values, more than the limit of {Limits.TableValues}");
    }

    private static (int[] Shape, double[] Values) ReadText(byte[] bytes, int axes)
    {
        // A lone line such as 1,5 is two cells.
        var file = MatrixFile.Parse(bytes, axes == 1 ? new VectorHint(Length: 2, IsContinental: false) : null);
        (int rows, int columns) = (file.Matrix.Rows, file.Matrix.Columns);
        if (file.Doubt is string doubt)
            throw new ProblemException(doubt);
        if (file.IsHeaderLikely && columns > 1)
        {
            throw new ProblemException(
                "the first row, 0, 1, …, could be data or a header that numbers the columns; delete it if it is a header, "
                + "and otherwise write its 0 as 0.0 or put a title above it");
        }

        RequireWithinLimit((long)rows * columns);
        double[][] byColumns = file.Matrix.ToColumns();
        return ([rows, columns], [.. Enumerable.Range(0, rows * columns).Select(at => byColumns[at % columns][at / columns])]);
    }
}
