using MathNet.Numerics.LinearAlgebra;

namespace Frames.Recovery;

/// <summary>W = B^(−1/2), where B is the block-diagonal part of AᵀA.</summary>
internal sealed class BlockPreconditioner
{
    private readonly List<(int Start, DenseMatrix Root)> blocks = [];

    /// <exception cref="ProblemException">The sizes do not split the columns.</exception>
    public BlockPreconditioner(ILinearOperator a, IReadOnlyList<int>? sizes)
    {
        if (sizes is null || sizes.Any(size => size < 1) || sizes.Sum(size => (long)size) != a.Columns)
            throw new ProblemException(
                $"block preconditioning needs positive block sizes that add up to the {a.Columns} columns");
        for (int start = 0; blocks.Count < sizes.Count; start += sizes[blocks.Count - 1])
        {
            int size = sizes[blocks.Count];
            var gram = Matrix<double>.Build.DenseOfColumnArrays(
                Enumerable.Range(start, size).Select(j => a.ApplyAdjoint(a.Column(j))[start..(start + size)]));
            blocks.Add((start, new DenseMatrix(InverseRoot(gram).ToColumnArrays())));
        }

        Diagonal = [.. blocks.SelectMany(block => Enumerable.Range(0, block.Root.Rows).Select(j => block.Root.Column(j)[j]))];
    }

    public double[] Diagonal { get; }

    /// <summary>W x.</summary>
    public double[] Apply(ReadOnlySpan<double> x)
    {
        var result = new double[x.Length];
        foreach ((int start, DenseMatrix root) in blocks)
            root.Apply(x.Slice(start, root.Rows), result.AsSpan(start, root.Rows));
        return result;
    }

    /// <summary>The problem in z, with the penalty ‖diag(W) z‖₁ in place of ‖W z‖₁. That moves the minimiser.</summary>
    public LinearProblem Transform(LinearProblem problem)
    {
        ILinearOperator a = problem.A;
        ILinearOperator product = LinearOperator.MatrixFree(
            a.Rows, a.Columns, (z, result) => a.Apply(Apply(z), result), (y, result) => Apply(a.ApplyAdjoint(y)).CopyTo(result));
        return new LinearProblem(product, problem.Y) { Weights = Diagonal };
    }

    /// <summary>Directions that the block annihilates get the factor of its largest eigenvalue.</summary>
    private static Matrix<double> InverseRoot(Matrix<double> gram)
    {
        var evd = gram.Evd(Symmetricity.Symmetric);
        double[] values = [.. evd.EigenValues.Select(value => value.Real)];
        double largest = values.Max() > 0 ? values.Max() : 1;
        Matrix<double> scaled = evd.EigenVectors.MapIndexed(
            (_, j, entry) => entry / Math.Sqrt(values[j] > 1e-12 * largest ? values[j] : largest));
        return scaled.TransposeAndMultiply(evd.EigenVectors);
    }
}
