namespace Frames.Recovery;

/// <summary>ℓ₁ minimisation on blocks of the unknowns, in turn or on threads.</summary>
public static class DomainDecomposition
{
    private const int DefaultSweeps = 100_000;

    /// <summary>Minimises ‖A u − y‖² + 2α‖u‖₁ + ε‖u‖². An iteration is one sweep over all subspaces.</summary>
    /// <param name="a">A. The products of a matrix-free operator are taken one at a time, so it need not be thread-safe.</param>
    /// <param name="y">The data.</param>
    /// <param name="alpha">α.</param>
    /// <param name="splitting">The blocks.</param>
    /// <param name="damping">ε. If it is positive, the minimiser is unique.</param>
    /// <param name="rotatedSweeps">
    /// How many sweeps on subspaces of singular vectors come first. Four find the support early. For at most 1000 unknowns.
    /// </param>
    /// <param name="options">The weights, the preconditioner, the tolerance and the limits.</param>
    /// <param name="cancellation">Ends the solve with the iterate so far.</param>
    /// <exception cref="ProblemException">The input is bad.</exception>
    public static RecoveryResult Penalised(
        ILinearOperator a, ReadOnlySpan<double> y, double alpha, Splitting splitting, double damping = 0, int rotatedSweeps = 0,
        RecoveryOptions? options = null, CancellationToken cancellation = default)
    {
        var budget = new Budget(options ??= new(), DefaultSweeps, cancellation);
        double[] data = Inputs.Data(a.Rows, a.Columns, y), weights = Inputs.Weights(options, a.Columns);
        Inputs.Positive(alpha, "alpha");
        Inputs.NotNegative(damping, "the damping");
        Inputs.NotNegative(rotatedSweeps, "the number of rotated sweeps");
        Inputs.Method(options, RecoveryMethod.Auto);
        Inputs.Adjoint(a);

        // The iteration runs in z, where u = D z.
        double[] norms = a.ColumnNorms();
        double[] d = LinearProblem.Equilibration(
            options.Preconditioner == Preconditioner.None ? Vectors.Filled(a.Columns, norms.Max()) : norms);
        var problem = new LinearProblem(a.Scaled(columnFactors: d), data) { Weights = Vectors.Times(weights, d) };
        double stepSize = Math.Pow(Math.Max(problem.A.EstimateNorm(), 1), -2);
        var iteration = new DecomposedIsta(problem, alpha, Vectors.Times(Vectors.Times(d, damping), d), stepSize, splitting);
        if (rotatedSweeps > 0)
        {
            var rotated = new RotatedSubspaces(
                problem.A, data, Vectors.Times(problem.Weights, alpha), stepSize, splitting,
                RotatedSubspaces.SingularVectors(problem.A));
            for (int sweep = 0; sweep < rotatedSweeps && budget.Stop(double.PositiveInfinity) is null; sweep++)
                rotated.Sweep();
            iteration.MoveTo(rotated.U);
        }

        Attempt attempt = iteration.Run(budget);
        double[] u = Vectors.Times(attempt.U, d);
        double objective = new Goal(alpha).Objective(Vectors.Norm(iteration.Residual), Vectors.L1Norm(Vectors.Times(u, weights)))
            + damping * Vectors.Norm(u) * Vectors.Norm(u);
        return budget.Result(budget.Settle(attempt), u, objective, attempt.Optimality);
    }

    /// <summary>The final status of an iteration, which settles for less if the tolerance was left open.</summary>
    internal static RecoveryStatus Settle(this Budget budget, Attempt attempt) =>
        attempt.Status is RecoveryStatus.RoundOff or RecoveryStatus.IterationLimit
        && budget.AtRoundOff(attempt.Optimality) == RecoveryStatus.Converged
            ? RecoveryStatus.Converged
            : attempt.Status;
}
