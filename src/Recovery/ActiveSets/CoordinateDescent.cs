namespace Frames.Recovery;

/// <summary>
/// Minimises J_α for a stored matrix by coordinate descent on a working set: the support and the worst violators. Only the
/// choice of that set reads the whole matrix. Where it is slow, <see cref="ActiveSetMethod"/> takes over, as soon as the
/// sweeps have cost what a factorisation would.
/// </summary>
internal sealed class CoordinateDescent(LinearProblem problem, double alpha, Budget budget, double[]? start = null)
{
    /// <summary>The sweeps between two extrapolations.</summary>
    private const int Memory = 5;

    private readonly StoredMatrix a = (StoredMatrix)problem.A;
    private readonly double[] u = start is null ? new double[problem.A.Columns] : [.. start];
    private double[] residual = start is null ? [.. problem.Y] : problem.Residual(start);
    private double work;

    /// <summary>The α of the sweeps. It falls to the true one in stages, or a small one would flood the support.</summary>
    private double threshold = start is null ? double.PositiveInfinity : alpha;

    public Attempt Solve()
    {
        var goal = new Goal(alpha);
        (double lowest, double best, int idle) = (double.PositiveInfinity, double.PositiveInfinity, 0);
        while (true)
        {
            double[] g = a.ApplyAdjoint(residual);
            double norm = Vectors.Norm(residual), optimality = Optimality.Penalised(problem, alpha, u, norm, g);
            if (budget.Stop(optimality) is RecoveryStatus status)
                return new Attempt(status, u, optimality);

            double objective = goal.Objective(norm, Vectors.L1Norm(u));
            idle = objective < (1 - 1e-14) * lowest || optimality < 0.9 * best ? 0 : idle + 1;
            (lowest, best) = (Math.Min(lowest, objective), Math.Min(best, optimality));
            if (idle > 4)
                return new Attempt(budget.AtRoundOff(optimality), u, optimality);

            threshold = Math.Clamp(0.1 * Vectors.MaxNorm(g), alpha, threshold);
            double violation = Optimality.Penalised(problem, threshold, u, norm, g);
            int[] support = [.. Enumerable.Range(0, u.Length).Where(j => u[j] != 0)];
            int[] entering = ActiveSetMethod.Violators(problem, threshold, u, norm, g, most: Math.Max(100, support.Length / 2));

            // While many columns still wait outside, accuracy on this set would be wasted.
            double reduction = threshold > alpha ? 0.02 : entering.Length > support.Length / 20 ? 0.1 : 1e-3;
            if (!Descend([.. support, .. entering], Math.Max(reduction * violation, 0.3 * budget.Tolerance)))
                return ActiveSetMethod.Solve(problem, goal, budget, u);
            residual = problem.Residual(u);
        }
    }

    /// <summary>
    /// Sweeps until no entry misses its condition by more than the target. False if a factorisation is the better way on.
    /// </summary>
    private bool Descend(int[] set, double target)
    {
        for (int round = 0; round < 100 && budget.Interruption is null; round++)
        {
            var iterates = new double[Memory + 1][];
            for (int k = 0; k <= Memory; k++)
            {
                if (Sweep(set) <= target * threshold)
                    return true;
                iterates[k] = Array.ConvertAll(set, j => u[j]);
            }

            Extrapolate(set, iterates);
            work += 2.0 * (Memory + 1) * set.Length * (20 + a.Entries / a.Columns);
            if (work > ActiveSetMethod.Cost(problem, Vectors.Nonzeros(iterates[^1])))
                return false;
        }

        return true;
    }

    /// <summary>Minimises along each coordinate in turn, and returns the largest violation that it met.</summary>
    private double Sweep(int[] set)
    {
        double worst = 0;
        foreach (int j in set)
        {
            double g = a.DotColumn(j, residual), curvature = problem.Norms[j] * problem.Norms[j];
            double violation = Optimality.Violation(u[j], g, threshold);
            if (violation <= 0 || curvature == 0)
                continue;
            double next = Shrink.Soft(u[j] + g / curvature, threshold / curvature);
            a.AddColumn(j, u[j] - next, residual);
            (u[j], worst) = (next, Math.Max(worst, violation));
        }

        return worst;
    }

    /// <summary>Anderson's extrapolation: the affine combination of iterates whose steps cancel best, if it lowers J_α.</summary>
    private void Extrapolate(int[] set, double[][] iterates)
    {
        var steps = new UpdatedQr(new double[set.Length]);
        for (int k = Memory; k > 0; k--)
        {
            double[] step = [.. iterates[k]];
            Vectors.AddScaled(step, -1, iterates[k - 1]);
            if (!steps.TryAppend(step, out _))
                break;
        }

        double[] c = steps.Solve(steps.SolveTransposedForOnes()), last = iterates[Memory];
        double[] move = new double[set.Length], change = new double[a.Rows];
        double total = c.Sum(), rise = 0;
        for (int i = 0; i < set.Length; i++)
        {
            for (int k = 1; k < c.Length && last[i] != 0; k++)
                move[i] += c[k] / total * (iterates[Memory - k][i] - last[i]);
            if (move[i] == 0)
                continue;
            a.AddColumn(set[i], -move[i], change);
            rise += 2 * threshold * (Math.Abs(last[i] + move[i]) - Math.Abs(last[i]));
        }

        if (!(rise + 2 * Vectors.Dot(change, residual) + Vectors.Dot(change, change) < 0))
            return;
        Vectors.AddScaled(residual, 1, change);
        for (int i = 0; i < set.Length; i++)
            u[set[i]] += move[i];
    }
}
