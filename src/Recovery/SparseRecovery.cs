using Frames.Adaptive;

namespace Frames.Recovery;

/// <summary>
/// Finds sparse solutions of A u ≈ y. The operator needs no scaling, and may have any shape and rank.
/// Bad input throws <see cref="ProblemException"/>; everything else ends with a <see cref="RecoveryStatus"/>.
/// </summary>
public static class SparseRecovery
{
    private const int DefaultIterations = 100_000;

    /// <summary>Minimises ‖A u − y‖² + 2α‖u‖₁.</summary>
    public static RecoveryResult Penalised(
        ILinearOperator a, ReadOnlySpan<double> y, double alpha, RecoveryOptions? options = null,
        CancellationToken cancellation = default) =>
        Dispatch.Solve(a, y, new Goal(Inputs.Positive(alpha, "alpha")), 0, options ?? new(), cancellation);

    /// <summary>Minimises ‖A u − y‖² over ‖u‖₁ ≤ radius.</summary>
    public static RecoveryResult Constrained(
        ILinearOperator a, ReadOnlySpan<double> y, double radius, RecoveryOptions? options = null,
        CancellationToken cancellation = default) =>
        Dispatch.Solve(a, y, new Goal(Radius: Inputs.NotNegative(radius, "the radius")), 0, options ?? new(), cancellation);

    /// <summary>
    /// Minimises ‖u‖₁ subject to A u = y. Given the standard deviation of the <paramref name="noise"/> in each datum,
    /// it stops at the first iterate whose residual is no larger than that noise.
    /// </summary>
    public static RecoveryResult BasisPursuit(
        ILinearOperator a, ReadOnlySpan<double> y, double noise = 0, RecoveryOptions? options = null,
        CancellationToken cancellation = default) =>
        Dispatch.Solve(a, y, default, Inputs.NotNegative(noise, "the noise"), options ?? new(), cancellation);

    /// <summary>
    /// Finds a stationary point of ‖K(u) − y‖² + 2α‖u‖₁ by descent from 0. It need not be the global minimiser.
    /// </summary>
    public static RecoveryResult Nonlinear(
        INonlinearOperator k, ReadOnlySpan<double> y, double alpha, RecoveryOptions? options = null,
        CancellationToken cancellation = default)
    {
        var budget = new Budget(options ??= new(), DefaultIterations, cancellation);
        double[] data = Inputs.Data(k.Rows, k.Columns, y), zero = new double[k.Columns];
        Inputs.Positive(alpha, "alpha");
        Inputs.Method(options, RecoveryMethod.Auto, RecoveryMethod.Ista, RecoveryMethod.DIsta);
        double[] scales = options.Preconditioner switch
        {
            Preconditioner.None => Vectors.Filled(k.Columns, 1),
            Preconditioner.Diagonal => LinearProblem.Equilibration(LinearOperator.ProbeColumnNorms(
                k.Rows, k.Columns, (w, result) => k.ApplyDerivativeAdjoint(zero, w, result, Accuracy(w)))),
            _ => throw new ProblemException("a nonlinear operator takes the diagonal preconditioner or none"),
        };

        var iteration = new NonlinearIsta(k, data, Inputs.Weights(options, k.Columns), scales);
        Attempt attempt = iteration.Run(alpha, decreasing: options.Method != RecoveryMethod.Ista, budget);
        return budget.Result(attempt.Status, attempt.U, iteration.Functional(alpha), attempt.Optimality);

        // As accurate, for its size, as a gradient that is right to a tenth of α.
        double Accuracy(ReadOnlySpan<double> w) =>
            k.IsInexact ? 0.1 * alpha * Vectors.Norm(w) / Math.Max(Vectors.Norm(data), alpha) : 0;
    }

    /// <summary>
    /// Minimises ⟨u, G u⟩ − 2⟨f, u⟩ + 2α Σ wᵢ|uᵢ| over the indices 0, 1, 2, …, by A-ISTA. For G = AᵀA and f = Aᵀy that is the
    /// penalised problem, less ‖y‖². Accurate products may be dear here, so the tolerance defaults to 10⁻⁶.
    /// </summary>
    /// <param name="equation">G and f, through APPLY and RHS. Only the upper end of its spectrum is used.</param>
    /// <param name="alpha">α.</param>
    /// <param name="weight">
    /// wᵢ ≥ 1; by default 1. For PDA-ISTA pass W G W, W f and the diagonal of W, and multiply the result by W.
    /// </param>
    /// <param name="options">The tolerance and the limits.</param>
    /// <param name="cancellation">Ends the solve with the iterate so far.</param>
    /// <returns>A result whose solution ends at its last non-zero entry.</returns>
    public static RecoveryResult Adaptive(
        IAdaptiveOperator<Dictionary<int, double>> equation, double alpha, Func<int, double>? weight = null,
        RecoveryOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var budget = new Budget(options with { Tolerance = options.Tolerance ?? 1e-6 }, DefaultIterations, cancellation);
        Inputs.Method(options, RecoveryMethod.Auto, RecoveryMethod.AIsta);
        if (options.Weights is not null)
            throw new ProblemException("an adaptive operator takes its weights as a function, not in the options");
        var iteration = new AdaptiveIsta(equation, Weight, 1 / Inputs.Positive(equation.Spectrum.Upper, "the norm of G"));
        (RecoveryStatus status, double optimality) = iteration.Run(Inputs.Positive(alpha, "alpha"), leastWeight: 1, budget);

        Dictionary<int, double> u = iteration.U;
        double accuracy = alpha * (double.IsFinite(optimality) ? Math.Max(optimality, budget.Tolerance) : 1);
        double objective = 2 * alpha * u.Sum(entry => Weight(entry.Key) * Math.Abs(entry.Value))
            - equation.Dot(u, equation.Residual(u, accuracy)) - equation.Dot(u, equation.Rhs(accuracy));
        double[] solution = [.. Enumerable.Range(0, u.Keys.DefaultIfEmpty(-1).Max() + 1).Select(i => u.GetValueOrDefault(i))];
        return budget.Result(status, solution, objective, optimality);

        double Weight(int index) =>
            index < 0 ? throw new ProblemException($"indices must not be negative, and the operator returned {index}")
            : (weight?.Invoke(index) ?? 1) is >= 1 and < double.PositiveInfinity and double value ? value
            : throw new ProblemException(
                $"the weight [{index}] must be finite and at least 1: scale the weights up and alpha down");
    }
}
