namespace Frames.Recovery;

/// <summary>
/// The optimality residuals, in terms of r = y − A u and g = Aᵀr. A minimiser has gⱼ = α wⱼ sign uⱼ on its support
/// and |gⱼ| ≤ α wⱼ elsewhere. Each gⱼ is forgiven the round-off of its own inner product, and no more.
/// </summary>
internal static class Optimality
{
    /// <summary>The round-off in ⟨Aⱼ, r⟩, relative to ‖Aⱼ‖‖r‖.</summary>
    public const double Slack = 16 * Vectors.Epsilon;

    /// <summary>κ, by how much one entry misses its condition.</summary>
    public static double Violation(double u, double g, double threshold) =>
        u == 0 ? Math.Abs(g) - threshold : Math.Abs(g - Math.CopySign(threshold, u));

    public static double Of(LinearProblem problem, Goal goal, double[] u, double[] r, double[] g) =>
        goal.Radius is double radius
            ? Constrained(problem, radius, u, Vectors.Norm(r), g)
            : Penalised(problem, goal.Alpha, u, Vectors.Norm(r), g);

    /// <summary>From u alone, with two products.</summary>
    public static double Of(LinearProblem problem, Goal goal, double[] u)
    {
        double[] r = problem.Residual(u);
        return Of(problem, goal, u, r, problem.A.ApplyAdjoint(r));
    }

    /// <summary>
    /// For the r of a factorisation, which stays accurate where y − A u cancels. Any r that meets the conditions is a dual
    /// solution, and the duality gap is then ‖y − A u − r‖², so that is checked too, with the objective's own round-off.
    /// </summary>
    public static double OfDual(LinearProblem problem, Goal goal, double[] u, double[] r, double[] g)
    {
        double[] actual = problem.Residual(u);
        double norm = Vectors.Norm(actual), mismatch = Vectors.Distance(actual, r);
        double gap = mismatch * mismatch + Vectors.Epsilon * norm * problem.Magnitude(u);
        double relativeGap = gap > 0 ? gap / goal.Objective(norm, Vectors.L1Norm(u)) : 0;
        if (goal.Radius is not null && gap > 0)
            relativeGap = Math.Min(relativeGap, Math.Max(mismatch, Vectors.Epsilon * problem.Magnitude(u)) / problem.DataNorm);
        return Math.Max(Of(problem, goal, u, r, g), relativeGap);
    }

    /// <summary>The largest κⱼ/(α wⱼ).</summary>
    public static double Penalised(LinearProblem problem, double alpha, double[] u, double residualNorm, double[] g)
    {
        (double[] norms, double[] weights) = (problem.Norms, problem.Weights);
        double worst = 0, slack = Slack * residualNorm;
        for (int j = 0; j < u.Length; j++)
        {
            double threshold = alpha * weights[j], excess = Violation(u[j], g[j], threshold) - slack * norms[j];
            if (!(excess <= worst * threshold))
                worst = Math.Max(worst, excess / threshold);
        }

        return worst;
    }

    /// <summary>Whether r is orthogonal to all columns, as far as their numerical rank can tell.</summary>
    public static bool IsLeastSquares(LinearProblem problem, double residualNorm, double[] g)
    {
        for (int j = 0; j < g.Length; j++)
        {
            if (!(Math.Abs(g[j]) <= UpdatedQr.Dependence * problem.Norms[j] * residualNorm))
                return false;
        }

        return true;
    }

    /// <summary>
    /// A point of the ball is optimal if it fits the data, or fits them best, or lies on the boundary and minimises some
    /// J_α.
    /// </summary>
    private static double Constrained(LinearProblem problem, double radius, double[] u, double residualNorm, double[] g)
    {
        double alpha = 0, norm = 0;
        for (int j = 0; j < u.Length; j++)
        {
            alpha = Math.Max(alpha, (Math.Abs(g[j]) - Slack * residualNorm * problem.Norms[j]) / problem.Weights[j]);
            norm += problem.Weights[j] * Math.Abs(u[j]);
        }

        double outside = norm == radius ? 0 : norm / radius - 1;
        double inside = IsLeastSquares(problem, residualNorm, g) ? 0 : residualNorm / problem.DataNorm;
        double boundary = Math.Max(Penalised(problem, alpha, u, residualNorm, g), -outside);
        return Math.Max(outside, Math.Min(inside, boundary));
    }
}
