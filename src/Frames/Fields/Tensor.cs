namespace Frames;

/// <summary>A square matrix of fields, with a row for each axis: the diffusion of an anisotropic material.</summary>
public sealed class Tensor
{
    private readonly Field[][] rows;

    private Tensor(Field[][] rows) => this.rows = rows;

    /// <summary>The number of rows, and of columns.</summary>
    public int Dimension => rows.Length;

    internal IEnumerable<Field> Entries => rows.SelectMany(row => row);

    /// <summary>An entry, counted from 0.</summary>
    public Field this[int row, int column] => rows[row][column];

    /// <summary>The tensor with these entries along x, y and z, and zero off the diagonal.</summary>
    /// <exception cref="ProblemException">There are not one to three entries, or one is null.</exception>
    public static Tensor Diagonal(params Field[] entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        Field zero = 0;
        Field[] Row(int i) => [.. entries.Select((entry, j) => i == j ? entry : zero)];
        return FromRows([.. Enumerable.Range(0, entries.Length).Select(Row)]);
    }

    /// <summary>The tensor with these rows, as in <c>Tensor.FromRows([2, 1], [1, 3])</c>.</summary>
    /// <exception cref="ProblemException">The rows do not make a square of one to three, or an entry is null.</exception>
    public static Tensor FromRows(params Field[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Length is < 1 or > 3)
            throw new ProblemException($"a tensor needs one to three rows, not {rows.Length}");
        foreach ((int i, Field[] row) in rows.Index())
        {
            if (row?.Length != rows.Length || Array.Exists(row, entry => entry is null))
                throw new ProblemException($"a tensor must be square, so row {i + 1} needs {rows.Length} entries");
        }

        return new Tensor([.. rows.Select(row => row.ToArray())]);
    }
}
