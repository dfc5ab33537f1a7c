namespace Frames.Recovery;

/// <summary>Orthogonal matching pursuit: takes the column at the smallest angle to the residual, and never drops one.</summary>
internal static class MatchingPursuit
{
    public static Attempt Solve(LinearProblem problem, double noise, Budget budget)
    {
        var qr = new UpdatedQr(problem.Y);
        List<int> support = [];
        var taken = new double[problem.A.Columns];
        RecoveryStatus? stop = null;
        double misfit;
        while ((misfit = BasisPursuit.Misfit(problem, Vectors.Norm(qr.Remainder), noise)) > budget.Tolerance)
        {
            double[] g = problem.A.ApplyAdjoint(qr.Remainder);
            double norm = Vectors.Norm(qr.Remainder);
            if (Optimality.IsLeastSquares(problem, norm, g)
                || ActiveSetMethod.Violators(problem, 0, taken, norm, g, 1) is not [int j])
                break;
            if ((stop = budget.Stop(misfit)) is not null)
                break;
            taken[j] = 1;
            if (qr.TryAppend(problem.A.Column(j), out _))
                support.Add(j);
            qr.Refresh();
        }

        var u = new double[problem.A.Columns];
        foreach ((int j, double value) in support.Zip(qr.Solve(qr.Coordinates)))
            u[j] = value;
        double actual = BasisPursuit.Misfit(problem, Vectors.Norm(problem.Residual(u)), noise);
        return new Attempt(stop ?? BasisPursuit.Verdict(budget, actual, misfit), u, actual);
    }
}
