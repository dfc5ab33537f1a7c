using Fractions;

namespace Frames.Wavelets.Construction;

/// <summary>Linear algebra on small rational vectors. A vector is zero beyond its length.</summary>
internal static class Exact
{
    public static Fraction At(this Fraction[] vector, int index) => index >= 0 && index < vector.Length ? vector[index] : 0;

    public static Fraction[] Vector(int length, Func<int, Fraction> entry) => [.. Enumerable.Range(0, length).Select(entry)];

    public static Fraction[] Unit(int index) => Vector(index + 1, i => i == index ? 1 : 0);

    /// <summary>The vector moved up by some places; what falls below index 0 is lost.</summary>
    public static Fraction[] Shift(this Fraction[] vector, int by) => Vector(vector.Length + by, i => vector.At(i - by));

    public static Fraction[] Times(this Fraction[] vector, Fraction factor) => [.. vector.Select(entry => entry * factor)];

    public static Fraction[] Plus(this Fraction[] a, Fraction[] b) =>
        Vector(Math.Max(a.Length, b.Length), i => a.At(i) + b.At(i));

    public static Fraction Dot(this Fraction[] a, Fraction[] b) => Sum(Math.Min(a.Length, b.Length), i => a[i] * b[i]);

    /// <summary>The entry of the largest magnitude, with its sign.</summary>
    public static Fraction Peak(this Fraction[] vector) => vector.MaxBy(entry => entry.Abs());

    /// <summary>The product of two polynomials.</summary>
    public static Fraction[] Convolve(this Fraction[] a, Fraction[] b) =>
        Vector(a.Length + b.Length - 1, i => Sum(b.Length, j => a.At(i - j) * b[j]));

    public static Fraction Sum(int count, Func<int, Fraction> term)
    {
        Fraction sum = 0;
        for (int i = 0; i < count; i++)
            sum += term(i);
        return sum;
    }

    public static Fraction Binomial(int n, int k) => k == 0 ? 1 : Binomial(n - 1, k - 1) * n / k;

    /// <summary>The nearest doubles, without the zeros at either end.</summary>
    public static Filter Round(this Fraction[] vector)
    {
        int first = Array.FindIndex(vector, entry => !entry.IsZero);
        int last = Array.FindLastIndex(vector, entry => !entry.IsZero);
        return new Filter(first, [.. vector[first..(last + 1)].Select(entry => entry.ToDouble())]);
    }

    /// <summary>
    /// A basis of the vectors that live on the indices <paramref name="first"/> to <paramref name="end"/> − 1 and are
    /// orthogonal to all rows. Each is as short as it can be, and the shortest comes first.
    /// </summary>
    public static Fraction[][] Kernel(IEnumerable<Fraction[]> rows, int first, int end)
    {
        Fraction[][] matrix = [.. rows.Select(row => Vector(end - first, i => row.At(first + i)))];
        List<int> pivots = Eliminate(matrix, end - first);
        return [.. Enumerable.Range(0, end - first).Except(pivots).Select(free => WithUnitAt(free).Shift(first))];

        Fraction[] WithUnitAt(int free) =>
            Vector(free + 1, i => i == free ? 1 : pivots.IndexOf(i) is >= 0 and int row ? -matrix[row][free] : 0);
    }

    /// <summary>
    /// For each of the first <paramref name="count"/> vectors, the one functional on the indices <paramref name="first"/>
    /// to <paramref name="end"/> − 1 that is 1 on it and 0 on all other vectors.
    /// </summary>
    public static Fraction[][] Duals(IEnumerable<Fraction[]> vectors, int count, int first, int end)
    {
        int size = end - first;
        Fraction[][] matrix = [.. vectors.Select(BesideIdentity)];
        List<int> pivots = Eliminate(matrix, size + count);
        if (!pivots.SequenceEqual(Enumerable.Range(0, size)))
            throw new InvalidOperationException("The vectors have no unique duals on this range.");
        return [.. Enumerable.Range(size, count).Select(column => Vector(size, row => matrix[row][column]).Shift(first))];

        Fraction[] BesideIdentity(Fraction[] vector, int row) =>
            Vector(size + count, i => i < size ? vector.At(first + i) : i - size == row ? 1 : 0);
    }

    /// <summary>Gram–Schmidt without normalisation, in the product ⟨u, v⟩ = u · <paramref name="gram"/>(v).</summary>
    public static Fraction[][] Orthogonalise(IEnumerable<Fraction[]> vectors, Func<Fraction[], Fraction[]> gram)
    {
        List<(Fraction[] Vector, Fraction[] Coefficient)> done = [];
        foreach (Fraction[] vector in vectors)
        {
            Fraction[] rest =
                done.Aggregate(vector, (sum, other) => sum.Plus(other.Vector.Times(-vector.Dot(other.Coefficient))));
            Fraction[] image = gram(rest);
            done.Add((rest, image.Times(1 / rest.Dot(image))));
        }

        return [.. done.Select(entry => entry.Vector)];
    }

    /// <summary>Gauss–Jordan elimination in place. Returns the pivot column of each non-zero row.</summary>
    private static List<int> Eliminate(Fraction[][] matrix, int columns)
    {
        List<int> pivots = [];
        for (int column = 0; column < columns; column++)
        {
            int top = pivots.Count;
            int found = Array.FindIndex(matrix, top, row => !row[column].IsZero);
            if (found < 0)
                continue;

            Fraction[] pivot = matrix[found].Times(1 / matrix[found][column]);
            matrix[found] = matrix[top];
            matrix[top] = pivot;
            pivots.Add(column);
            foreach (Fraction[] row in matrix.Where(row => row != pivot && !row[column].IsZero))
            {
                Fraction factor = row[column];
                for (int i = column; i < columns; i++)
                    row[i] -= factor * pivot[i];
            }
        }

        return pivots;
    }
}
