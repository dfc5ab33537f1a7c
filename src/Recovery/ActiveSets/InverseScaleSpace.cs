namespace Frames.Recovery;

/// <summary>
/// The adaptive inverse scale space method of Burger, Möller, Benning and Osher. It follows the flow
/// ∂ₜp = Aᵀ(y − A u) − α p, p ∈ ∂‖u‖₁, exactly: u changes only at the events where some pⱼ reaches ±1.
/// For α = 0 each event lowers ‖A u − y‖, and finitely many lead to an ℓ₁-minimal solution. For α &gt; 0 they lower J_α.
/// </summary>
internal sealed class InverseScaleSpace
{
    private readonly LinearProblem problem;
    private readonly double alpha;
    private readonly SignedLeastSquares subproblem;

    public InverseScaleSpace(LinearProblem problem, double alpha, Budget budget)
    {
        (this.problem, this.alpha, subproblem) = (problem, alpha, new SignedLeastSquares(problem, new Goal(alpha), budget));
        (U, P, Q) = (new double[problem.A.Columns], new double[problem.A.Columns], new double[problem.A.Rows]);
        (Residual, Gradient) = (problem.Y, problem.A.ApplyAdjoint(problem.Y));
    }

    public double Time { get; private set; }

    public double[] U { get; private set; }

    /// <summary>The subgradient p.</summary>
    public double[] P { get; }

    /// <summary>The q with Aᵀq = p.</summary>
    public double[] Q { get; }

    public double[] Residual { get; private set; }

    public double[] Gradient { get; private set; }

    /// <summary>Minimises J_α.</summary>
    public static Attempt SolvePenalised(LinearProblem problem, double alpha, Budget budget)
    {
        var flow = new InverseScaleSpace(problem, alpha, budget);
        while (true)
        {
            double optimality = Optimality.OfDual(problem, new Goal(alpha), flow.U, flow.Residual, flow.Gradient);
            double step = flow.NextStep();
            if (double.IsInfinity(step))
                return new Attempt(budget.AtRoundOff(optimality), flow.U, optimality);
            if (budget.Stop(optimality) is RecoveryStatus status)
                return new Attempt(status, flow.U, optimality);
            flow.Advance(step);
        }
    }

    /// <summary>
    /// How many times its present velocity p travels until the next event; infinite if none comes. The path is straight
    /// also for α &gt; 0, where only the speed decays.
    /// </summary>
    public double NextStep()
    {
        double step = double.PositiveInfinity, slack = Optimality.Slack * Vectors.Norm(Residual);
        for (int j = 0; j < P.Length; j++)
            step = Math.Min(step, StepToBound(j, slack));
        return step;
    }

    /// <summary>Goes on to the event that <see cref="NextStep"/> announced.</summary>
    public void Advance(double step)
    {
        double slack = Optimality.Slack * Vectors.Norm(Residual);
        List<(int, double)> atBound = [];
        for (int j = 0; j < P.Length; j++)
        {
            if (U[j] != 0)
                continue;
            P[j] = StepToBound(j, slack) <= (1 + 1e-12) * step
                ? Math.Sign(Gradient[j])
                : Math.Clamp(P[j] + step * (Gradient[j] - alpha * P[j]), -1, 1);
            if (Math.Abs(P[j]) == 1)
                atBound.Add((j, P[j]));
        }

        for (int i = 0; i < Q.Length; i++)
            Q[i] += step * (Residual[i] - alpha * Q[i]);
        Time += alpha == 0 ? step : -double.LogP1(-alpha * step) / alpha;
        subproblem.Admit(atBound);
        Update();
    }

    /// <summary>Clears u of entries that only round-off keeps from zero, without letting the residual exceed a limit.</summary>
    public void Prune(double limit)
    {
        subproblem.Prune(limit);
        Update();
    }

    /// <summary>
    /// How far Aᵀq is from being a subgradient at u. At zero, no vector with the same image has a smaller ℓ₁ norm.
    /// </summary>
    public double CertificateDefect()
    {
        double[] q = [.. Q];
        subproblem.FitSigns(q);
        return Optimality.Penalised(problem, 1, U, Vectors.Norm(q), problem.A.ApplyAdjoint(q));
    }

    private void Update()
    {
        (U, Residual) = (subproblem.U, subproblem.Residual());
        Gradient = problem.A.ApplyAdjoint(Residual);
    }

    private double StepToBound(int j, double slack)
    {
        double g = Gradient[j], bound = Math.CopySign(1, g);
        bool arrives = U[j] == 0 && P[j] != bound && Math.Abs(g) > alpha + slack * problem.Norms[j];
        return arrives ? (bound - P[j]) / (g - alpha * P[j]) : double.PositiveInfinity;
    }
}
