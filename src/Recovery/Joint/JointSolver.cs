namespace Frames.Recovery;

/// <summary>Runs thresholded iterations for one operator whose unknowns come in channels.</summary>
internal sealed class JointSolver
{
    private const int FirstWorkingSet = 32;
    private const double StageRatio = 4, StageTolerance = 0.05;

    private readonly int channels;
    private readonly Preconditioner preconditioner;
    private readonly Budget budget;

    /// <summary>For each index, the inverse length of its longest column; and the factor under which it is iterated.</summary>
    private readonly double[] units, scales;

    public JointSolver(ILinearOperator a, int channels, Preconditioner preconditioner, Budget budget)
    {
        (A, this.channels, this.preconditioner, this.budget) = (a, channels, preconditioner, budget);
        Norms = Single?.ColumnNorms() ?? [.. a.ColumnNorms().Chunk(channels).Select(own => own.Max())];
        units = LinearProblem.Equilibration(Norms);
        scales = preconditioner == Preconditioner.None ? Vectors.Filled(units.Length, units.Min()) : units;
        All = [.. Enumerable.Range(0, units.Length)];
    }

    /// <summary>Makes the step of an iteration, which returns its length.</summary>
    public delegate Func<double> Scheme(Landweber landweber, JointTerms terms);

    public ILinearOperator A { get; }

    /// <summary>The operator of each channel, if they share one.</summary>
    public ILinearOperator? Single => A is ChannelOperator each && each.Channels == channels ? each.Single : null;

    /// <summary>For each index, the length of its longest column.</summary>
    public double[] Norms { get; }

    private int[] All { get; }

    public static Func<double> Firm(Landweber landweber, JointTerms terms) => () => landweber.Step(terms.Firm);

    public static Func<double> Accelerated(Landweber landweber, JointTerms terms)
    {
        var momentum = new Momentum(landweber);
        return terms.IsConvex ? () => momentum.Step(terms.Firm) : Firm(landweber, terms);
    }

    /// <summary>The same solver for another operator with these unknowns.</summary>
    public JointSolver For(ILinearOperator a) => new(a, channels, preconditioner, budget);

    /// <summary>The same solver for a multiple of A.</summary>
    public JointSolver Times(double factor) => For(Single is ILinearOperator single
        ? new ChannelOperator(single.Scaled(Vectors.Filled(single.Rows, factor)), channels)
        : A.Scaled(Vectors.Filled(A.Rows, factor)));

    /// <summary>The largest |⟨Aⱼ, r⟩|/(‖Aⱼ‖‖r‖), which vanishes at a least-squares solution.</summary>
    public double Correlation(double[] r) =>
        A.ApplyAdjoint(r).Select((g, j) => Math.Abs(g) * units[j / channels]).Max() / Vectors.Norm(r);

    /// <summary>Runs a scheme on all indices, from 0.</summary>
    public Attempt Run(double[] y, JointTerms terms, Scheme scheme, Func<Landweber, JointTerms, double>? optimality = null) =>
        Run(y, terms, new double[A.Columns], All, budget.Tolerance, scheme, optimality);

    /// <summary>Minimises from 0. A small ρ thins the support very slowly, so larger ones are roughly solved for first.</summary>
    public Attempt Minimise(double[] y, JointTerms terms)
    {
        var u = new double[A.Columns];
        double first = terms.IsConvex ? Math.Min(2 * terms.DualNorm(A.ApplyAdjoint(y)), 1e20) / StageRatio : 0;
        for (double factor = first; factor > StageRatio; factor /= StageRatio)
        {
            Attempt stage = Minimise(y, terms.WithRhoTimes(factor), u, StageTolerance);
            u = stage.U;
            if (stage.Status != RecoveryStatus.Converged)
                break;
        }

        return Minimise(y, terms, u, budget.Tolerance);
    }

    /// <summary>
    /// The accelerated iteration from u. On a stored matrix it runs on the support and the worst violators alone, which makes
    /// the steps both cheaper and longer, and looks at the other indices whenever it has gained a digit.
    /// </summary>
    public Attempt Minimise(double[] y, JointTerms terms, double[] u, double tolerance)
    {
        if ((Single ?? A) is not StoredMatrix)
            return Run(y, terms, u, All, tolerance, Accelerated);

        var residual = new double[y.Length];
        for (Attempt? last = null; ;)
        {
            A.Residual(u, y, residual);
            double[] violations = terms.Violations(u, A.ApplyAdjoint(residual), units);
            double worst = Vectors.MaxNorm(violations);
            if (worst <= tolerance)
                return new Attempt(RecoveryStatus.Converged, u, worst);
            if (last is { Status: RecoveryStatus.RoundOff } && worst <= Math.Max(10 * last.Optimality, 1e-13))
                return new Attempt(RecoveryStatus.RoundOff, u, worst);
            if (budget.Stop(Math.Max(worst, 2 * budget.Tolerance)) is RecoveryStatus status)
                return new Attempt(status, u, worst);

            int[] support = [.. All.Where(i => terms.At(u, i).ContainsAnyExcept(0.0))];
            IEnumerable<int> violators = All.Except(support).OrderByDescending(i => violations[i]);
            int[] working = [.. support.Concat(violators.Take(FirstWorkingSet + support.Length / 2)).Order()];
            last = Run(y, terms, u, working, Math.Max(worst / 10, tolerance / 2), Accelerated);
            u = last.U;
        }
    }

    /// <summary>Iterates on some indices, which include the support of u, with the columns scaled to equal length.</summary>
    private Attempt Run(
        double[] y, JointTerms terms, double[] u, int[] indices, double tolerance, Scheme scheme,
        Func<Landweber, JointTerms, double>? optimality = null)
    {
        int[] columns = [.. indices.SelectMany(i => Enumerable.Range(i * channels, channels))];
        double[] factors = [.. columns.Select(j => scales[j / channels])], d = [.. indices.Select(i => units[i] / scales[i])];
        ILinearOperator? single = Single is null ? null : new ColumnView(Single, indices, [.. indices.Select(i => scales[i])]);
        ILinearOperator part = single is null ? new ColumnView(A, columns, factors) : new ChannelOperator(single, channels);
        JointTerms own = terms.Select(indices, scales);
        double norm = (single ?? part).EstimateNorm();
        var landweber = new Landweber(part, y, Math.Min(norm > 0 ? 1 / (norm * norm) : 1, own.LongestStep));
        landweber.MoveTo([.. columns.Select((j, k) => u[j] / factors[k])]);

        (Func<double> step, Stall stall) = (scheme(landweber, own), new Stall());
        for (double length = double.PositiveInfinity; ; length = step())
        {
            double worst = optimality?.Invoke(landweber, own)
                ?? Vectors.MaxNorm(own.Violations(landweber.U, landweber.Gradient, d));
            RecoveryStatus? status = worst <= tolerance ? RecoveryStatus.Converged
                : stall.IsSeen(worst, length, Vectors.Norm(landweber.U)) ? RecoveryStatus.RoundOff
                : budget.Stop(Math.Max(worst, 2 * budget.Tolerance));
            if (status is null)
                continue;

            var result = new double[A.Columns];
            for (int k = 0; k < columns.Length; k++)
                result[columns[k]] = factors[k] * landweber.U[k];
            return new Attempt(status.Value, result, worst);
        }
    }
}
