namespace Frames;

/// <summary>
/// The one-dimensional matrices from which forms with coefficients are multiplied, by their numbers in the pool.
/// </summary>
internal sealed class WeightedGrams(ReferenceTile reference, MatrixPool pool)
{
    private readonly Dictionary<(bool ByCell, int Trial, int Test), int> families = [];
    private readonly Dictionary<(bool Upper, int Derivative, bool Load), int> ends = [];

    /// <summary>
    /// The first of eight matrices ∫ w · (trial mode)⁽ʳ⁾ · (test mode)⁽ˢ⁾, where w runs through the Legendre polynomials or
    /// the indicator functions of the cells.
    /// </summary>
    public int Weighted(bool byCell, int trial, int test)
    {
        if (families.TryGetValue((byCell, trial, test), out int first))
            return first;
        var matrices = new double[8 * 64];
        for (int k = 0; k < 8; k++)
        {
            reference.Integrate((x, derivative, values) =>
            {
                Legendre.Evaluate(x, values);
                double weight = !byCell ? values[k] : (int)(x * reference.Cells) == k ? 1 : 0;
                reference.Evaluate(x, derivative, values);
                foreach (ref double value in values)
                    value *= weight;
            }, new Interval(0, 1), 1, (trial, test), matrices.AsSpan(64 * k, 64));
        }

        return families[(byCell, trial, test)] = pool.Add(matrices);
    }

    /// <summary>The products of a derivative of two modes at one end.</summary>
    public int AtEnd(bool upper, int derivative) => End(upper, derivative, load: false);

    /// <summary>The matrix whose first row is a derivative of the modes at one end.</summary>
    public int EndValues(bool upper, int derivative) => End(upper, derivative, load: true);

    /// <summary>The matrix whose rows are the Legendre polynomials, projected on the modes.</summary>
    public int Projection => field = field > 0 ? field : Project();

    private int End(bool upper, int derivative, bool load)
    {
        if (ends.TryGetValue((upper, derivative, load), out int known))
            return known;
        Span<double> modes = stackalloc double[8], matrix = stackalloc double[64];
        reference.Evaluate(upper ? 1 : 0, derivative, modes);
        for (int i = 0; i < (load ? 8 : 64); i++)
            matrix[i] = (load ? 1 : modes[i / 8]) * modes[i % 8];
        return ends[(upper, derivative, load)] = pool.Add(matrix);
    }

    private int Project()
    {
        Span<double> matrix = stackalloc double[64];
        reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), new Interval(0, 1), 1, (0, 0), matrix);
        return pool.Add(matrix);
    }
}
