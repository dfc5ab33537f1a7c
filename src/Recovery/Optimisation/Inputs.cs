namespace Frames.Recovery;

/// <summary>Checks of what the caller passes. Each throws a <see cref="ProblemException"/> that names the cause.</summary>
internal static class Inputs
{
    public static double Positive(double value, string name) => value > 0 && double.IsFinite(value)
        ? value
        : throw new ProblemException($"{name} must be a finite number greater than 0, not {value}");

    public static double NotNegative(double value, string name) => value >= 0 && double.IsFinite(value)
        ? value
        : throw new ProblemException($"{name} must be a finite number of at least 0, not {value}");

    /// <summary>A copy of the data.</summary>
    public static double[] Data(int rows, int columns, ReadOnlySpan<double> y)
    {
        if (rows < 1 || columns < 1)
            throw new ProblemException($"the operator is {rows} × {columns}, and needs at least one row and one column");
        if (y.Length != rows)
            throw new ProblemException($"the operator has {rows} rows, but there are {y.Length} data");
        double[] data = [.. y];
        return Array.FindIndex(data, entry => !double.IsFinite(entry)) is >= 0 and int index
            ? throw new ProblemException($"the data entry [{index}] is not a finite number")
            : data;
    }

    public static double[] Weights(RecoveryOptions options, int columns)
    {
        if (options.Weights is null)
            return Vectors.Filled(columns, 1);
        return options.Weights.Count == columns
            ? [.. options.Weights.Select((weight, j) => Positive(weight, $"the weight [{j}]"))]
            : throw new ProblemException($"the operator has {columns} columns, but there are {options.Weights.Count} weights");
    }

    public static void Method(RecoveryOptions options, params RecoveryMethod[] fitting)
    {
        if (!fitting.Contains(options.Method))
            throw new ProblemException($"{options.Method} does not solve this problem; use one of {string.Join(", ", fitting)}");
        if (options.Preconditioner == Preconditioner.Block && options.Method is not (RecoveryMethod.Ista or RecoveryMethod.DIsta))
            throw new ProblemException($"block preconditioning is for Ista and DIsta, not for {options.Method}");
    }

    /// <summary>
    /// Tests ⟨A x, y⟩ = ⟨x, Aᵀy⟩ on random vectors. With a wrong adjoint, a wrong answer would pass for optimal.
    /// </summary>
    public static void Adjoint(ILinearOperator a)
    {
        if (a is StoredMatrix)
            return;
        var random = new Random(1);
        double[] x = random.Gaussians(a.Columns), y = random.Gaussians(a.Rows), ax = a.Apply(x), ay = a.ApplyAdjoint(y);
        double left = Vectors.Dot(ax, y), right = Vectors.Dot(x, ay);
        if (!double.IsFinite(left - right))
            throw new ProblemException("the operator returns numbers that are not finite");
        if (Math.Abs(left - right) > 1e-6 * (Vectors.Norm(ax) + Vectors.Norm(ay)))
            throw new ProblemException(
                $"ApplyAdjoint is not the adjoint of Apply: ⟨Ax, y⟩ = {left:G8}, but ⟨x, Aᵀy⟩ = {right:G8}");
    }
}
