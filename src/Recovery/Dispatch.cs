namespace Frames.Recovery;

/// <summary>Brings a linear problem to convenient units, runs the chosen method on it, and translates the result back.</summary>
internal sealed class Dispatch(LinearProblem problem, Goal goal, RecoveryOptions options, Budget budget)
{
    public static RecoveryResult Solve(
        ILinearOperator a, ReadOnlySpan<double> data, Goal goal, double noise, RecoveryOptions options,
        CancellationToken cancellation)
    {
        double[] y = Inputs.Data(a.Rows, a.Columns, data), weights = Inputs.Weights(options, a.Columns);
        var budget = new Budget(options, DefaultIterations(a, goal, options.Method), cancellation);
        Inputs.Method(options, goal.Methods);
        Inputs.Adjoint(a);

        // Only weights or an extreme size cost a copy of the operator.
        double[] inverseWeights = Array.ConvertAll(weights, weight => 1 / weight);
        int dataUnit = Units.OfData(y);
        var problem = new LinearProblem(
            options.Weights is null ? a : a.Scaled(columnFactors: inverseWeights), Units.Shifted(y, -dataUnit));
        int matrixUnit = Units.OfMatrix(problem.Norms);
        if (matrixUnit != 0)
            problem = new LinearProblem(problem.A.Scaled(Vectors.Filled(a.Rows, Math.ScaleB(1, -matrixUnit))), problem.Y);
        var scaled = new Goal(
            goal.Alpha > 0 ? Math.Clamp(Math.ScaleB(goal.Alpha, -dataUnit - matrixUnit), 1e-280, 1e280) : 0,
            goal.Radius is double radius ? Math.Min(Math.ScaleB(radius, matrixUnit - dataUnit), 1e280) : null);

        Attempt attempt = new Dispatch(problem, scaled, options, budget).Run(Math.ScaleB(noise, -dataUnit) * Math.Sqrt(a.Rows));
        double[] weighted = Units.Shifted(attempt.U, dataUnit - matrixUnit), u = Vectors.Times(weighted, inverseWeights);
        Units.RequireInRange(attempt, u);
        double misfit = Math.ScaleB(Vectors.Norm(problem.Residual(attempt.U)), dataUnit);
        return budget.Result(attempt.Status, u, goal.Objective(misfit, Vectors.L1Norm(weighted)), attempt.Optimality);
    }

    /// <summary>Ten events for each column, or as many first-order steps as take about a minute.</summary>
    private static int DefaultIterations(ILinearOperator a, Goal goal, RecoveryMethod method) =>
        goal.IsBasisPursuit || method == RecoveryMethod.Aiss ? (int)Math.Min(1000 + 10L * a.Columns, int.MaxValue)
        : a is StoredMatrix stored ? (int)Math.Clamp(1e11 / (stored.Entries + 100.0 * (a.Rows + a.Columns)), 1e4, 2e6)
        : 100_000;

    private Attempt Run(double noise)
    {
        if (goal.IsBasisPursuit)
        {
            return BasisPursuit.OnBalancedRows(problem, noise, balanced => options.Method switch
            {
                RecoveryMethod.Omp => MatchingPursuit.Solve(balanced, noise, budget),
                RecoveryMethod.Auto when noise == 0 && Bregman.TrySolve(balanced, budget) is Attempt attempt => attempt,
                _ => BasisPursuit.Solve(balanced, noise, budget),
            });
        }

        return options.Method switch
        {
            RecoveryMethod.Aiss => InverseScaleSpace.SolvePenalised(problem, goal.Alpha, budget),
            RecoveryMethod.Auto when goal.Radius is null && problem.A is StoredMatrix =>
                Finished(new CoordinateDescent(problem, goal.Alpha, budget).Solve()),
            RecoveryMethod.Auto when problem.A is DenseMatrix =>
                ActiveSetMethod.Solve(problem, goal, budget, new double[problem.A.Columns]),
            _ => Finished(Iterate()),
        };
    }

    /// <summary>
    /// Runs a first-order method in the preconditioned variables, and judges its end afresh in the original ones.
    /// </summary>
    private Attempt Iterate()
    {
        LinearProblem inner = options.Preconditioner == Preconditioner.None ? problem : problem.Preconditioned();
        Attempt attempt = options.Method switch
        {
            RecoveryMethod.Auto => Accelerated(inner),
            RecoveryMethod.AIsta => Adaptive(inner),
            RecoveryMethod.ProjectedGradient =>
                new ProjectedGradient(inner, goal.Radius!.Value, StepRule.Safeguarded).Run(budget),
            RecoveryMethod.ProjectedLandweber => new ProjectedGradient(inner, goal.Radius!.Value, StepRule.Landweber).Run(budget),
            _ when options.Preconditioner == Preconditioner.Block => Blockwise(inner),
            _ => Thresholded(inner).Run(budget),
        };
        double[] u = Vectors.Times(attempt.U, inner.Weights);
        double optimality = Optimality.Of(problem, goal, u);
        RecoveryStatus status = attempt.Status switch
        {
            RecoveryStatus.Converged => budget.AtRoundOff(optimality),
            RecoveryStatus.IterationLimit when budget.AtRoundOff(optimality) == RecoveryStatus.Converged =>
                RecoveryStatus.Converged,
            _ => attempt.Status,
        };
        return new Attempt(status, u, optimality);
    }

    /// <summary>Where y − A u cancels too much to steer an iteration, a factorisation still can.</summary>
    private Attempt Finished(Attempt attempt)
    {
        if (attempt.Status != RecoveryStatus.RoundOff)
            return attempt;
        return double.IsFinite(ActiveSetMethod.Cost(problem, Vectors.Nonzeros(attempt.U)))
            ? ActiveSetMethod.Solve(problem, goal, budget, attempt.U)
            : attempt with { Status = budget.AtRoundOff(attempt.Optimality) };
    }

    private Ista Thresholded(LinearProblem inner) => new(inner, options.Method == RecoveryMethod.DIsta
        ? Thresholds.Decreasing(goal.Alpha, inner.A.ApplyAdjoint(inner.Y), inner.Weights)
        : new Thresholds(goal.Alpha));

    /// <summary>FISTA, until its products have cost what factorising its support would.</summary>
    private Attempt Accelerated(LinearProblem inner)
    {
        var fista = new Fista(inner, goal);
        return fista.Run(budget, () =>
            2.0 * (budget.Iterations - 20) * problem.ProductCost > ActiveSetMethod.Cost(problem, Vectors.Nonzeros(fista.U)));
    }

    private Attempt Adaptive(LinearProblem inner)
    {
        var equation = new NormalEquation(inner.A, inner.Y);
        var iteration = new AdaptiveIsta(equation, j => inner.Weights[j], 1 / equation.Spectrum.Upper);
        (RecoveryStatus status, double optimality) = iteration.Run(goal.Alpha, inner.Weights.Min(), budget);
        return new Attempt(
            status, [.. Enumerable.Range(0, inner.A.Columns).Select(j => iteration.U.GetValueOrDefault(j))], optimality);
    }

    /// <summary>The block-preconditioned iteration ends beside the minimiser, and the diagonal one goes on from there.</summary>
    private Attempt Blockwise(LinearProblem diagonal)
    {
        var blocks = new BlockPreconditioner(problem.A, options.Blocks);
        double[] u = blocks.Apply(Thresholded(blocks.Transform(problem)).Run(budget).U);
        var finish = new Ista(diagonal, new Thresholds(goal.Alpha));
        finish.MoveTo([.. u.Zip(diagonal.Weights, (entry, weight) => entry / weight)]);
        return finish.Run(budget);
    }
}
