namespace Frames;

/// <summary>The least eigenvalue of a tensor, as a field. Evaluating it also checks that the tensor is symmetric.</summary>
/// <param name="tensor">The tensor.</param>
/// <param name="demand">The start of the message that it is not symmetric.</param>
internal sealed class LeastEigenvalue(Tensor tensor, string demand) : Field
{
    /// <summary>Two ways to write one number differ by less than this share of the diagonal.</summary>
    private const double RoundOff = 1e-12;

    /// <summary>An eigenvalue below this share of the largest is the round-off on zero.</summary>
    private const double Singular = 1e-14;

    private readonly int n = tensor.Dimension;

    /// <summary>The largest eigenvalue over the least, at the worst sample so far.</summary>
    public double LargestRatio { get; private set; } = 1;

    /// <exception cref="ProblemException">The tensor is not symmetric at one of the points.</exception>
    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        int count = values.Length;
        var samples = new double[n * n * count];
        for (int entry = 0; entry < n * n; entry++)
            tensor[entry / n, entry % n].Evaluate(x, y, z, samples.AsSpan(entry * count, count));

        Span<double> matrix = stackalloc double[n * n];
        for (int point = 0; point < count; point++)
        {
            for (int entry = 0; entry < matrix.Length; entry++)
                matrix[entry] = samples[entry * count + point];
            RequireSymmetry(matrix, [x[point], y[point], z[point]]);
            Interval spectrum = SymmetricMatrix.Spectrum(matrix, n);
            values[point] = Math.Abs(spectrum.Lower) < Singular * spectrum.Upper ? 0 : spectrum.Lower;
            if (values[point] > 0 && spectrum.Upper > LargestRatio * spectrum.Lower)
                LargestRatio = spectrum.Upper / spectrum.Lower;
        }
    }

    /// <summary>Bounds only where every entry is constant. Looser ones would start searches that find nothing.</summary>
    internal override Interval? Enclose(ReadOnlySpan<Interval> box)
    {
        Span<double> matrix = stackalloc double[n * n];
        for (int entry = 0; entry < matrix.Length; entry++)
        {
            if (tensor[entry / n, entry % n].Enclose(box) is not { Length: 0 } range)
                return null;
            matrix[entry] = range.Lower;
        }

        double least = SymmetricMatrix.Spectrum(matrix, n).Lower;
        return new Interval(least, least);
    }

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes)
    {
        foreach (Field entry in tensor.Entries)
            entry.AddSwitches(box, planes);
    }

    private void RequireSymmetry(ReadOnlySpan<double> matrix, ReadOnlySpan<double> point)
    {
        for (int i = 0; i < n; i++)
        {
            for (int j = i + 1; j < n; j++)
            {
                double upper = matrix[n * i + j], lower = matrix[n * j + i];
                double diagonal = Math.Abs(matrix[n * i + i]) + Math.Abs(matrix[n * j + j]);
                if (Math.Abs(upper - lower) > RoundOff * diagonal || double.IsNaN(upper) != double.IsNaN(lower))
                {
                    throw new ProblemException(
                        $"{demand} it is not symmetric at {WatchedField.Place(point[..n])}: row {i + 1}, column {j + 1} is "
                        + $"{Words.Number(upper)}, and row {j + 1}, column {i + 1} differs by {Words.Number(lower - upper)}");
                }
            }
        }
    }
}
