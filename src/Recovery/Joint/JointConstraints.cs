namespace Frames.Recovery;

/// <summary>The problems in which the mixed norm N(u) = Σ ρᵢ‖uᵢ‖_q, or the data, are a constraint.</summary>
internal static class JointConstraints
{
    private const double FirstWeight = 0.1, LeastWeight = 1e-6;

    /// <summary>Data that miss the range of A by more than this share have no solution.</summary>
    private const double Inconsistent = 1e-6;

    /// <summary>
    /// Minimises N(u) subject to A u = y, with a final status. Noisy or inconsistent data are fitted in the norm that they
    /// came in. Only on orthogonal rows does a misfit bound the error, so only there may the solver settle for a larger one.
    /// </summary>
    public static Attempt BasisPursuit(JointSolver solver, double[] y, JointTerms terms, double noise, Budget budget)
    {
        if (noise == 0 && solver.Single is StoredMatrix a && OrthogonalRows.Of(a, y, budget) is { Clash: double clash } given
            && (clash > Inconsistent ? OrthogonalRows.OfNearest(a, y, budget) : given) is OrthogonalRows rows)
        {
            JointSolver orthogonal = solver.For(new ChannelOperator(rows.A, terms.Channels));
            Attempt solved = Multipliers(orthogonal, rows.Y, terms, rows.RoundOff * Vectors.Norm(rows.Y), budget, isExact: true);
            double optimality = Math.Max(solved.Optimality, clash);
            RecoveryStatus status = budget.Settle(solved) is not RecoveryStatus.Converged ? solved.Status
                : clash > Inconsistent ? RecoveryStatus.Infeasible
                : budget.AtRoundOff(optimality);
            return new Attempt(status, solved.U, optimality);
        }

        Attempt attempt = Multipliers(solver, y, terms, noise, budget, isExact: noise == 0);
        return attempt.Status == RecoveryStatus.RoundOff ? attempt with { Status = budget.Settle(attempt) } : attempt;
    }

    /// <summary>Minimises ‖A u − y‖² over N(u) ≤ radius. Optimality is a small duality gap, misfit or gradient.</summary>
    public static Attempt Ball(JointSolver solver, double[] y, JointTerms terms, double radius)
    {
        (int dataUnit, int matrixUnit) = (Units.OfData(y), Units.OfMatrix(solver.Norms));
        (y, radius) = (Units.Shifted(y, -dataUnit), Math.Min(Math.ScaleB(radius, matrixUnit - dataUnit), 1e280));
        if (matrixUnit != 0)
            solver = solver.Times(Math.ScaleB(1, -matrixUnit));
        Attempt attempt = solver.Run(y, terms, Projected, Gap);
        double[] u = Units.Shifted(attempt.U, dataUnit - matrixUnit);
        Units.RequireInRange(attempt, u);
        return attempt with { U = u };

        Func<double> Projected(Landweber landweber, JointTerms own)
        {
            var momentum = new Momentum(landweber);
            return () => momentum.Step((x, _) => Project(x, own, radius));
        }

        double Gap(Landweber landweber, JointTerms own)
        {
            double misfit = Vectors.Norm(landweber.Residual);
            if (misfit == 0)
                return 0;
            double[] g = Vectors.Times(landweber.Gradient, 1 / misfit);
            double gap = 2 * (radius * own.DualNorm(g) - Vectors.Dot(g, landweber.U)) / misfit;
            return Math.Min(Math.Abs(gap), Math.Min(misfit / Vectors.Norm(y), solver.Correlation(landweber.Residual)));
        }
    }

    /// <summary>
    /// Shrinks x by the μ at which its norm is the radius. That norm is convex and falls in μ, so secants from the left rise
    /// to the root.
    /// </summary>
    public static void Project(Span<double> x, JointTerms terms, double radius)
    {
        double[] original = [.. x], shrunk = [.. x];
        double excess = terms.Value(original) - radius;
        if (excess <= 0)
            return;

        // No slope is steeper than this one, so the first guess lies left of the root.
        double mu = 0, next = excess / (terms.Q.Kappa(terms.Channels) * Vectors.Dot(terms.Rho, terms.Rho) / 2);
        while (next > mu && double.IsFinite(next))
        {
            original.CopyTo(shrunk, 0);
            terms.Firm(shrunk, next);
            double left = terms.Value(shrunk) - radius;
            (mu, next, excess) = (next, left > 0 && left < excess ? next + (next - mu) * left / (excess - left) : next, left);
        }

        Vectors.Times(shrunk, excess > 0 ? radius / (radius + excess) : 1).CopyTo(x);
    }

    /// <summary>
    /// The method of multipliers: solve a penalised problem, and add its residual back to the data, until it is within the
    /// noise. Every iterate has the least norm for its own A u, so what remains is the misfit.
    /// </summary>
    private static Attempt Multipliers(
        JointSolver solver, double[] y, JointTerms terms, double noise, Budget budget, bool isExact)
    {
        double[] u = new double[solver.A.Columns], residual = [.. y], added = new double[y.Length];
        double largest = 2 * terms.DualNorm(solver.A.ApplyAdjoint(y)), weight = FirstWeight, size = Vectors.Norm(y);
        for (double misfit = size > 0 ? 1 : 0, inner = 0; ;)
        {
            double worst = Math.Max(misfit, inner), correlation = solver.Correlation(residual);
            if (noise > 0 && misfit * size <= noise && (!isExact || inner <= budget.Tolerance))
                return new Attempt(budget.AtRoundOff(inner), u, inner);
            if (misfit > Inconsistent && correlation <= 1e-9)
                return new Attempt(RecoveryStatus.Infeasible, u, worst);
            if (budget.Stop(worst) is RecoveryStatus status)
                return new Attempt(status, u, worst);

            double[] data = [.. y];
            Vectors.AddScaled(data, 1, added);
            double accuracy = Math.Max(budget.Tolerance, !isExact || misfit * size <= noise ? 0 : 1e-3 * misfit * correlation);
            Attempt attempt = solver.Minimise(data, terms.WithRhoTimes(weight * largest), u, accuracy);
            (u, inner) = (attempt.U, attempt.Optimality);
            solver.A.Residual(u, y, residual);
            Vectors.AddScaled(added, 1, residual);
            (double before, misfit) = (misfit, Vectors.Norm(residual) / size);
            if (attempt.Status == RecoveryStatus.RoundOff && misfit <= inner)
                return attempt;

            // A smaller weight takes longer steps, for dearer subproblems. The multiplier, added/weight, stays as it is.
            if (misfit > Math.Max(0.5 * before, budget.Tolerance) && weight > LeastWeight)
                (weight, added) = (weight / 3, Vectors.Times(added, 1.0 / 3));
        }
    }
}
