namespace Frames.Recovery;

/// <summary>
/// Equations with the same solutions as A U = Y, and with orthogonal rows of length 1. Their residual is the distance from U to
/// those solutions, whereas a small residual of A says nothing about its short or nearly parallel rows and columns.
/// </summary>
/// <param name="A">The new matrix.</param>
/// <param name="Y">The new data, with the channels interleaved.</param>
/// <param name="RoundOff">The relative residual that round-off in the original data can leave.</param>
/// <param name="Clash">The relative residual that no U can remove from the original equations.</param>
internal sealed record OrthogonalRows(DenseMatrix A, double[] Y, double RoundOff, double Clash)
{
    /// <summary>The most multiplications, a few seconds of them, to spend.</summary>
    private const double MaxCost = 4e9;

    /// <summary>No row is stretched more than this, since its round-off is stretched too.</summary>
    private const double MaxStretch = 1e8;

    /// <summary>A row depends on the others if each entry cancels to this share of its column, however short that is.</summary>
    private const double Dependence = 1e-10;

    /// <summary>Gram–Schmidt with pivoting. Null if the matrix is zero or too large, or if the budget ends.</summary>
    public static OrthogonalRows? Of(StoredMatrix a, double[] y, Budget budget)
    {
        (int n, int channels) = (a.Columns, y.Length / a.Rows);
        if ((double)a.Rows * n * Math.Max(Math.Min(a.Rows, n), 100) > MaxCost)
            return null;

        // Each row carries its data at its end.
        List<double[]> rest = [.. Enumerable.Range(0, a.Rows).Select(_ => new double[n + channels])], done = [];
        for (int j = 0; j < n; j++)
        {
            foreach ((int i, double entry) in a.Column(j).Index())
                rest[i][j] = entry;
        }

        foreach ((int i, double[] row) in rest.Index())
            y.AsSpan(i * channels, channels).CopyTo(row.AsSpan(n));
        rest = [.. rest.Zip(LinearProblem.Equilibration([.. rest.Select(Length)]), (row, factor) => Vectors.Times(row, factor))];
        double[] blur = [.. Enumerable.Range(0, n).Select(j => Dependence * Vectors.Norm([.. rest.Select(row => row[j])]))];
        double size = DataNorm(rest), stretch = 1;
        while (done.Count < n && rest.Where(IsIndependent).MaxBy(Length) is double[] pivot)
        {
            double length = Length(pivot);
            if (budget.Interruption is not null)
                return null;
            rest.Remove(pivot);
            foreach (double[] row in rest)
                Vectors.AddScaled(row, -Vectors.Dot(row.AsSpan(0, n), pivot.AsSpan(0, n)) / (length * length), pivot);
            stretch = Math.Min(1 / length, MaxStretch);
            done.Add(Vectors.Times(pivot, stretch));
        }

        return done.Count == 0 ? null : new OrthogonalRows(
            DenseMatrix.Of(done.Count, n, (i, j) => done[i][j]),
            [.. done.SelectMany(row => row[n..])],
            Optimality.Slack * stretch,
            size > 0 ? DataNorm(rest) / size : 0);

        double Length(double[] row) => Vectors.Norm(row.AsSpan(0, n));

        bool IsIndependent(double[] row) => Enumerable.Range(0, n).Any(j => Math.Abs(row[j]) > blur[j]);

        double DataNorm(List<double[]> rows) => Vectors.Norm([.. rows.SelectMany(row => row[n..])]);
    }

    /// <summary>The equations for the nearest data that A can produce, whose solutions are those of least squares.</summary>
    public static OrthogonalRows? OfNearest(StoredMatrix a, double[] y, Budget budget)
    {
        var range = new UpdatedQr(new double[a.Rows]);
        for (int j = 0; j < a.Columns && budget.Interruption is null; j++)
            range.TryAppend(a.Column(j), out _);
        int channels = y.Length / a.Rows;
        double[][] misfits = [.. Enumerable.Range(0, channels).Select(l => y.Where((_, k) => k % channels == l).ToArray())];
        foreach (double[] misfit in misfits)
            range.Orthogonalise(misfit, new double[range.Count]);
        return Of(a, [.. y.Select((datum, k) => datum - misfits[k % channels][k / channels])], budget);
    }
}
