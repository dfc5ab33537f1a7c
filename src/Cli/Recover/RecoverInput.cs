using Frames.Recovery;

namespace Frames.Cli.Recover;

/// <summary>A matrix, and data that fit it.</summary>
/// <param name="Matrix">A.</param>
/// <param name="Data">The columns of data.</param>
/// <param name="Notes">What the readers decided for themselves.</param>
internal sealed record RecoverInput(StoredMatrix Matrix, double[][] Data, IReadOnlyList<string> Notes)
{
    /// <summary>Reads both files. A single column of data may also come as a row.</summary>
    /// <exception cref="ProblemException">A file is bad, or the sizes do not match.</exception>
    public static RecoverInput Read(string matrixPath, string dataPath, bool severalColumns = false)
    {
        var matrix = MatrixFile.Read(matrixPath);
        var data = MatrixFile.Read(dataPath, severalColumns ? null : new VectorHint(matrix.Matrix.Rows, matrix.IsContinental));

        // Only the other file can tell whether a first row 0, 1, 2, … is a header.
        (MatrixFile? bareMatrix, MatrixFile? bareData) = (matrix.WithoutCountingRow, data.WithoutCountingRow);
        bool both = matrix.Matrix.Columns switch
        {
            1 => false,
            2 => matrix.IsHeaderLikely && data.IsHeaderLikely,
            _ => matrix.IsHeaderLikely || data.IsHeaderLikely,
        };
        (MatrixFile? A, MatrixFile? Y)[] readings =
        [
            (both ? bareMatrix : null, bareData), (matrix, data),
            (matrix.IsHeaderLikely ? bareMatrix : null, data), (matrix, data.IsHeaderLikely ? bareData : null),
        ];
        foreach ((MatrixFile? a, MatrixFile? y) in readings)
        {
            if (a is null || y is null || Columns(y.Matrix, a.Matrix.Rows, severalColumns) is not double[][] columns)
                continue;
            string[] doubt = a == matrix && y == data && bareMatrix is not null && bareData is not null && a.Matrix.Columns > 2
                ? [$"{matrixPath}: the first row 0, 1, 2, … is taken as numbers; remove it if it is a header"]
                : [];
            return new RecoverInput(a.Matrix, columns, [.. Named(matrixPath, a), .. Named(dataPath, y), .. doubt]);
        }

        throw new ProblemException(string.Join(Environment.NewLine,
            [Mismatch(matrixPath, matrix.Matrix, dataPath, data.Matrix, severalColumns),
                .. Named(matrixPath, matrix), .. Named(dataPath, data)]));
    }

    private static IEnumerable<string> Named(string path, MatrixFile file) => file.Notes.Select(note => $"{path}: {note}");

    private static double[][]? Columns(StoredMatrix data, int rows, bool several) =>
        data.Rows == rows && (several || data.Columns == 1) ? [.. Enumerable.Range(0, data.Columns).Select(j => data.Column(j))]
        : data.Rows == 1 && data.Columns == rows ? [data.ApplyAdjoint([1])]
        : null;

    private static string Mismatch(string matrixPath, StoredMatrix a, string dataPath, StoredMatrix y, bool several)
    {
        bool isVector = y.Rows == 1 || y.Columns == 1;
        if (!isVector && !several)
        {
            return $"{dataPath}: the data must be one row or one column of {a.Rows} values, not a {y.Rows} × {y.Columns} table"
                + (y.Rows == a.Rows ? "; --joint takes several columns" : "");
        }

        int length = isVector ? Math.Max(y.Rows, y.Columns) : y.Rows;
        return $"{dataPath}: the data have length {length}, but the {a.Rows} × {a.Columns} matrix in {matrixPath} needs {a.Rows}"
            + (length == a.Columns ? "; is the matrix transposed?" : "");
    }
}
