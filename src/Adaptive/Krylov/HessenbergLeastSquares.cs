namespace Frames.Adaptive;

/// <summary>min ‖βe₁ − H y‖ for a Hessenberg matrix H that grows by columns. Givens rotations keep it triangular.</summary>
internal sealed class HessenbergLeastSquares(double beta)
{
    private readonly List<double[]> columns = [];
    private readonly List<(double Cos, double Sin)> rotations = [];
    private readonly List<double> right = [beta];

    /// <summary>The minimum.</summary>
    public double Residual => Math.Abs(right[^1]);

    /// <summary>Takes over column k, which has k + 2 entries.</summary>
    public void AddColumn(double[] h)
    {
        int k = columns.Count;
        for (int i = 0; i < k; i++)
        {
            (double cos, double sin) = rotations[i];
            (h[i], h[i + 1]) = (cos * h[i] + sin * h[i + 1], cos * h[i + 1] - sin * h[i]);
        }

        double diagonal = double.Hypot(h[k], h[k + 1]);
        rotations.Add((h[k] / diagonal, h[k + 1] / diagonal));
        h[k] = diagonal;
        columns.Add(h);
        right.Add(-rotations[k].Sin * right[k]);
        right[k] *= rotations[k].Cos;
    }

    /// <summary>The minimiser y, by back substitution.</summary>
    public double[] Solve()
    {
        double[] y = [.. right[..columns.Count]];
        for (int k = y.Length - 1; k >= 0; k--)
        {
            y[k] /= columns[k][k];
            for (int i = 0; i < k; i++)
                y[i] -= y[k] * columns[k][i];
        }

        return y;
    }
}
