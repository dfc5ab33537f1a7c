namespace Frames.Recovery;

/// <summary>Finds signals and images that are nearly constant between their edges.</summary>
public static class TotalVariation
{
    private const int DefaultIterations = 200_000, MaxSweeps = 200;
    private const double DefaultTolerance = 1e-3, Stalled = 1e-4;

    /// <summary>
    /// Minimises ‖A u − y‖² + 2α Σ |∇u|, with forward differences at unit spacing. The optimality residual is an upper bound on
    /// how far an exact undecomposed step would move a pixel, on average and relative to that step's threshold.
    /// The tolerance defaults to 10⁻³.
    /// </summary>
    /// <param name="a">A, which needs no scaling. The products of a matrix-free operator are taken one at a time.</param>
    /// <param name="y">The data.</param>
    /// <param name="width">The pixels in each row of the image u, which is stored by rows; 1 for a signal.</param>
    /// <param name="alpha">α.</param>
    /// <param name="splitting">
    /// Bands of rows for subspace correction. Its sweeps can stall short of the minimum, so undecomposed steps always follow.
    /// </param>
    /// <param name="options">The tolerance and the limits.</param>
    /// <param name="cancellation">Ends the solve with the iterate so far.</param>
    /// <exception cref="ProblemException">The input is bad.</exception>
    public static RecoveryResult Penalised(
        ILinearOperator a, ReadOnlySpan<double> y, int width, double alpha, Splitting? splitting = null,
        RecoveryOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        options = options with { Tolerance = options.Tolerance ?? DefaultTolerance };
        var budget = new Budget(options, DefaultIterations, cancellation);
        double[] data = Inputs.Data(a.Rows, a.Columns, y);
        if (width < 1 || a.Columns % width != 0)
            throw new ProblemException($"the operator's {a.Columns} columns do not make up rows of {width} pixels");
        if (options.Weights is not null)
            throw new ProblemException("total variation takes no weights");
        Inputs.Positive(alpha, "alpha");
        Inputs.Method(options, RecoveryMethod.Auto);
        Inputs.Adjoint(a);

        // In these units, which are powers of two, no square overflows or vanishes.
        double gain = Unit(a.EstimateNorm()), size = Unit(Vectors.MaxNorm(data));
        (gain, data) = (gain is > 1e-10 and < 1e10 ? 1 : gain, Vectors.Times(data, 1 / size));
        ILinearOperator scaled = gain == 1 ? a : a.Scaled(Vectors.Filled(a.Rows, 1 / gain));
        var problem = new VariationProblem(scaled, data, width, alpha / gain / size);

        double[] start = Vectors.Filled(a.Columns, problem.Level);
        if (splitting is not null)
            start = Sweep(problem, splitting, start, budget);
        Attempt attempt = new UndecomposedIteration(problem, start, problem.Dual()).Run(budget);
        var residual = new double[a.Rows];
        scaled.Residual(attempt.U, data, residual);
        double objective = problem.Functional(attempt.U, residual) * size * size;
        return budget.Result(attempt.Status, Vectors.Times(attempt.U, size / gain), objective, attempt.Optimality);
    }

    private static double Unit(double size) => double.IsNormal(size) ? Math.ScaleB(1, Math.ILogB(size)) : 1;

    /// <summary>Sweeps for as long as that pays.</summary>
    private static double[] Sweep(VariationProblem problem, Splitting splitting, double[] start, Budget budget)
    {
        SubspaceCorrection correction = problem.Split(splitting);
        correction.MoveTo(start);
        double value = problem.Functional(correction.U, correction.Residual);
        for (int sweep = 0; sweep < MaxSweeps && budget.Stop(double.PositiveInfinity) is null; sweep++)
        {
            correction.Sweep();
            (double before, value) = (value, problem.Functional(correction.U, correction.Residual));
            if (!(value < (1 - Stalled) * before))
                break;
        }

        return correction.U;
    }
}
