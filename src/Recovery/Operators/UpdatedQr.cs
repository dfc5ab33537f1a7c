using System.Runtime.InteropServices;

namespace Frames.Recovery;

/// <summary>
/// A thin QR factorisation whose columns come and go, each for O(mk) operations, with the data y split into the
/// coordinates Qᵀy and the remainder y − QQᵀy.
/// </summary>
internal sealed class UpdatedQr(double[] y)
{
    /// <summary>A column counts as dependent if the sine of its angle with the others is below this.</summary>
    public const double Dependence = 1e-11;

    private readonly List<double[]> q = [];

    /// <summary>The columns of R, each down to the diagonal.</summary>
    private readonly List<double[]> r = [];

    private readonly List<double> coordinates = [];

    public int Count => q.Count;

    public ReadOnlySpan<double> Coordinates => CollectionsMarshal.AsSpan(coordinates);

    public double[] Remainder { get; } = [.. y];

    /// <summary>
    /// Appends a column, which is overwritten, unless it is dependent. Either way gives Qᵀ·column for the old Q.
    /// </summary>
    public bool TryAppend(double[] column, out Span<double> projection)
    {
        var entries = new double[Count + 1];
        projection = entries.AsSpan(0, Count);
        double length = Vectors.Norm(column), rest = Orthogonalise(column, projection);

        // Gram–Schmidt loses orthogonality where it cancels, and a second pass restores it.
        if (rest < 0.7 * length)
            rest = Orthogonalise(column, projection);
        if (Count == column.Length || !(rest > Dependence * length))
            return false;

        entries[^1] = Vectors.Normalise(column);
        q.Add(column);
        r.Add(entries);
        coordinates.Add(Vectors.Dot(column, Remainder));
        Vectors.AddScaled(Remainder, -coordinates[^1], column);
        return true;
    }

    /// <summary>Removes a column. Plane rotations make R triangular again, and push the lost direction to the end of Q.</summary>
    public void RemoveAt(int position)
    {
        r.RemoveAt(position);
        var rotations = new (double Cos, double Sin)[r.Count];
        for (int j = position; j < r.Count; j++)
        {
            double[] column = r[j];
            for (int i = position; i < j; i++)
                Rotate(column, i, rotations[i]);
            double length = double.Hypot(column[j], column[j + 1]);
            rotations[j] = (column[j] / length, column[j + 1] / length);
            column[j] = length;
            Rotate(CollectionsMarshal.AsSpan(coordinates), j, rotations[j]);
            ColumnKernels.Rotate(q[j], q[j + 1], rotations[j].Cos, rotations[j].Sin);
        }

        Vectors.AddScaled(Remainder, coordinates[^1], q[^1]);
        coordinates.RemoveAt(r.Count);
        q.RemoveAt(r.Count);

        static void Rotate(Span<double> x, int i, (double Cos, double Sin) by) =>
            (x[i], x[i + 1]) = (by.Cos * x[i] + by.Sin * x[i + 1], by.Cos * x[i + 1] - by.Sin * x[i]);
    }

    /// <summary>Makes the remainder orthogonal to Q relative to its own length, however small that has become.</summary>
    public void Refresh()
    {
        double before = Vectors.Norm(Remainder);
        if (Orthogonalise(Remainder, CollectionsMarshal.AsSpan(coordinates)) < 0.7 * before)
            Orthogonalise(Remainder, CollectionsMarshal.AsSpan(coordinates));
        if (Count == Remainder.Length)
            Array.Clear(Remainder);
    }

    /// <summary>
    /// Takes the part along Q out of x, adds its coordinates to <paramref name="sum"/>, and returns the length left.
    /// </summary>
    public double Orthogonalise(Span<double> x, Span<double> sum)
    {
        var part = new double[Count];
        ColumnKernels.Dots(CollectionsMarshal.AsSpan(q), x, part);
        AddCombination(part, -1, x);
        Vectors.AddScaled(sum, 1, part);
        return Vectors.Norm(x);
    }

    /// <summary>target += factor · Q x.</summary>
    public void AddCombination(ReadOnlySpan<double> x, double factor, Span<double> target) =>
        ColumnKernels.AddCombination(CollectionsMarshal.AsSpan(q), x, factor, target);

    /// <summary>R⁻¹ b.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x = [.. b];
        for (int j = Count - 1; j >= 0; j--)
            Vectors.AddScaled(x.AsSpan(0, j), -(x[j] /= r[j][j]), r[j].AsSpan(0, j));
        return x;
    }

    /// <summary>R⁻ᵀ (1, …, 1).</summary>
    public double[] SolveTransposedForOnes()
    {
        var x = new double[Count];
        for (int j = 0; j < Count; j++)
            x[j] = (1 - Vectors.Dot(x.AsSpan(0, j), r[j])) / r[j][j];
        return x;
    }
}
