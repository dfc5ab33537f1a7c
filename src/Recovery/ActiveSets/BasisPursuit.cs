namespace Frames.Recovery;

/// <summary>min ‖u‖₁ subject to A u = y, by the inverse scale space flow: when to stop it, and what its end proves.</summary>
internal static class BasisPursuit
{
    /// <summary>Rows whose lengths differ by more than this are brought to equal length.</summary>
    private const double RowSpread = 1e3;

    /// <summary>
    /// Runs a method for A u = y so that every equation counts. A short row would otherwise pass for met once the long ones
    /// are, though it constrains u just as much. Noisy or inconsistent data are fitted in the norm that they came in.
    /// </summary>
    public static Attempt OnBalancedRows(LinearProblem problem, double noise, Func<LinearProblem, Attempt> solve)
    {
        ILinearOperator a = problem.A;
        double[] factors = noise > 0
            ? [1]
            : LinearProblem.Equilibration(LinearOperator.ProbeColumnNorms(a.Columns, a.Rows, a.Apply));
        if (factors.Max() <= RowSpread * factors.Min())
            return solve(problem);
        Attempt attempt = solve(new LinearProblem(a.Scaled(rowFactors: factors), Vectors.Times(problem.Y, factors)));
        if (attempt.Status != RecoveryStatus.Infeasible)
            return attempt;
        Attempt fit = solve(problem);
        return fit.Status == RecoveryStatus.Converged
            ? fit with { Status = attempt.Status, Optimality = attempt.Optimality }
            : fit;
    }

    public static Attempt Solve(LinearProblem problem, double noise, Budget budget)
    {
        Attempt attempt = Flow(problem, noise, budget);
        return attempt.Status == RecoveryStatus.RoundOff ? VanishingPenalty(problem, noise, budget) ?? attempt : attempt;
    }

    /// <summary>
    /// On a numerically singular matrix the flow's last steps are so long that they spoil p. A minimiser of J_α carries its
    /// own certificate r/α, and solves basis pursuit once α is small enough for it to fit the data.
    /// </summary>
    private static Attempt? VanishingPenalty(LinearProblem problem, double noise, Budget budget)
    {
        var u = new double[problem.A.Columns];
        double largest = Vectors.MaxNorm(problem.A.ApplyAdjoint(problem.Y));
        for (double alpha = 1e-4 * largest; alpha > 1e-24 * largest && budget.Interruption is null; alpha /= 10)
        {
            Attempt attempt = ActiveSetMethod.Solve(problem, new Goal(alpha), budget, u);
            double misfit = Misfit(problem, Vectors.Norm(problem.Residual(u = attempt.U)), noise);
            if (attempt.Status == RecoveryStatus.Converged && misfit <= budget.Tolerance)
                return attempt with { Optimality = Math.Max(attempt.Optimality, misfit) };
        }

        return null;
    }

    /// <summary>Follows the flow until ‖A u − y‖ is within <paramref name="noise"/>, or within the tolerance of it.</summary>
    private static Attempt Flow(LinearProblem problem, double noise, Budget budget)
    {
        var flow = new InverseScaleSpace(problem, 0, budget);
        RecoveryStatus? stop = null;
        while (stop is null)
        {
            double norm = Vectors.Norm(flow.Residual), step = flow.NextStep(), misfit = Misfit(problem, norm, noise);
            double roundOff = Optimality.Slack * problem.Magnitude(flow.U);
            if (double.IsInfinity(step) || norm <= roundOff || Optimality.IsLeastSquares(problem, norm, flow.Gradient))
                break;

            // The next event raises the dual bound on ‖u‖₁ by step · ‖r‖². Where short columns are needed, a tiny r does that.
            bool matters = noise == 0 && budget.HasDefaultTolerance && step * norm * norm > 1e-7 * Vectors.L1Norm(flow.U);
            if (misfit <= budget.Tolerance && !matters)
                break;
            if ((stop = budget.Stop(double.PositiveInfinity)) is null)
                flow.Advance(step);
        }

        double left = Vectors.Norm(flow.Residual);
        bool atLeastSquares = Optimality.IsLeastSquares(problem, left, flow.Gradient);
        if (stop is null)
        {
            // The residual may double if the tolerance allows, and may always grow by its own round-off.
            double spare = Math.Min(left, budget.Tolerance * problem.DataNorm - left);
            flow.Prune(left + Math.Max(spare, Optimality.Slack * problem.Magnitude(flow.U)));
        }

        double optimality = Math.Max(Misfit(problem, Vectors.Norm(problem.Residual(flow.U)), noise), flow.CertificateDefect());
        return new Attempt(
            stop ?? Verdict(budget, optimality, atLeastSquares ? Misfit(problem, left, noise) : 0), flow.U, optimality);
    }

    /// <summary>The part of a residual beyond the noise, relative to the data.</summary>
    public static double Misfit(LinearProblem problem, double residualNorm, double noise) =>
        residualNorm <= noise ? 0 : (residualNorm - noise) / problem.DataNorm;

    /// <summary>The status of a method that ended by itself, given the misfit that it proved to be unavoidable.</summary>
    public static RecoveryStatus Verdict(Budget budget, double optimality, double leastMisfit) =>
        budget.AtRoundOff(leastMisfit) != RecoveryStatus.Converged && leastMisfit > 1e-13
            ? RecoveryStatus.Infeasible
            : budget.AtRoundOff(optimality);
}
