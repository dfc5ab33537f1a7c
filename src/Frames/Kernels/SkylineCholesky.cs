namespace Frames;

/// <summary>
/// The Cholesky factor of a sparse symmetric matrix, stored by rows from their first non-zero entry, after a reverse
/// Cuthill–McKee ordering has made those rows short.
/// </summary>
internal sealed class SkylineCholesky
{
    private readonly int[] order;
    private readonly double[][] rows;
    private readonly double[] work;

    private SkylineCholesky(int[] order, double[][] rows)
    {
        this.order = order;
        this.rows = rows;
        work = new double[rows.Length];
    }

    /// <summary>The factor, or null if it would take too long.</summary>
    /// <param name="lower">The rows of the lower triangle.</param>
    /// <param name="shift">Added to the diagonal, and the least pivot.</param>
    /// <param name="mostWork">The multiplications that it may take.</param>
    public static SkylineCholesky? Factorise(List<(int Column, double Value)>[] lower, double shift, double mostWork)
    {
        int n = lower.Length;
        int[] order = ReverseCuthillMcKee(lower);
        int[] rank = new int[n], lengths = new int[n];
        for (int i = 0; i < n; i++)
            rank[order[i]] = i;
        for (int i = 0; i < n; i++)
        {
            foreach ((int j, _) in lower[i])
            {
                int later = Math.Max(rank[i], rank[j]);
                lengths[later] = Math.Max(lengths[later], Math.Abs(rank[i] - rank[j]) + 1);
            }
        }

        if (lengths.Sum(length => 0.5 * length * length) > mostWork)
            return null;
        double[][] rows = Array.ConvertAll(lengths, length => new double[length]);
        for (int i = 0; i < n; i++)
        {
            foreach ((int j, double value) in lower[i])
                rows[Math.Max(rank[i], rank[j])][^(Math.Abs(rank[i] - rank[j]) + 1)] = value;
        }

        Eliminate(rows, shift);
        return new SkylineCholesky(order, rows);
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> vector)
    {
        for (int i = 0; i < rows.Length; i++)
            work[i] = (vector[order[i]] - Dot(rows[i].AsSpan(..^1), work.AsSpan(0, i))) / rows[i][^1];
        for (int i = rows.Length - 1; i >= 0; i--)
        {
            double value = work[i] / rows[i][^1];
            vector[order[i]] = value;
            Span<double> earlier = work.AsSpan(i + 1 - rows[i].Length, rows[i].Length - 1);
            VectorMath.AddScaled(-value, rows[i].AsSpan(..^1), earlier);
        }
    }

    /// <summary>The inner product of two rows that end in the same column.</summary>
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int length = Math.Min(a.Length, b.Length);
        return VectorMath.Dot(a[^length..], b[^length..]);
    }

    private static int[] ReverseCuthillMcKee(List<(int Column, double Value)>[] lower)
    {
        List<int>[] neighbours = [.. lower.Select(row => new List<int>(2 * row.Count))];
        for (int i = 0; i < lower.Length; i++)
        {
            foreach ((int j, _) in lower[i])
            {
                neighbours[i].Add(j);
                neighbours[j].Add(i);
            }
        }

        var order = new List<int>(lower.Length);
        var visits = new int[lower.Length];
        for (int start = 0; start < lower.Length; start++)
        {
            if (visits[start] > 0)
                continue;

            // A first search ends far from its start, which is a good place to begin the second.
            int first = order.Count;
            Search(start, pass: 1);
            int far = order[^1];
            order.RemoveRange(first, order.Count - first);
            Search(far, pass: 2);
        }

        order.Reverse();
        return [.. order];

        // Appends the connected part around a row, breadth first.
        void Search(int from, int pass)
        {
            order.Add(from);
            visits[from] = pass;
            for (int next = order.Count - 1; next < order.Count; next++)
            {
                foreach (int j in neighbours[order[next]])
                {
                    if (visits[j] < pass)
                        order.Add(j);
                    visits[j] = pass;
                }
            }
        }
    }

    private static void Eliminate(double[][] rows, double shift)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            Deadline.Check();
            double[] row = rows[i];
            for (int k = 0; k < row.Length - 1; k++)
            {
                double[] above = rows[i + 1 - row.Length + k];
                row[k] = (row[k] - Dot(row.AsSpan(0, k), above.AsSpan(..^1))) / above[^1];
            }

            row[^1] = Math.Sqrt(Math.Max(shift, row[^1] + shift - Dot(row.AsSpan(..^1), row.AsSpan(..^1))));
        }
    }
}
