namespace Frames.Recovery;

/// <summary>
/// Basis pursuit by the method of multipliers: minimise J_α for the data y + α q, and take the residual over α for the next q.
/// Aᵀq is then a subgradient at u, so u is optimal as soon as it fits y. Where the solution is really sparse that takes a few
/// rounds of coordinate descent and no factorisation, whereas the flow reads the whole matrix at each event.
/// </summary>
internal static class Bregman
{
    /// <summary>Below this the flow is over in milliseconds.</summary>
    private const int LeastRows = 200;

    private const int Rounds = 12;

    /// <summary>A certified solution, or null where the flow is the better method.</summary>
    public static Attempt? TrySolve(LinearProblem problem, Budget budget)
    {
        // With columns of very different lengths, a small residual can hide a large share of the ℓ₁ norm.
        double[] lengths = [.. problem.Norms.Where(norm => norm > 0)];
        if (problem.A is not StoredMatrix a || a.Rows < LeastRows || lengths.Length == 0 || lengths.Max() > 1e3 * lengths.Min())
            return null;

        double largest = Vectors.MaxNorm(a.ApplyAdjoint(problem.Y)), alpha = 0.01 * largest;
        double[]? u = null;
        var q = new double[a.Rows];
        for (int round = 0; round < Rounds && alpha > 0; round++, alpha = Math.Max(alpha / 10, 1e-5 * largest))
        {
            double[] data = [.. problem.Y];
            Vectors.AddScaled(data, alpha, q);
            var shifted = new LinearProblem(a, data);
            Attempt inner = new CoordinateDescent(shifted, alpha, budget, u).Solve();
            u = inner.U;
            if (inner.Status is RecoveryStatus.IterationLimit or RecoveryStatus.TimeLimit or RecoveryStatus.Cancelled)
                return inner with { Optimality = Math.Max(inner.Optimality, Misfit(u)) };
            if (inner.Status != RecoveryStatus.Converged)
                return null;
            q = Vectors.Times(shifted.Residual(u), 1 / alpha);

            // Entries that have fallen to the tolerance are zeros, and q is a subgradient without them too.
            double blur = budget.Tolerance * problem.DataNorm;
            double[] sparse = [.. u.Select((entry, j) => Math.Abs(entry) * problem.Norms[j] > blur ? entry : 0)];
            if (Misfit(sparse) <= budget.Tolerance)
                return new Attempt(inner.Status, sparse, Math.Max(inner.Optimality, Misfit(sparse)));
            if (Vectors.Nonzeros(u) > a.Rows / 2)
                return null;
        }

        return null;

        double Misfit(double[] x) => Vectors.Norm(problem.Residual(x)) / problem.DataNorm;
    }
}
