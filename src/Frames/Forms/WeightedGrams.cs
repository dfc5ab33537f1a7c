namespace Frames;

/// <summary>The one-dimensional matrices from which forms are multiplied, by their numbers in the pool.</summary>
internal sealed class WeightedGrams
{
    private readonly ReferenceTile reference;
    private readonly MatrixPool pool;
    private readonly Dictionary<(bool ByCell, int Trial, int Test), int> families = [];
    private readonly Dictionary<(int Trial, int Test), int> plain = [];
    private readonly Dictionary<(bool Upper, int Trial, int Test), int> ends = [];
    private readonly Dictionary<(bool Upper, int Derivative), int> traces = [];

    public WeightedGrams(Tiling tiling)
    {
        reference = tiling.Reference;
        pool = tiling.Matrices;
        for (int mode = 0; mode < 8; mode++)
            Eigenvalues.Span[mode] = reference.Gram[^1][9 * mode];
    }

    /// <inheritdoc cref="ReferenceTile.EnergyOrder"/>
    public int EnergyOrder => reference.EnergyOrder;

    /// <summary>The diagonal of the modes' Gram matrix for the highest derivative, which has no other entries.</summary>
    public TileBuffer Eigenvalues { get; } = new(8);

    /// <summary>The matrix ∫ (trial mode)⁽ʳ⁾ · (test mode)⁽ˢ⁾.</summary>
    public int Plain(int trial, int test)
    {
        if (plain.TryGetValue((trial, test), out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        reference.Integrate(reference.Evaluate, new Interval(0, 1), 1, (trial, test), matrix);
        return plain[(trial, test)] = pool.Add(matrix);
    }

    /// <summary>
    /// The first of eight matrices ∫ w · (trial mode)⁽ʳ⁾ · (test mode)⁽ˢ⁾, where w runs through the Legendre polynomials or
    /// the indicator functions of the cells.
    /// </summary>
    public int Weighted(bool byCell, int trial, int test)
    {
        if (families.TryGetValue((byCell, trial, test), out int first))
            return first;
        var matrices = new double[8 * 64];
        Span<double> weights = stackalloc double[8], trials = stackalloc double[8], tests = stackalloc double[8];
        foreach ((double x, double share) in reference.Quadrature)
        {
            weights.Clear();
            if (byCell)
                weights[(int)(x * reference.Cells)] = 1;
            else
                Legendre.Evaluate(x, weights);
            reference.Evaluate(x, trial, trials);
            reference.Evaluate(x, test, tests);
            for (int i = 0; i < matrices.Length; i++)
                matrices[i] += share * weights[i >> 6] * trials[i >> 3 & 7] * tests[i & 7];
        }

        return families[(byCell, trial, test)] = pool.Add(matrices);
    }

    /// <summary>
    /// The first of two matrices: from the modes to a derivative at one end, and from that to the least modes that have it.
    /// </summary>
    public int Trace(bool upper, int derivative)
    {
        if (traces.TryGetValue((upper, derivative), out int known))
            return known;
        Span<double> values = stackalloc double[8], matrices = stackalloc double[2 * 64];
        reference.Evaluate(upper ? 1 : 0, derivative, values);
        for (int mode = 0; mode < 8; mode++)
        {
            matrices[8 * mode] = values[mode];
            matrices[64 + mode] = values[mode] / VectorMath.Dot(values, values);
        }

        return traces[(upper, derivative)] = pool.Add(matrices);
    }

    /// <summary>The matrix (trial mode)⁽ʳ⁾ · (test mode)⁽ˢ⁾ at one end.</summary>
    public int AtEnd(bool upper, int trial, int test)
    {
        if (ends.TryGetValue((upper, trial, test), out int known))
            return known;
        Span<double> trials = stackalloc double[8], tests = stackalloc double[8], matrix = stackalloc double[64];
        reference.Evaluate(upper ? 1 : 0, trial, trials);
        reference.Evaluate(upper ? 1 : 0, test, tests);
        for (int i = 0; i < 64; i++)
            matrix[i] = trials[i / 8] * tests[i % 8];
        return ends[(upper, trial, test)] = pool.Add(matrix);
    }
}
