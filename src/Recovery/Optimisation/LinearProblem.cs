namespace Frames.Recovery;

/// <summary>An operator, data, and the weights of the ℓ₁ norm, which are 1 unless a preconditioner has changed them.</summary>
internal sealed class LinearProblem(ILinearOperator a, double[] y)
{
    public ILinearOperator A => a;

    public double[] Y => y;

    /// <summary>The columns' lengths.</summary>
    public double[] Norms { get; } = a.ColumnNorms();

    public double[] Weights { get; init; } = Vectors.Filled(a.Columns, 1);

    public double DataNorm { get; } = Vectors.Norm(y);

    /// <summary>Roughly the multiplications of one product.</summary>
    public double ProductCost => a.Rows + a.Columns + (a is StoredMatrix stored ? stored.Entries : 30.0 * (a.Rows + a.Columns));

    /// <summary>The diagonal W that brings columns of these lengths to length 1. Vanishing columns are left alone.</summary>
    public static double[] Equilibration(double[] norms)
    {
        double longest = norms.Max() is > 0 and double most ? most : 1;
        return Array.ConvertAll(norms, norm => 1 / (norm > 1e-100 * longest ? norm : longest));
    }

    /// <summary>The same problem in z, where u = W z has columns of equal length. Its weights are the diagonal of W.</summary>
    public LinearProblem Preconditioned()
    {
        double[] w = Equilibration(Norms);
        return new LinearProblem(a.Scaled(columnFactors: w), y) { Weights = w };
    }

    public double[] Residual(ReadOnlySpan<double> u)
    {
        var residual = new double[a.Rows];
        a.Residual(u, y, residual);
        return residual;
    }

    /// <summary>‖y‖ + Σ ‖Aⱼ‖|uⱼ|. The round-off in y − A u is about ε times this.</summary>
    public double Magnitude(ReadOnlySpan<double> u) => DataNorm + Vectors.L1Norm(Vectors.Times(u, Norms));
}
