namespace Frames.Recovery;

/// <summary>
/// Solves the penalised or the constrained problem exactly: offers the columns that violate optimality most to
/// <see cref="SignedLeastSquares"/>, until there are none. Its speed does not depend on the conditioning.
/// </summary>
internal static class ActiveSetMethod
{
    /// <summary>The most entries of Q, 1 GiB of them, that a solver takes on of its own accord.</summary>
    private const double MaxEntries = 1 << 27;

    /// <summary>
    /// The multiplications that it takes to factorise a support of this size; infinite if Q would be too large.
    /// </summary>
    public static double Cost(LinearProblem problem, int nonzeros)
    {
        double rows = problem.A.Rows, size = Math.Min(nonzeros, rows);
        double fetching = problem.A is StoredMatrix ? 0 : size * problem.ProductCost;
        return rows * size > MaxEntries ? double.PositiveInfinity : 2 * rows * size * size + fetching;
    }

    public static Attempt Solve(LinearProblem problem, Goal goal, Budget budget, double[] guess)
    {
        var solver = new SignedLeastSquares(problem, goal, budget);
        solver.Start(guess);
        (double lowest, double best, int idle) = (double.PositiveInfinity, double.PositiveInfinity, 0);
        while (true)
        {
            double[] u = solver.U, r = solver.Residual(), g = problem.A.ApplyAdjoint(r);
            double optimality = Optimality.OfDual(problem, goal, u, r, g), norm = Vectors.Norm(r);
            if (budget.Stop(optimality) is RecoveryStatus status)
                return new Attempt(status, u, optimality);

            // In exact arithmetic every round lowers the objective.
            double objective = goal.Objective(norm, Vectors.L1Norm(u));
            idle = objective < (1 - 1e-14) * lowest || optimality < 0.5 * best ? 0 : idle + 1;
            (lowest, best) = (Math.Min(lowest, objective), Math.Min(best, optimality));
            int[] entering = Violators(problem, solver.Alpha, u, norm, g, most: 16 + Vectors.Nonzeros(u) / 4);
            if (entering.Length == 0 || idle > 4)
                return new Attempt(budget.AtRoundOff(optimality), u, optimality);
            solver.Admit([.. entering.Select(j => (j, (double)Math.Sign(g[j])))]);
        }
    }

    /// <summary>The unused columns with |gⱼ| &gt; α that promise the largest descent.</summary>
    public static int[] Violators(LinearProblem problem, double alpha, double[] u, double residualNorm, double[] g, int most)
    {
        var found = new PriorityQueue<int, double>(most);
        for (int j = 0; j < u.Length; j++)
        {
            double gain = (Math.Abs(g[j]) - alpha) / problem.Norms[j];
            if (u[j] != 0 || !(gain > Optimality.Slack * residualNorm))
                continue;
            if (found.Count < most)
                found.Enqueue(j, gain);
            else
                found.EnqueueDequeue(j, gain);
        }

        var worstFirst = new int[found.Count];
        for (int i = worstFirst.Length - 1; i >= 0; i--)
            worstFirst[i] = found.Dequeue();
        return worstFirst;
    }
}
