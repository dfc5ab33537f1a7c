using Frames.Problems;
using Frames.Recovery;

namespace Frames.Cli.Recover;

/// <summary>A matrix, and data that fit it.</summary>
/// <param name="Matrix">A.</param>
/// <param name="Data">The columns of data.</param>
/// <param name="Notes">What the readers decided for themselves.</param>
internal sealed record RecoverInput(StoredMatrix Matrix, double[][] Data, IReadOnlyList<string> Notes)
{
    /// <summary>Above this share of non-zeros, vectorised dense products are the faster ones.</summary>
    private const double DenseShare = 0.2;

    /// <summary>Reads both files. A single column of data may also come as a row.</summary>
    /// <exception cref="ProblemException">A file is bad, or the sizes do not match.</exception>
    public static RecoverInput Read(string matrixPath, string dataPath, bool severalColumns = false)
    {
        var matrix = MatrixFile.Read(matrixPath);
        var data = MatrixFile.Read(dataPath, severalColumns ? null : new VectorHint(matrix.Matrix.Rows, matrix.IsContinental));

        foreach ((MatrixFile a, MatrixFile y) in Readings(matrix, data))
        {
            if (!Fits(y.Matrix, a.Matrix.Rows, severalColumns))
                continue;
            List<string> notes = [.. Named(matrixPath, a), .. Named(dataPath, y)];
            bool couldBeHeaders = a.WithoutCountingRow is not null && y.WithoutCountingRow is not null;
            if (couldBeHeaders && a.Matrix.Columns > 2)
                notes.Add($"{matrixPath}: the first row 0, 1, 2, … is taken as numbers; remove it if it is a header");
            return new RecoverInput(Store(matrixPath, a.Matrix), Columns(Store(dataPath, y.Matrix), a.Matrix.Rows), notes);
        }

        throw new ProblemException(string.Join(Environment.NewLine,
            [Mismatch(matrixPath, matrix.Matrix, dataPath, data.Matrix, severalColumns),
                .. Named(matrixPath, matrix), .. Named(dataPath, data)]));
    }

    private static IEnumerable<string> Named(string path, MatrixFile file) => file.Notes.Select(note => $"{path}: {note}");

    /// <summary>
    /// The ways to read the two files, the likeliest first. Only the other file's size can tell whether a first row
    /// 0, 1, 2, … is a header.
    /// </summary>
    private static IEnumerable<(MatrixFile A, MatrixFile Y)> Readings(MatrixFile matrix, MatrixFile data)
    {
        MatrixFile? bareMatrix = matrix.WithoutCountingRow;
        MatrixFile? bareData = data.WithoutCountingRow;
        bool bothHaveHeaders = matrix.Matrix.Columns switch
        {
            1 => false,
            2 => matrix.IsHeaderLikely && data.IsHeaderLikely,
            _ => matrix.IsHeaderLikely || data.IsHeaderLikely,
        };
        if (bothHaveHeaders && bareMatrix is not null && bareData is not null)
            yield return (bareMatrix, bareData);
        yield return (matrix, data);
        if (matrix.IsHeaderLikely && bareMatrix is not null)
            yield return (bareMatrix, data);
        if (data.IsHeaderLikely && bareData is not null)
            yield return (matrix, bareData);
    }

    private static bool Fits(NumberArray data, int rows, bool several) =>
        (data.Rows == rows && (several || data.Columns == 1)) || (data.Rows == 1 && data.Columns == rows);

    /// <summary>The columns of data that fit, or their single row as a column.</summary>
    private static double[][] Columns(StoredMatrix data, int rows) => data.Rows == rows
        ? [.. Enumerable.Range(0, data.Columns).Select(j => data.Column(j))]
        : [data.ApplyAdjoint([1])];

    /// <exception cref="ProblemException">Repeated entries overflow when added, or the memory does not suffice.</exception>
    private static StoredMatrix Store(string path, NumberArray array)
    {
        try
        {
            return array is SparseArray sparse && sparse.Entries.Count < DenseShare * array.Rows * array.Columns
                ? new SparseMatrix(array.Rows, array.Columns, sparse.Entries)
                : new DenseMatrix(array.ToColumns());
        }
        catch (Exception fault) when (fault is ProblemException or OutOfMemoryException)
        {
            string cause = fault is ProblemException ? fault.Message : "the matrix does not fit in memory";
            throw new ProblemException($"{Spelling.OneLine(path, 200)}: {cause}", fault);
        }
    }

    private static string Mismatch(string matrixPath, NumberArray a, string dataPath, NumberArray y, bool several)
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
