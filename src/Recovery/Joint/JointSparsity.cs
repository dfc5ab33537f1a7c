namespace Frames.Recovery;

/// <summary>
/// Finds unknowns with several channels that vanish at the same indices. Channel l of index i is the unknown i·M + l.
/// The operator needs no scaling. Bad input throws <see cref="ProblemException"/>.
/// </summary>
public static class JointSparsity
{
    private const int DefaultIterations = 200_000;

    /// <summary>The operator that applies A to each channel. Channel l of its datum k is the entry k·M + l.</summary>
    public static ILinearOperator EachChannel(ILinearOperator a, int channels) =>
        channels >= 1 && (long)channels * Math.Max(a.Rows, a.Columns) <= Array.MaxLength
            ? new ChannelOperator(a, channels)
            : throw new ProblemException($"a {a.Rows} × {a.Columns} operator cannot have {channels} channels");

    /// <summary>
    /// Minimises ‖A u − y‖² plus the penalty, by firm thresholding: plain for <see cref="RecoveryMethod.Ista"/>,
    /// and by default with momentum.
    /// </summary>
    public static RecoveryResult Penalised(
        ILinearOperator a, ReadOnlySpan<double> y, JointPenalty penalty, RecoveryOptions? options = null,
        CancellationToken cancellation = default)
    {
        var job = new Job(a, y, penalty, options, [RecoveryMethod.Auto, RecoveryMethod.Ista], cancellation);
        return job.Result(misfitCounts: true, penaltyCounts: true, options?.Method == RecoveryMethod.Ista
            ? job.Solver.Run(job.Y, job.Terms, JointSolver.Firm)
            : job.Solver.Minimise(job.Y, job.Terms));
    }

    /// <summary>The same minimum by JOINTSPARSE, which renews the weights v after every so many steps.</summary>
    public static RecoveryResult TwoLoop(
        ILinearOperator a, ReadOnlySpan<double> y, JointPenalty penalty, int innerSteps, RecoveryOptions? options = null,
        CancellationToken cancellation = default)
    {
        Inputs.Positive(innerSteps, "the number of inner steps");
        var job = new Job(a, y, penalty, options, [RecoveryMethod.Auto], cancellation);
        return job.Result(misfitCounts: true, penaltyCounts: true, job.Solver.Run(
            job.Y, job.Terms, (landweber, terms) => new TwoLoopScheme(landweber, terms, innerSteps).Step));
    }

    /// <summary>Minimises ‖A u − y‖² over Σ ‖uᵢ‖_q ≤ radius.</summary>
    public static RecoveryResult Constrained(
        ILinearOperator a, ReadOnlySpan<double> y, int channels, ChannelNorm norm, double radius, RecoveryOptions? options = null,
        CancellationToken cancellation = default)
    {
        Inputs.NotNegative(radius, "the radius");
        var job = new Job(a, y, new JointPenalty(channels, 1) { Norm = norm }, options, [RecoveryMethod.Auto], cancellation);
        return job.Result(misfitCounts: true, penaltyCounts: false, JointConstraints.Ball(job.Solver, job.Y, job.Terms, radius));
    }

    /// <summary>
    /// Minimises Σ ‖uᵢ‖_q subject to A u = y. Given the standard deviation of the <paramref name="noise"/> in each datum,
    /// it stops at the first iterate whose residual is no larger than that noise.
    /// </summary>
    public static RecoveryResult BasisPursuit(
        ILinearOperator a, ReadOnlySpan<double> y, int channels, ChannelNorm norm, double noise = 0,
        RecoveryOptions? options = null, CancellationToken cancellation = default)
    {
        double bound = Inputs.NotNegative(noise, "the noise") * Math.Sqrt(a.Rows);
        var job = new Job(a, y, new JointPenalty(channels, 1) { Norm = norm }, options, [RecoveryMethod.Auto], cancellation);
        Attempt attempt = JointConstraints.BasisPursuit(job.Solver, job.Y, job.Terms, bound, job.Budget);
        return job.Result(misfitCounts: false, penaltyCounts: true, attempt) with { Status = attempt.Status };
    }

    /// <summary>The checked input of one solve.</summary>
    private sealed class Job
    {
        public Job(
            ILinearOperator a, ReadOnlySpan<double> y, JointPenalty penalty, RecoveryOptions? options, RecoveryMethod[] methods,
            CancellationToken cancellation)
        {
            Budget = new Budget(options ??= new(), DefaultIterations, cancellation);
            (Y, Terms) = (Inputs.Data(a.Rows, a.Columns, y), JointTerms.Of(penalty, a.Columns, options));
            Inputs.Method(options, methods);
            if (options.Preconditioner == Preconditioner.Block)
                throw new ProblemException("joint sparsity takes the diagonal preconditioner or none");
            Inputs.Adjoint(a is ChannelOperator each ? each.Single : a);
            Solver = new JointSolver(a, penalty.Channels, options.Preconditioner, Budget);
        }

        public Budget Budget { get; }

        public double[] Y { get; }

        public JointTerms Terms { get; }

        public JointSolver Solver { get; }

        public RecoveryResult Result(bool misfitCounts, bool penaltyCounts, Attempt attempt)
        {
            var residual = new double[Y.Length];
            Solver.A.Residual(attempt.U, Y, residual);
            double objective =
                (misfitCounts ? Vectors.Dot(residual, residual) : 0) + (penaltyCounts ? Terms.Value(attempt.U) : 0);
            return Budget.Result(Budget.Settle(attempt), attempt.U, objective, attempt.Optimality);
        }
    }
}
