namespace Frames.Recovery;

/// <summary>A first-order method for the penalised or the constrained problem, one step at a time from u = 0.</summary>
internal abstract class Iteration(LinearProblem problem, Goal goal)
{
    public abstract double[] U { get; }

    /// <summary>y − A u.</summary>
    public abstract double[] Residual { get; }

    /// <summary>Aᵀ(y − A u).</summary>
    public abstract double[] Gradient { get; }

    protected LinearProblem Problem => problem;

    protected Goal Goal => goal;

    /// <summary>Whether the steps still aim at another problem, so that tiny ones are no sign of a stall.</summary>
    protected virtual bool IsUnderWay => false;

    /// <summary>Takes a step, and returns its length.</summary>
    public abstract double Step();

    /// <summary>Steps until the budget ends, round-off does, or <paramref name="yields"/> asks for another method.</summary>
    public Attempt Run(Budget budget, Func<bool>? yields = null)
    {
        var stall = new Stall();
        for (double length = double.PositiveInfinity; ; length = Step())
        {
            double optimality = Optimality.Of(problem, goal, U, Residual, Gradient);
            if ((!IsUnderWay && stall.IsSeen(optimality, length, Vectors.Norm(U))) || yields?.Invoke() == true)
                return new Attempt(RecoveryStatus.RoundOff, U, optimality);
            if (budget.Stop(optimality) is RecoveryStatus status)
                return new Attempt(status, U, optimality);
        }
    }
}
