using MathNet.Numerics.LinearAlgebra;

namespace Frames.Recovery;

/// <summary>
/// Subspace correction for ‖A u − y‖² + 2 Σ αⱼ|uⱼ| in the coordinates c = Qᵀu of an orthogonal matrix. The penalty is no sum
/// over those subspaces, so the sweeps stall above the minimum; but they find the support early.
/// </summary>
internal sealed class RotatedSubspaces
{
    /// <summary>Q is stored, and takes a cubic time to find.</summary>
    public const int MaxUnknowns = 1000;

    private readonly DenseMatrix q;
    private readonly double[] alphas;
    private readonly int multiplierSteps;
    private readonly SubspaceCorrection correction;

    public RotatedSubspaces(
        ILinearOperator a, double[] y, double[] alphas, double stepSize, Splitting splitting, DenseMatrix q,
        int multiplierSteps = 20)
    {
        (this.q, this.alphas, this.multiplierSteps) = (q, alphas, multiplierSteps);
        var rotated = new DenseMatrix([.. Enumerable.Range(0, q.Columns).Select(j => a.Apply(q.Column(j)))]);
        correction = new SubspaceCorrection(rotated, y, stepSize, splitting, splitting.Borders(q.Columns), Oblique);
    }

    public double[] U => q.Apply(correction.U);

    /// <summary>The right singular vectors, by falling singular value.</summary>
    /// <exception cref="ProblemException">There are too many.</exception>
    public static DenseMatrix SingularVectors(ILinearOperator a)
    {
        if (a.Columns > MaxUnknowns)
            throw new ProblemException($"rotated subspaces take at most {MaxUnknowns} unknowns, not {a.Columns}");
        var matrix = CreateMatrix.DenseOfColumnArrays(Enumerable.Range(0, a.Columns).Select(j => a.Column(j)));

        // Those of AᵀA are the same, and spare a tall matrix its left singular vectors.
        return new DenseMatrix((a.Rows > a.Columns ? matrix.TransposeThisAndMultiply(matrix) : matrix).Svd().VT.ToRowArrays());
    }

    public void Sweep() => correction.Sweep();

    /// <summary>
    /// Oblique thresholding of w: iterate η ← π₂Π(η − w) for the multiplier that holds the other subspaces still, and take
    /// π₁Π(w − η) away. Here Π clips to the thresholds, π₁ projects on the subspace, and π₂ = I − π₁.
    /// </summary>
    private ObliqueShrinkage Oblique(int start, int end)
    {
        var subspace = new DenseMatrix([.. Enumerable.Range(start, end - start).Select(j => q.Column(j))]);
        double[] eta = new double[q.Rows], clipped = new double[q.Rows], inside = new double[end - start];
        return (x, _, whole, step) =>
        {
            double[] w = q.Apply([.. whole[..start], .. x, .. whole[end..]]);
            for (int k = 0; k <= multiplierSteps; k++)
            {
                for (int j = 0; j < w.Length; j++)
                    clipped[j] = Math.Clamp(w[j] - eta[j], -step * alphas[j], step * alphas[j]);
                subspace.ApplyAdjoint(clipped, inside);
                subspace.Apply(inside, eta);
                Vectors.AddScaled(eta, -1, clipped);
            }

            Vectors.AddScaled(x, -1, inside);
        };
    }
}
